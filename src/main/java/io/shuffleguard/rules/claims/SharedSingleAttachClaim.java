package io.shuffleguard.rules.claims;

import io.shuffleguard.context.Claims;
import io.shuffleguard.context.Context;
import io.shuffleguard.policy.Action;
import io.shuffleguard.rules.PodRule;
import io.shuffleguard.rules.Problem;
import io.shuffleguard.rules.Rule;
import io.shuffleguard.rules.nodes.FargateStorage;
import io.shuffleguard.spark.Annotations;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkPod;
import io.shuffleguard.spark.Unknown;
import io.shuffleguard.spark.Volume;
import io.shuffleguard.storage.Claim;
import io.shuffleguard.storage.StorageKind;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Reads the executor's static claims, their access modes and storage, and how many pods mount them.
 */
public final class SharedSingleAttachClaim extends PodRule {
  private static final String SHARE = "use a ReadWriteMany claim on shared storage, such as EFS";
  private static final String OWN =
      "use claimName=OnDemand with a storageClass and a sizeLimit, or a claim on shared storage";
  private static final String IN_CLIENT_MODE =
      "; if the job has only one executor, set %s=1"
          .formatted(Annotations.confKey(Annotations.MAX_EXECUTORS));

  public SharedSingleAttachClaim() {
    super(
        "shared-single-attach-claim",
        Action.DENY,
        """
        A static local-dir claim that cannot be shared (`ReadWriteOncePod`, `ReadWriteOnce` and not on shared storage, or `ReadWriteMany` on a cloud's block storage) would serve more than one pod. So would a disk that the pod names directly: `awsElasticBlockStore`, `azureDisk`, or a
        writable `gcePersistentDisk`. It only warns for a data volume, and for `ReadWriteOnce` from an unlisted provisioner, on a local volume, or with executors that are held to one node.
        """,
        """
        The volume attaches to one node, and executors elsewhere wait for it for ever. In client
        mode the conf is not seen, so a second executor is refused unless the job is annotated
        `shuffleguard.io/max-executors: "1"`.
        """,
        """
        Give each executor its own claim with `claimName=OnDemand`, or use a `ReadWriteMany`
        claim.
        """,
        Trait.READS_JOB_SIZE);
  }

  @Override
  public Set<Class<? extends Rule>> coveredBy() {
    return Set.of(FargateStorage.class);
  }

  @Override
  public Optional<Problem> check(SparkJob job, Context context) {
    return check(job.executor(), context, "", claim -> job.canReach(2) || job.driverMounts(claim));
  }

  @Override
  public Optional<Problem> check(SparkPod pod, Context context) {
    if (!pod.isExecutor() || "1".equals(pod.annotations().get(Annotations.MAX_EXECUTORS).raw())) {
      return Optional.empty();
    }
    if (pod.origin() instanceof SparkPod.Live live) {
      return check(pod, context, IN_CLIENT_MODE, claim -> !mayBeAlone(claim, live.executorId()));
    }
    return check(pod, context, "", claim -> true);
  }

  /** A name that ends in the executor's id may have been made from {@code SPARK_EXECUTOR_ID}. */
  private static boolean mayBeAlone(Volume claim, String executorId) {
    return executorId.equals("1") || claim.claimName().text().orElse("").endsWith("-" + executorId);
  }

  private static Optional<Problem> check(
      SparkPod executor, Context context, String moreAdvice, Predicate<Volume> servesSeveral) {
    Claims claims = context.claims(executor);
    List<Volume> disks = executor.volumes(volume -> volume.type() == Volume.Type.INLINE_DISK);
    return Stream.concat(disks.stream(), claims.staticClaims().stream())
        .filter(volume -> !volume.mountPath().isEmpty())
        .sorted(Comparator.comparing(volume -> !volume.isLocalDir()))
        // One executor clears any claim, and a shareable claim any number, even if the other is
        // unknown.
        .filter(volume -> Unknown.orElse(() -> servesSeveral.test(volume), true))
        .filter(volume -> disks.contains(volume) || attachesOnce(claims, volume, context))
        .filter(servesSeveral)
        .findFirst()
        .map(
            volume -> {
              boolean isCertain = isCertain(claims, volume, context);
              return describe(volume, isCertain, moreAdvice)
                  .refusingIf(volume.isLocalDir() && isCertain && !mayShareOneNode(claims, volume));
            });
  }

  /** Such a job works while all its pods fit there. A local volume draws them to its node. */
  private static boolean mayShareOneNode(Claims claims, Volume volume) {
    return claims.claim(volume).map(Claim::access).orElse(null) == Claim.Access.ONE_NODE
        && (claims.pod().placement().isOnOneNode() || claims.is(volume, StorageKind.LOCAL));
  }

  private static Problem describe(Volume volume, boolean isCertain, String moreAdvice) {
    String message =
        volume.isNamedClaim()
            ? "claim %s %s in one place only, yet several pods would mount it as %s"
                .formatted(
                    volume.claimName().shown(),
                    isCertain ? "attaches" : "probably attaches",
                    volume.name())
            : "volume %s is one disk that attaches to one node, yet several executors would mount it"
                .formatted(volume.name());
    // Pods that mount a data volume mean to see the same files.
    String advice = (volume.isLocalDir() ? OWN : SHARE) + moreAdvice;
    return new Problem(message, advice, volume.claimName().name());
  }

  private static boolean attachesOnce(Claims claims, Volume volume, Context context) {
    return switch (claims.claim(volume).map(Claim::access).orElse(Claim.Access.READERS)) {
      case READERS -> false;
      // Some block storage that a policy declares does have a shared mode.
      case MANY_NODES ->
          Unknown.orElse(
              () ->
                  claims.provisioner(volume).flatMap(StorageKind::of).orElse(null)
                      == StorageKind.BLOCK,
              false);
      case ONE_POD -> true;
      case ONE_NODE ->
          !isCertain(claims, volume, context)
              || claims.kind(volume).filter(kind -> !kind.spansNodes()).isPresent();
    };
  }

  private static boolean isCertain(Claims claims, Volume volume, Context context) {
    return claims.claim(volume).map(Claim::access).orElse(null) != Claim.Access.ONE_NODE
        || claims
            .provisioner(volume)
            .map(provisioner -> context.policy().kindOf(provisioner).isPresent())
            .orElse(true);
  }
}
