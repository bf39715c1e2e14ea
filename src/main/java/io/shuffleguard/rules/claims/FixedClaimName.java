package io.shuffleguard.rules.claims;

import io.shuffleguard.context.Claims;
import io.shuffleguard.context.Context;
import io.shuffleguard.policy.Action;
import io.shuffleguard.rules.Fix;
import io.shuffleguard.rules.Problem;
import io.shuffleguard.rules.Rule;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.Unknown;
import io.shuffleguard.spark.Volume;
import java.util.Optional;

/** Reads the executor's claims in the conf, the peak and the allocator. */
public final class FixedClaimName extends Rule {
  private static final String EXISTING =
      "remove storageClass and sizeLimit to mount an existing ReadWriteMany claim";

  public FixedClaimName() {
    super(
        "fixed-claim-name",
        Action.DENY,
        """
        An executor claim has a fixed name, a class and a size, and the job has more than one
        executor.
        """,
        """
        Spark creates the claim for the first executor. For each of the others it tries again,
        gets a 409, and drops the pod.
        """,
        """
        Use `claimName=OnDemand`; or, to mount an existing shared claim, remove the class and
        the size.
        """,
        Trait.READS_JOB_SIZE);
  }

  @Override
  public Optional<Problem> check(SparkJob job, Context context) {
    return job.executor().claimsCreatedBySpark().stream()
        .filter(volume -> volume.claimName().isSet() && !volume.isNamedPerPod())
        .findFirst()
        .filter(volume -> job.allocatesDirectly() && job.maxExecutors() > 1)
        .map(
            volume ->
                new Problem(
                    "Spark would create claim %s for every executor, and fail for all but the first"
                        .formatted(volume.claimName().shown()),
                    isMeantForEachExecutor(volume, job, context.claims(job.executor()))
                        ? Fix.set(volume.claimName(), Volume.ON_DEMAND)
                            .lettingJobStart()
                            .or(EXISTING)
                        : Fix.advice(
                            EXISTING + "; if they share no data, name it OnDemand",
                            volume.claimName().shown())));
  }

  /** A claim for each executor would part pods that share files, or make a file system for each. */
  private static boolean isMeantForEachExecutor(Volume volume, SparkJob job, Claims claims) {
    return volume.isLocalDir()
        && !job.driverMounts(volume)
        && !claims.namesSharedClaim(volume)
        && Unknown.orEmpty(() -> claims.kind(volume))
            .filter(kind -> !kind.spansNodes())
            .isPresent();
  }
}
