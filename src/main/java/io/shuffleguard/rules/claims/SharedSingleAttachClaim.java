package io.shuffleguard.rules.claims;

import io.shuffleguard.context.Claims;
import io.shuffleguard.context.Context;
import io.shuffleguard.policy.Action;
import io.shuffleguard.rules.JobRule;
import io.shuffleguard.rules.PodRule;
import io.shuffleguard.rules.Problem;
import io.shuffleguard.rules.Rule;
import io.shuffleguard.spark.Note;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkPod;
import io.shuffleguard.spark.Volume;
import io.shuffleguard.storage.Claim;
import java.util.Comparator;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Reads the executor's static claims, their access modes and storage, and how many pods mount them.
 */
public final class SharedSingleAttachClaim implements JobRule, PodRule, Rule.OfStorage {
  private static final About ABOUT =
      new About(
          "shared-single-attach-claim",
          Action.DENY,
          """
          A static local-dir claim that cannot be shared (`ReadWriteOncePod`, or `ReadWriteOnce`
          and not on shared storage) would serve more than one pod. For a data volume it only
          warns.
          """,
          """
          The volume attaches to one node, and executors elsewhere wait for it for ever. In client
          mode the conf is not seen, so a second executor is refused unless the job is annotated
          `shuffleguard.io/max-executors: "1"`.
          """,
          """
          Give each executor its own claim with `claimName=OnDemand`, or use a `ReadWriteMany`
          claim.
          """);

  private static final String FIX =
      "use claimName=OnDemand with a storageClass and a sizeLimit, or a ReadWriteMany claim";
  private static final String CLIENT_FIX =
      FIX
          + "; if the job has only one executor, set %s=1"
              .formatted(Note.confKey(Note.MAX_EXECUTORS));

  @Override
  public About about() {
    return ABOUT;
  }

  @Override
  public Optional<Problem> check(SparkJob job, Context context) {
    return check(
        job.executor(),
        context,
        FIX,
        claim ->
            job.peakExecutors().orElse(Integer.MAX_VALUE) > 1
                || job.driver().volumes().stream()
                    .anyMatch(
                        mounted ->
                            mounted.isNamedClaim()
                                && Objects.equals(
                                    mounted.claimName().raw(), claim.claimName().raw())));
  }

  @Override
  public Optional<Problem> check(SparkPod pod, Context context) {
    if (!pod.isExecutor() || "1".equals(pod.note(Note.MAX_EXECUTORS).raw())) {
      return Optional.empty();
    }
    if (pod.origin() instanceof SparkPod.Live live) {
      return check(pod, context, CLIENT_FIX, claim -> !live.executorId().equals("1"));
    }
    return check(pod, context, FIX, claim -> true);
  }

  private static Optional<Problem> check(
      SparkPod executor, Context context, String fix, Predicate<Volume> servesSeveral) {
    Claims claims = context.claims(executor);
    return claims.statics().stream()
        .filter(claim -> !claim.mountPath().isEmpty())
        .sorted(Comparator.comparing(claim -> !claim.isLocalDir()))
        .filter(claim -> servesSeveral.test(claim) && attachesOnce(claims, claim))
        .findFirst()
        .map(
            claim ->
                new Problem(
                    "claim %s attaches in one place only, yet several pods would mount it as %s"
                        .formatted(claim.claimName().shown(), claim.name()),
                    fix,
                    claim.isLocalDir()));
  }

  private static boolean attachesOnce(Claims claims, Volume volume) {
    return switch (claims.claim(volume).map(Claim::access).orElse(Claim.Access.MANY_NODES)) {
      case MANY_NODES -> false;
      case ONE_POD -> true;
      case ONE_NODE -> claims.kind(volume).filter(kind -> !kind.spansNodes()).isPresent();
    };
  }
}
