package io.shuffleguard.agent.executor;

/**
 * The {@code -javaagent}. It rewrites no class: it only names the plugin, if that can be loaded.
 */
public final class Premain {
  private static final String PLUGINS = "spark.plugins.defaultList";

  private Premain() {}

  public static void premain(String unused) {
    try {
      // Spark stops an executor whose plugin is missing, so it is tried first.
      RecoveryPlugin plugin = new RecoveryPlugin();
      plugin.executorPlugin();
      String others = System.getProperty(PLUGINS, "");
      System.setProperty(
          PLUGINS, (others.isEmpty() ? "" : others + ",") + plugin.getClass().getName());
    } catch (RuntimeException | LinkageError e) {
      System.err.println("shuffleguard: recovery is off: " + e);
    }
  }
}
