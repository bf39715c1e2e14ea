package io.shuffleguard.agent.executor;

import io.shuffleguard.agent.Fuse;
import java.io.IOException;
import java.util.Map;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.api.plugin.DriverPlugin;
import org.apache.spark.api.plugin.ExecutorPlugin;
import org.apache.spark.api.plugin.PluginContext;
import org.apache.spark.api.plugin.SparkPlugin;
import org.jspecify.annotations.Nullable;

/** Spark starts a plugin after the block manager, and before it offers the executor a task. */
public final class RecoveryPlugin implements SparkPlugin {
  @Override
  public @Nullable DriverPlugin driverPlugin() {
    return null;
  }

  @Override
  public ExecutorPlugin executorPlugin() {
    return new OnExecutor();
  }

  private static final class OnExecutor implements ExecutorPlugin {
    private volatile @Nullable ChecksumRepair repair;

    @Override
    public void init(PluginContext context, Map<String, String> unused) {
      new Fuse().guard(() -> start(SparkEnv.get()), false);
    }

    private boolean start(SparkEnv env) throws IOException {
      Recovery.start(env);
      if (ChecksumRepair.isNeeded(env.conf())) {
        repair = new ChecksumRepair(new Outputs(env));
      }
      return true;
    }

    @Override
    public void onTaskStart() {
      if (repair != null) {
        TaskContext.get().addTaskCompletionListener(repair);
      }
    }
  }
}
