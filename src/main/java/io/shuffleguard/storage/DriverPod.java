package io.shuffleguard.storage;

import org.jspecify.annotations.Nullable;

/**
 * The fields of a driver pod that say something about its job which the conf does not.
 *
 * @param sparkVersion of whoever submitted it
 * @param application null unless an operator did
 */
public record DriverPod(
    String uid,
    String sparkVersion,
    String serviceAccount,
    boolean isOptedOut,
    boolean mountsConf,
    @Nullable Application application) {

  /** An operator's SparkApplication, in the driver's namespace. */
  public record Application(String group, String version, String name) {
    public static final String KUBEFLOW = "sparkoperator.k8s.io";
    public static final String APACHE = "spark.apache.org";
    public static final String KUBEFLOW_LABEL = KUBEFLOW + "/app-name";

    /** Null for an empty value. */
    public static @Nullable Application ofKubeflowLabel(String name) {
      return name.isEmpty() ? null : new Application(KUBEFLOW, "v1beta2", name);
    }
  }
}
