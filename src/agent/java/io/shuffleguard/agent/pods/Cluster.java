package io.shuffleguard.agent.pods;

import io.shuffleguard.agent.Reason;
import java.util.function.Consumer;

/** What {@link RecoveryPods} can do to a job's pods. No method waits for the API server. */
interface Cluster {
  /** The same object until Spark's allocator has made its next pass. */
  Allocation allocation();

  /** Keeps Spark from giving this pod's claims to a new executor. */
  void reserveClaims(ExecutorPod pod);

  /** Gives the claims back to Spark, which may reuse them. */
  void releaseClaims(ExecutorPod pod);

  /** Deletes reserved claims. They stay reserved until they are gone. */
  void deleteClaims(ExecutorPod pod);

  /** Creates a recovery pod with the lost pod's claims, and returns its executor id. */
  String create(ExecutorPod lost, Consumer<Reason> onFailure);

  /** Deletes a recovery pod, and returns true, unless Spark may have given it work or data. */
  boolean deleteIfUnused(String executor);

  /** Has Spark count a recovery pod among its executors. */
  void promote(String executor);

  /** Lets the executors that have been held for so long take tasks. False if there were none. */
  boolean releaseExecutors(long millis);

  boolean isRegistered(String executor);
}
