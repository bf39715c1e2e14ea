package io.shuffleguard.agent.pods;

import static java.util.stream.Collectors.toSet;

import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Volume;
import io.shuffleguard.agent.Settings;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** An executor's pod, as Spark's allocator last saw it. */
final class ExecutorPod {
  static final String LOCAL_DIRS = "SPARK_LOCAL_DIRS";
  static final String PROFILE_LABEL = "spark-exec-resourceprofile-id";
  private static final Pattern ON_DEMAND = Pattern.compile("-exec-\\d+-pvc-\\d+$");

  final String id;
  final Pod pod;
  final boolean isAlive;
  final boolean hasAgent;
  final int profile;

  /** The names of its claims, by the name of the volume. */
  final Map<String, String> claims = new HashMap<>();

  /** The claims that Spark created for an executor. Any other claim is the user's. */
  final Set<String> onDemandClaims;

  ExecutorPod(String id, Pod pod, boolean isAlive) {
    this.id = id;
    this.pod = pod;
    this.isAlive = isAlive;
    this.hasAgent = variable(pod, Settings.JAVA_OPTION).isPresent();
    this.profile = Integer.parseInt(pod.getMetadata().getLabels().getOrDefault(PROFILE_LABEL, "0"));
    for (Volume volume : pod.getSpec().getVolumes()) {
      if (volume.getPersistentVolumeClaim() != null) {
        claims.put(volume.getName(), volume.getPersistentVolumeClaim().getClaimName());
      }
    }
    this.onDemandClaims = claims.values().stream().filter(ON_DEMAND.asPredicate()).collect(toSet());
  }

  static Optional<EnvVar> variable(Pod pod, String name) {
    return pod.getSpec().getContainers().stream()
        .flatMap(container -> container.getEnv().stream())
        .filter(variable -> variable.getName().equals(name))
        .reduce((earlier, later) -> later);
  }
}
