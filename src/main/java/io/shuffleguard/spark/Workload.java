package io.shuffleguard.spark;

/** What the judge is given: a whole job, or one of its pods. */
public sealed interface Workload permits SparkJob, SparkPod {
  Identity id();

  /** Whether its author declined all injections. */
  boolean isOptedOut();
}
