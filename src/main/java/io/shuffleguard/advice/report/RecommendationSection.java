package io.shuffleguard.advice.report;

import io.shuffleguard.advice.Choice;
import io.shuffleguard.advice.Figures;
import io.shuffleguard.advice.JobAdvice;
import io.shuffleguard.advice.LocalDirs;
import io.shuffleguard.advice.LossCost;
import io.shuffleguard.advice.Recommendation;
import io.shuffleguard.advice.Throughput;
import io.shuffleguard.advice.run.Caveat;
import io.shuffleguard.spark.ConfVolume;
import io.shuffleguard.spark.SparkKey;
import java.util.List;

/** The storage to use, the figures that led to it, and the conf for it. */
final class RecommendationSection {
  private RecommendationSection() {}

  static Section of(JobAdvice job) {
    Recommendation recommendation = job.recommendation();
    Section section = new Section("Recommendation: " + choice(job));
    section.say("%s", String.join(" ", reasons(job)));
    for (Recommendation.Refused refused : recommendation.refused()) {
      section.say(
          "The policy would refuse %s: [%s] %s.",
          refused.choice().words(), refused.finding().rule(), refused.finding().message());
    }
    recommendation.plan().ifPresent(plan -> plan(plan, job, section));
    return section;
  }

  static String choice(JobAdvice job) {
    Recommendation recommendation = job.recommendation();
    return recommendation
        .plan()
        .map(plan -> plan.choice().words())
        .orElse(recommendation.refused().isEmpty() ? "none" : "none that the policy admits");
  }

  /** One sentence for each fact that ranked the choices. */
  static List<String> reasons(JobAdvice job) {
    Recommendation.Needs needs = job.recommendation().needs();
    Figures figures = job.largest().figures();
    if (job.largest().run().caveats().contains(Caveat.UNFAMILIAR_SHUFFLE)) {
      return List.of(Caveat.UNFAMILIAR_SHUFFLE.sentence());
    }
    if (needs.isRemote()) {
      return List.of(
          "The job already has one, so the loss of an executor costs it no shuffle data.");
    }
    if (needs.keepsManyIdle()) {
      return List.of(
          "Executors were idle but kept for their shuffle data during %s of their time. With the data elsewhere, Spark can let them go."
              .formatted(Units.percent(figures.allocation().idleShare())));
    }
    String loss =
        "Reattaching a volume usually takes %s. That beats computing the data again during %s of this run, and keeping shuffle data pays only from %s."
            .formatted(
                Units.time(LossCost.USUAL_REATTACH.toMillis()),
                Units.percent(figures.loss().shareSlowerThan(LossCost.USUAL_REATTACH)),
                Units.percent(LossCost.PAYING_SHARE));
    if (needs.keepsData()) {
      return needs.agentServesIt()
          ? List.of(loss)
          : List.of(
              loss,
              "The recovery agent cannot serve this job: it needs cluster mode, Apache Spark 3.4 to"
                  + " 4.3, shuffle checksums, and Spark's own shuffle manager and pod allocator.");
    }
    return List.of(loss, roomOnNode(job));
  }

  private static String roomOnNode(JobAdvice job) {
    Figures figures = job.largest().figures();
    String size = Units.bytes(figures.disk().recommendedBytes());
    if (job.largest().run().caveats().contains(Caveat.DISK_FULL)) {
      return "An executor ran out of disk, so it needs at least %s of its own.".formatted(size);
    }
    return figures.dirs().kind() == LocalDirs.Kind.HOST_PATH
        ? "The job already shuffles on a hostPath, which must have %s free for each executor on the node."
            .formatted(size)
        : "An executor needs %s, and may take %s of its node's disk (--node-disk)."
            .formatted(size, Units.bytes(job.assumptions().nodeDiskBytes()));
  }

  private static void plan(Recommendation.Plan plan, JobAdvice job, Section section) {
    Recommendation.Needs needs = job.recommendation().needs();
    Throughput throughput = job.largest().figures().throughput();
    if (!plan.set().isEmpty()) {
      section.say("Set:").conf(plan.set());
    }
    if (!plan.remove().isEmpty()) {
      section.say("Remove:").add(new Block.Conf(List.copyOf(plan.remove())));
    }
    if (plan.choice() == Choice.NODE_DISK
        && plan.set().keySet().stream().anyMatch(key -> key.endsWith(ConfVolume.SIZE_LIMIT))) {
      section.say(
          "The limit is never set below 4Gi, and reserves nothing. To reserve the space, set %s to"
              + " the same size.",
          SparkKey.NODE_DISK_REQUEST);
    }
    if (plan.choice().isBlock() && throughput.outcome() == Throughput.Outcome.TOO_SLOW) {
      section.say(
          "Provision more than %s/s for each executor's volumes, or they will limit the job.",
          Units.bytes(throughput.needed()));
    }
    if (plan.choice() == Choice.NODE_DISK && throughput.outcome() == Throughput.Outcome.TOO_SLOW) {
      section.say(
          "The node's disk must give more than %s/s for each executor on it, or it will limit the"
              + " job. That usually takes local NVMe.",
          Units.bytes(throughput.needed()));
    }
    if (job.largest().caveats().contains(Caveat.TEMPLATE_NOT_READ)
        && plan.set().keySet().stream().anyMatch(key -> key.endsWith(ConfVolume.MOUNT_PATH))) {
      section.say(
          "If the pod template has local dirs, remove them from it. Kubernetes refuses a pod with"
              + " two volumes of one name.");
    }
    if (job.hasOtherDirsNow()) {
      section.say(
          "The job's latest run has other local dirs than its largest, whose conf this is about."
              + " Compare it with today's conf before you paste any line.");
    }
    if (plan.set().containsKey(SparkKey.MAX_EXECUTORS)) {
      section.say(
          "The policy allows dynamic allocation no more executors than this on block volumes. No"
              + " run that was read had more.");
    }
    if (job.largest().isPartial()) {
      section.say("The log may not show all that the job needs; see the notes under its run.");
    }
    if (job.largest().run().caveats().contains(Caveat.OLD_SPARK)) {
      section.say("%s", Caveat.OLD_SPARK.sentence());
    }
    if (plan.needsRecoveryPolicy()) {
      section.say(
          "Also give the job's namespace a policy with recovery.enabled, such as"
              + " policies/recovery.yaml.");
    }
    if (plan.choice() == Choice.SHARED && !needs.hasSharedStorage()) {
      section.say(
          "The claim must exist in the job's namespace, on FSx for Lustre or EFS. --shared-claim"
              + " gives it another name.");
    }
    if (plan.choice() == Choice.REMOTE && !needs.isRemote()) {
      section.say(
          "These lines are for Apache Celeborn. Fill in its master's address, and put its client"
              + " jar into the image.");
    }
    section.say(
        plan.set().isEmpty() && plan.remove().isEmpty()
            ? "The conf needs no change, and the policy admits it."
            : "The policy admits the conf with these changes.");
    VerdictSection.addRemarks(plan.verdict(), section);
  }
}
