package io.shuffleguard.spark;

/** The labels that Spark gives its pods. Its claims bear the first, too. */
public final class SparkLabel {
  public static final String APP_ID = "spark-app-selector";
  public static final String APP_NAME = "spark-app-name";
  public static final String ROLE = "spark-role";
  public static final String VERSION = "spark-version";
  public static final String EXECUTOR_ID = "spark-exec-id";
  public static final String RESOURCE_PROFILE = "spark-exec-resourceprofile-id";

  private SparkLabel() {}
}
