package io.shuffleguard.context;

import io.shuffleguard.document.Quantities;
import io.shuffleguard.policy.NodeProvisioner;
import io.shuffleguard.policy.Policy;
import io.shuffleguard.spark.Placement;
import io.shuffleguard.spark.Placement.Requirement;
import io.shuffleguard.spark.SparkPod;
import io.shuffleguard.storage.NodeSize;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The sizes of node that a pod may land on. */
public final class NodeChoice {
  /** Families that come in no smaller size, so that to select one is to select large nodes. */
  private static final Map<String, Integer> SMALLEST_VCPUS =
      Map.of(
          "p3dn", 96, "p4d", 96, "p4de", 96, "dl1", 96, "hpc6a", 192, "hpc6id", 128, "trn1n", 128,
          "p5e", 192, "p5en", 192);

  /** Memory-optimised nodes have 8 GiB for each vCPU, and keep some of it. */
  private static final long BYTES_PER_VCPU = 7 * Quantities.GIB;

  private final SparkPod pod;
  private final Policy.NodeLimit limit;
  private @Nullable List<NodeSize> allowed;

  NodeChoice(SparkPod pod, Policy.NodeLimit limit) {
    this.pod = pod;
    this.limit = limit;
  }

  /** What the pod's selector and affinity allow. */
  public List<NodeSize> allowed() {
    if (allowed == null) {
      Placement placement = pod.placement();
      for (Requirement requirement : placement.requirements()) {
        if (requirement.key().contains("/instance-")) {
          requirement.settled();
        }
      }
      List<NodeSize> sizes = new ArrayList<>(NodeSize.ALL);
      sizes.removeIf(size -> !placement.admits(requirement -> admits(requirement, size)));
      allowed = Collections.unmodifiableList(sizes);
    }
    return allowed;
  }

  /** The allowed sizes up to a limit, of which an ordinary node has room for the pod's requests. */
  public List<NodeSize> usable(NodeSize max) {
    long milliCpu = milliCpu();
    long bytes = pod.container().memory().bytes().orElse(0L);
    return allowed().stream()
        .filter(
            size ->
                !size.isAbove(max)
                    && size.podsOf(milliCpu) > 0
                    && bytes <= size.vcpus() * BYTES_PER_VCPU)
        .toList();
  }

  @SuppressWarnings("ReferenceEquality") // Comparing two pods would cost more than it saves.
  boolean isFor(SparkPod other) {
    return pod == other;
  }

  public long executorsOn(NodeSize size) {
    return size.podsOf(milliCpu());
  }

  private long milliCpu() {
    return pod.container().cpu().milliCpu().orElse(1000L);
  }

  /** Only NotIn is safe to inject: In and Lt would also shut out nodes that lack the label. */
  public Requirement excludingAbove(NodeSize max) {
    List<String> values = new ArrayList<>();
    for (NodeSize size : NodeSize.ALL) {
      if (size.isAbove(max)) {
        values.addAll(labelValues(size));
      }
    }
    return new Requirement(limit.provisioner().label(), "NotIn", values);
  }

  private List<String> labelValues(NodeSize size) {
    return limit.provisioner() == NodeProvisioner.NODE_GROUPS
        ? limit.families().stream().map(family -> family + "." + size).toList()
        : List.of(size.name());
  }

  private boolean admits(Requirement requirement, NodeSize size) {
    boolean selects = requirement.operator().equals("In");
    return switch (requirement.key()) {
      case "karpenter.k8s.aws/instance-size", "eks.amazonaws.com/instance-size" ->
          (!selects && !requirement.key().equals(limit.provisioner().label()))
              || requirement.admits(size.name());
      case "karpenter.k8s.aws/instance-cpu", "eks.amazonaws.com/instance-cpu" ->
          requirement.admits(Integer.toString(size.vcpus()));
      case "karpenter.k8s.aws/instance-family", "eks.amazonaws.com/instance-family" ->
          !selects
              || requirement.values().stream()
                  .anyMatch(family -> SMALLEST_VCPUS.getOrDefault(family, 0) <= size.vcpus());
      case "node.kubernetes.io/instance-type", "beta.kubernetes.io/instance-type" ->
          selects
              ? requirement.values().stream().anyMatch(type -> type.endsWith("." + size.name()))
              : limit.provisioner() != NodeProvisioner.NODE_GROUPS
                  || labelValues(size).stream().anyMatch(requirement::admits);
      default -> true;
    };
  }
}
