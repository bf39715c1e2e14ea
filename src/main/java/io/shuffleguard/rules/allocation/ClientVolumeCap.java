package io.shuffleguard.rules.allocation;

import io.shuffleguard.context.Claims;
import io.shuffleguard.context.Context;
import io.shuffleguard.context.VolumeCap;
import io.shuffleguard.policy.Action;
import io.shuffleguard.rules.PodRule;
import io.shuffleguard.rules.Problem;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.spark.SparkPod;
import io.shuffleguard.spark.Unknown;
import java.util.Optional;

/** Reads a live executor's block claims, its annotations, and how many its job runs. */
public final class ClientVolumeCap extends PodRule {
  private static final String ADVICE =
      "ask for fewer executors, or raise scale.maxClientVolumes in the policy";

  public ClientVolumeCap() {
    super(
        VolumeCap.RULE,
        Action.DENY,
        """
        A job asks for another executor when it already has `maxClientVolumes` block volumes, and
        its size could not be judged at submission. That is a job in client mode, one that
        scales with claims from a pod template, or one whose bound is `${env:X}`. Here `deny`
        holds the executor, and never refuses it. An override or an exception for `dra-block-storage-at-scale` counts
        for this rule too. An executor that belongs to Kueue or to a gang scheduler gets the
        warning, and is not held. A second Event warns when the claims of executors that have ended take
        the job's volumes past the cap. An audit warns of a client-mode job whose fixed size is past it.
        """,
        """
        It is the limit on dynamic allocation, for jobs whose conf Shuffleguard cannot see or
        cannot read. Their pods do not tell a fixed size from a dynamic one, so both are capped.
        """,
        "Ask for fewer executors, submit in cluster mode, or raise `scale.maxClientVolumes`.");
  }

  @Override
  public Optional<Problem> check(SparkPod pod, Context context) {
    return VolumeCap.of(pod, context)
        .filter(VolumeCap::isReached)
        .map(
            cap ->
                cap.exception()
                    .map(found -> found.cited(message(cap), context.today()))
                    .orElse(message(cap)))
        .map(message -> new Problem(message, ADVICE).onlyWarning());
  }

  /** A job that scales is left to the rules on dynamic allocation. */
  @Override
  public Optional<Problem> check(SparkJob job, Context context) {
    long volumes =
        job.source().operator().runsClientMode()
            ? Unknown.orElse(() -> fixedVolumes(job, context), 0L)
            : 0;
    int cap = context.policy().scale().maxClientVolumes();
    return volumes > cap
        ? problem(
                "the job asks for %s block volumes, and a client-mode job is capped at %s"
                    .formatted(volumes, cap),
                ADVICE,
                SparkKey.INSTANCES)
            .map(Problem::onlyWarning)
        : Optional.empty();
  }

  private static long fixedVolumes(SparkJob job, Context context) {
    Claims claims = context.claims(job.executor());
    return job.scales() || claims.own().isEmpty()
        ? 0
        : (long) job.startingExecutors() * claims.block().size();
  }

  private static String message(VolumeCap cap) {
    if (cap.isInGang()) {
      return "the job's size cannot be judged, and it asks for more than the %s executors with block claims that such a job may run; they are not held, because they belong to %s"
          .formatted(cap.executors(), cap.pod().placement().gang());
    }
    return "the job's size cannot be judged, and it already runs %s executors with block claims, the most that such a job may%s"
        .formatted(
            cap.executors(),
            cap.isEnforced() ? "; enforcement holds further ones until one ends" : "");
  }
}
