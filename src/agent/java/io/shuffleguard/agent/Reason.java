package io.shuffleguard.agent;

/**
 * Why lost outputs were not put back. The text follows "because" in the driver's log. Where a loss
 * has several, the log gives the one that comes first here.
 */
public enum Reason {
  CACHED("they were computed from cached data"),
  UNRECOVERABLE("Spark reruns an indeterminate or a barrier stage as a whole"),
  DAMAGED("its files are missing or damaged"),
  TOO_SHORT("Spark computes them again sooner than a volume attaches"),
  LIMIT("the job had as many extra executors as it may have"),
  BEGUN("Spark had begun to compute them again, and cancelTasks is off"),
  INPUT_CHANGED("their input had to be computed again"),
  RECOMPUTED("Spark computed them again first"),
  NOT_NEEDED("Spark did not need them"),
  NO_AGENT("it ran without the agent"),
  MAX_WAIT("maxWait has passed"),
  CLAIM_GONE("its claim is gone"),
  POD_REFUSED("the recovery pod could not be created"),
  POD_WITHOUT_AGENT("its replacement has no agent"),
  POD_ENDED("the pod with its claims has ended"),
  SPARK_REFUSED("Spark could not create a pod of its own, and may need the room"),
  JOB_ENDED("the application ended");

  public final String text;

  Reason(String text) {
    this.text = text;
  }
}
