package io.shuffleguard.edit;

import io.shuffleguard.spark.Role;
import io.shuffleguard.spark.SparkPod;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A change to one field of a pod. Each kind also has a static {@code undo}, which {@code
 * Withdrawal} lists under the kind's target.
 */
public non-sealed interface PodEdit extends Edit {
  /**
   * An edit as the pod's annotation records it. The job's author may have forged it.
   *
   * @param fields every field in that annotation
   */
  record Recorded(String field, @Nullable String from, String to, Set<String> fields) {}

  /** The value that it would replace, or null if it only adds. */
  default @Nullable String valueIn(SparkPod pod) {
    return null;
  }

  /** The pod as later injections and the rules are to see it. */
  SparkPod applyTo(SparkPod pod);

  /** The other fields that writing it would set, with their values. */
  default Map<String, String> alsoSets(JsonPatch pod) {
    return Map.of();
  }

  void write(JsonPatch pod, Role role);
}
