package io.shuffleguard.context;

import io.shuffleguard.spark.Placement.Requirement;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** The node labels from which an instance type can be told. */
enum InstanceLabel {
  SIZE,
  CPU,
  FAMILY,
  TYPE;

  private static final Pattern HARDWARE = Pattern.compile("instance-|gpu|accelerator|neuron");

  static Optional<InstanceLabel> of(String key) {
    return switch (key) {
      case "karpenter.k8s.aws/instance-size", "eks.amazonaws.com/instance-size" ->
          Optional.of(SIZE);
      case "karpenter.k8s.aws/instance-cpu", "eks.amazonaws.com/instance-cpu" -> Optional.of(CPU);
      case "karpenter.k8s.aws/instance-family", "eks.amazonaws.com/instance-family" ->
          Optional.of(FAMILY);
      case "node.kubernetes.io/instance-type", "beta.kubernetes.io/instance-type" ->
          Optional.of(TYPE);
      default -> Optional.empty();
    };
  }

  /** A label about a node's hardware, which only large nodes might have. */
  static boolean isUnmodelled(String key) {
    return of(key).isEmpty() && HARDWARE.matcher(key).find();
  }

  List<String> familiesSelectedBy(Requirement requirement) {
    return (this == FAMILY || this == TYPE) && requirement.operator().equals("In")
        ? requirement.values().stream().map(value -> value.split("\\.", 2)[0]).toList()
        : List.of();
  }
}
