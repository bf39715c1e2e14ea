package io.shuffleguard.agent;

/** What the conf tells the agent. The webhook shares these constants. */
public final class Settings {
  /** {@code false} declines recovery. */
  public static final String ENABLED = "spark.shuffleguard.recovery.enabled";

  public static final String MAX_WAIT = "spark.shuffleguard.recovery.maxWait";
  public static final String MAX_EXTRA_EXECUTORS = "spark.shuffleguard.recovery.maxExtraExecutors";
  public static final String ATTACH_TIME = "spark.shuffleguard.recovery.attachTime";
  public static final String FORKS = "spark.shuffleguard.recovery.forks";

  /** {@code true} says that the job's map tasks may be stopped halfway. */
  public static final String CANCEL_TASKS = "spark.shuffleguard.recovery.cancelTasks";

  /**
   * How many bytes of a recovered volume are compared with their checksums before any is served.
   */
  public static final String VERIFY_FIRST = "spark.shuffleguard.recovery.verifyFirst";

  /** The releases of Apache Spark whose insides the agent has been tested against. */
  public static final String TESTED_VERSIONS = "(3\\.[45]|4\\.[0-3])";

  /** The variable that starts the agent in an executor. Spark's own are numbered from 0. */
  public static final String JAVA_OPTION = "SPARK_JAVA_OPT_900";

  private Settings() {}
}
