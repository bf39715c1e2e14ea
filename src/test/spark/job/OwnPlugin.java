package job;

import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.spark.SparkEnv;
import org.apache.spark.api.plugin.DriverPlugin;
import org.apache.spark.api.plugin.ExecutorPlugin;
import org.apache.spark.api.plugin.SparkPlugin;

/** A user's plugin, which tells the test that it ran and what Java option it saw. */
public final class OwnPlugin implements SparkPlugin {
  @Override
  public DriverPlugin driverPlugin() {
    return null;
  }

  @Override
  public ExecutorPlugin executorPlugin() {
    try {
      Signals.give("plugin-" + SparkEnv.get().executorId(), System.getProperty("own.option"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return null;
  }
}
