package io.shuffleguard.rules;

import io.shuffleguard.context.Context;
import io.shuffleguard.context.NodeChoice;
import io.shuffleguard.policy.Action;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.spark.SparkPod;
import io.shuffleguard.storage.NodeSize;
import java.util.Comparator;
import java.util.Optional;

/** Reads an executor's block claims, CPU request and allowed node sizes. */
final class AttachLimit implements JobRule, PodRule {
  private static final About ABOUT =
      new About(
          "attach-limit",
          Action.WARN,
          "The executors that fit the largest allowed node, by CPU request, have more block claims"
              + " than `volumesPerNode`.",
          "A 16xlarge holds 31 two-core executors, and most nodes attach at most 26 extra volumes."
              + " Executors of different jobs share nodes, so a small job can meet the limit too.",
          "Give executors more cores, select smaller nodes, or set `nodeSize.fitToVolumes` in the"
              + " policy.");

  @Override
  public About about() {
    return ABOUT;
  }

  @Override
  public Optional<Problem> check(SparkJob job, Context context) {
    return check(job.executor(), context);
  }

  @Override
  public Optional<Problem> check(SparkPod pod, Context context) {
    int claims =
        pod.isExecutor() && pod.container().cpu().isSet() ? context.claims(pod).block().size() : 0;
    if (claims == 0) {
      return Optional.empty();
    }
    NodeChoice nodes = context.nodes(pod);
    int limit = context.policy().nodeSize().volumesPerNode();
    return nodes.allowed().stream()
        .max(Comparator.comparingInt(NodeSize::vcpus))
        .filter(size -> nodes.executorsOn(size) * claims > limit)
        .map(
            size ->
                new Problem(
                    "a "
                        + size
                        + " node holds "
                        + nodes.executorsOn(size)
                        + " such executors, with "
                        + nodes.executorsOn(size) * claims
                        + " volumes, but attaches only "
                        + limit,
                    "raise "
                        + SparkKey.CORES
                        + ", select smaller nodes, or set nodeSize.fitToVolumes in the policy"));
  }
}
