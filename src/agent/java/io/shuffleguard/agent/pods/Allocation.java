package io.shuffleguard.agent.pods;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/** How things stood after one pass of Spark's allocator. */
final class Allocation {
  enum Progress {
    /** Spark has all the pods that it wants, and has seen each of them in its watch. */
    COMPLETE,
    UNDER_WAY,
    /** Spark failed to create a pod or a claim, and has not been complete since. */
    REFUSED
  }

  /** The executor pods that are alive or have ended lately, by executor id. */
  final Map<String, ExecutorPod> pods;

  /** The executors whose claims were hidden from Spark during the pass. */
  final Set<String> reserved;

  final Progress progress;

  /** How many more pods are alive than Spark wants. */
  final int surplus;

  private final Map<String, Integer> usersOfClaim = new HashMap<>();

  Allocation(Map<String, ExecutorPod> pods, Set<String> reserved, Progress progress, int wanted) {
    this.pods = pods;
    this.reserved = reserved;
    this.progress = progress;
    int alive = 0;
    for (ExecutorPod pod : pods.values()) {
      if (pod.isAlive) {
        alive++;
        pod.onDemandClaims.forEach(claim -> usersOfClaim.merge(claim, 1, Integer::sum));
      }
    }
    this.surplus = Math.max(0, alive - wanted);
  }

  boolean isAlive(String executor) {
    ExecutorPod pod = pods.get(executor);
    return pod != null && pod.isAlive;
  }

  boolean isRunning(String executor) {
    ExecutorPod pod = pods.get(executor);
    return pod != null && pod.isAlive && "Running".equals(pod.pod.getStatus().getPhase());
  }

  boolean hasOtherUserOfClaims(ExecutorPod pod) {
    return pod.onDemandClaims.stream()
        .anyMatch(claim -> usersOfClaim.getOrDefault(claim, 0) > (pod.isAlive ? 1 : 0));
  }
}
