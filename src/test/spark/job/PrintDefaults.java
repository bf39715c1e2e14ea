package job;

import java.util.List;
import java.util.Properties;
import org.apache.spark.internal.config.ConfigEntry;
import org.apache.spark.internal.config.ConfigEntry$;
import org.apache.spark.scheduler.cluster.SchedulerBackendUtils;

/** Prints every key that this Spark declares, with its default, as a properties file. */
public final class PrintDefaults {
  private PrintDefaults() {}

  public static void main(String[] args) throws Exception {
    for (String declaring :
        List.of(
            "internal.config.package$",
            "internal.config.Streaming$",
            "internal.config.Network$",
            "internal.config.Python$",
            "internal.config.Tests$",
            "deploy.k8s.Config$")) {
      Class.forName("org.apache.spark." + declaring);
    }
    Properties defaults = new Properties();
    for (ConfigEntry<?> entry : ConfigEntry$.MODULE$.knownConfigs().values()) {
      defaults.put(entry.key(), entry.defaultValueString());
    }
    defaults.put("spark.executor.instances", "" + SchedulerBackendUtils.DEFAULT_NUMBER_EXECUTORS());
    defaults.store(System.out, null);
  }
}
