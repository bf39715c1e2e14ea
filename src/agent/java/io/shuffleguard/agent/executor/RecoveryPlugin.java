package io.shuffleguard.agent.executor;

import io.shuffleguard.agent.Log;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.spark.SparkEnv;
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
    private final AtomicReference<@Nullable Recovery> untracked = new AtomicReference<>();

    @Override
    public void init(PluginContext context, Map<String, String> unused) {
      try {
        Recovery recovery = new Recovery(SparkEnv.get());
        untracked.set(recovery);
        recovery.run();
      } catch (Exception | LinkageError e) {
        Log.off(e);
      }
    }

    /** From Spark 4 the shuffle manager does not exist yet when plugins start. */
    @Override
    public void onTaskStart() {
      Recovery recovery = untracked.getAndSet(null);
      try {
        if (recovery != null) {
          recovery.tellShuffleManager();
        }
      } catch (RuntimeException | LinkageError e) {
        Log.warn("recovered files will stay until the job ends: " + e);
      }
    }
  }
}
