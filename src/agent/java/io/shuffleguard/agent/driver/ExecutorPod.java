package io.shuffleguard.agent.driver;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Volume;
import io.shuffleguard.agent.Settings;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import org.apache.spark.scheduler.cluster.k8s.ExecutorPodState;

/** An executor's pod, as the allocator last saw it. */
final class ExecutorPod {
  enum State {
    PENDING,
    RUNNING,
    /** Being deleted, and perhaps still holding its volumes. */
    LEAVING,
    ENDED
  }

  final String name;
  final State state;
  final int profile;
  final long createdAt;
  final boolean hasAgent;

  /** By the name of the volume. */
  final Map<String, String> claims;

  ExecutorPod(
      String name,
      State state,
      int profile,
      long createdAt,
      boolean hasAgent,
      Map<String, String> claims) {
    this.name = name;
    this.state = state;
    this.profile = profile;
    this.createdAt = createdAt;
    this.hasAgent = hasAgent;
    this.claims = claims;
  }

  static ExecutorPod of(ExecutorPodState seen) {
    Pod pod = seen.pod();
    return new ExecutorPod(
        pod.getMetadata().getName(),
        state(seen.getClass().getSimpleName()),
        Integer.parseInt(
            pod.getMetadata().getLabels().getOrDefault("spark-exec-resourceprofile-id", "0")),
        Instant.parse(pod.getMetadata().getCreationTimestamp()).toEpochMilli(),
        pod.getSpec().getContainers().stream()
            .flatMap(container -> container.getEnv().stream())
            .anyMatch(variable -> variable.getName().equals(Settings.JAVA_OPTION)),
        claimsOf(pod));
  }

  static Map<String, String> claimsOf(Pod pod) {
    Map<String, String> claims = new HashMap<>();
    for (Volume volume : pod.getSpec().getVolumes()) {
      if (volume.getPersistentVolumeClaim() != null) {
        claims.put(volume.getName(), volume.getPersistentVolumeClaim().getClaimName());
      }
    }
    return claims;
  }

  private static State state(String spark) {
    switch (spark) {
      case "PodPending":
        return State.PENDING;
      case "PodRunning":
      case "PodUnknown":
        return State.RUNNING;
      case "PodTerminating":
        return State.LEAVING;
      default:
        return State.ENDED;
    }
  }
}
