package io.shuffleguard.admission;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.cluster.PodEvent;
import io.shuffleguard.context.Context;
import io.shuffleguard.document.Nodes;
import io.shuffleguard.document.Printable;
import io.shuffleguard.judge.Finding;
import io.shuffleguard.judge.Verdict;
import io.shuffleguard.policy.Mode;
import io.shuffleguard.read.resource.DriverConfigMap;
import io.shuffleguard.spark.Identity;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.spark.SparkPod;
import io.shuffleguard.spark.Workload;
import io.shuffleguard.storage.DriverPod;
import io.shuffleguard.storage.Facts;
import java.util.ArrayList;
import java.util.List;

/**
 * A verdict as Events on the driver pod, since a warning on a ConfigMap or an executor reaches
 * nobody.
 */
final class JobEvents {
  private record Target(String name, String uid) {}

  private JobEvents() {}

  static List<PodEvent> of(
      Review review, Mode mode, Workload workload, Verdict verdict, Context context) {
    List<String> changes =
        mode == Mode.ENFORCE ? Patcher.recorded(review.object()) : verdict.injections();
    // In warn mode the conf's own Event has already named what its pods would get.
    boolean tellsChanges =
        !changes.isEmpty()
            && (mode == Mode.ENFORCE
                || !(workload instanceof SparkPod pod)
                || !pod.isExecutor()
                || context.isClientModeExecutor(pod));
    if (review.subject() == Review.Subject.APPLICATION
        || (!tellsChanges && verdict.findings().isEmpty())) {
      return List.of();
    }
    Target target = target(review, workload, context.facts());
    if (target.name().isEmpty()) {
      return List.of();
    }
    Identity id = workload.id();
    String job =
        id.namespace()
            + "/"
            + (id.appId().isEmpty() ? target.name() + target.uid() : id.appId())
            + "/";
    List<PodEvent> events = new ArrayList<>();
    if (tellsChanges) {
      String what =
          workload instanceof SparkPod pod
              ? (pod.isExecutor() ? "the executors" : "the driver")
              : "the job";
      events.add(
          new PodEvent(
              id.namespace(),
              target.name(),
              target.uid(),
              false,
              mode == Mode.ENFORCE ? "Injected" : "WouldInject",
              job + what,
              (mode == Mode.ENFORCE ? "Changed " : "Would change ")
                  + what
                  + ": "
                  + Printable.line(String.join(", ", changes))));
    }
    for (Finding finding : verdict.findings()) {
      String reason =
          switch (finding.severity()) {
            case DENY -> mode == Mode.ENFORCE ? "Refused" : "WouldRefuse";
            case WARN -> "ShuffleRisk";
            case UNKNOWN -> PodEvent.NOT_CHECKED;
          };
      events.add(
          new PodEvent(
              id.namespace(),
              target.name(),
              target.uid(),
              true,
              reason,
              job + finding.rule(),
              finding.sentence()));
    }
    return events;
  }

  /** The driver; for an executor that has none, the executor itself. */
  private static Target target(Review review, Workload workload, Facts facts) {
    JsonNode metadata = review.object().path("metadata");
    if (workload instanceof SparkJob job) {
      String name =
          DriverConfigMap.driverName(
              review.object(), job.conf().label(SparkKey.DRIVER_POD_NAME, ""));
      return new Target(
          name,
          facts
              .driver(job.id().namespace(), name)
              .value()
              .map(DriverPod::uid)
              .orElse(Nodes.text(metadata.path("ownerReferences").path(0).path("uid"), "")));
    }
    return workload instanceof SparkPod pod
            && pod.isExecutor()
            && pod.origin() instanceof SparkPod.Live live
            && !live.owner().isEmpty()
        ? new Target(live.owner(), live.ownerUid())
        : new Target(review.name(), Nodes.text(metadata.path("uid"), ""));
  }
}
