package io.shuffleguard.inject;

import io.shuffleguard.context.Context;
import io.shuffleguard.context.NodeChoice;
import io.shuffleguard.policy.Policy;
import io.shuffleguard.spark.Edit;
import io.shuffleguard.spark.Placement;
import io.shuffleguard.spark.SparkPod;
import io.shuffleguard.storage.NodeSize;
import java.util.Comparator;
import java.util.List;

/** Reads an executor's block claims, requests, selector and affinity. */
final class NodeSizeLimit implements Injection.OfPod {
  private static final About ABOUT =
      new About(
          "node-size",
          "Keeps an executor with a block claim off nodes above the policy's `nodeSize.max`, by a"
              + " `NotIn` requirement in every affinity term. With `fitToVolumes`, lowers the limit"
              + " until a full node stays within `volumesPerNode`. Left alone: executors that"
              + " select, or only fit, larger nodes.",
          "Most EC2 nodes attach at most 26 extra volumes whatever their size, and Karpenter does"
              + " not count them when it picks one. Executors past the limit wait for a volume that"
              + " never attaches.");

  @Override
  public About about() {
    return ABOUT;
  }

  @Override
  public List<Edit> edits(SparkPod pod, Context context) {
    int claims = pod.isExecutor() ? context.claims(pod).block().size() : 0;
    // The kubelet rejects a pod that is bound to a node which its affinity excludes.
    if (claims == 0 || !pod.placement().nodeName().isEmpty()) {
      return List.of();
    }
    Policy.NodeLimit policy = context.policy().nodeSize();
    NodeChoice nodes = context.nodes(pod);
    List<NodeSize> usable = nodes.usable(policy.max());
    if (usable.isEmpty()) {
      return List.of();
    }
    NodeSize max = policy.max();
    if (policy.fitToVolumes()) {
      max =
          usable.stream()
              .filter(
                  size ->
                      size.hasKnownCpus()
                          && nodes.executorsOn(size) * claims <= policy.volumesPerNode())
              .max(Comparator.comparingInt(NodeSize::vcpus))
              .orElse(max);
    }
    Placement.Requirement limit = nodes.excludingAbove(max);
    return !limit.values().isEmpty() && pod.placement().lacks(limit)
        ? List.of(new Edit.LimitNodes(limit))
        : List.of();
  }
}
