package io.shuffleguard.rules.reuse;

import io.shuffleguard.context.Context;
import io.shuffleguard.policy.Action;
import io.shuffleguard.rules.Fix;
import io.shuffleguard.rules.Problem;
import io.shuffleguard.rules.Rule;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkKey;
import java.util.Optional;

/** Spark caps claims at the executor count, so each extra claim per executor costs executors. */
public final class WaitStarvesExecutors extends Rule {
  public WaitStarvesExecutors() {
    super(
        "wait-starves-executors",
        Action.DENY,
        """
        `waitToReusePersistentVolumeClaim` with several on-demand claims for each executor, and
        a bounded peak. With dynamic allocation it only warns, because the job then merely has a
        lower bound than it states.
        """,
        """
        Spark caps the claims at the number of executors. With two claims each, a job that asks
        for 6 executors gets 3.
        """,
        "Use one larger claim, or do not wait.",
        Trait.READS_JOB_SIZE);
  }

  @Override
  public Optional<Problem> check(SparkJob job, Context context) {
    int claims = job.executor().onDemandClaims().size();
    if (claims < 2 || !job.waitsToReuseClaims()) {
      return Optional.empty();
    }
    return job.peakExecutors()
        .filter(peak -> peak > 1)
        .map(
            peak ->
                new Problem(
                        "with %s claims each, only %s of %s executors would start"
                            .formatted(claims, (peak - 1) / claims + 1, peak),
                        Fix.set(job, SparkKey.WAIT_TO_REUSE, false).or("use one larger claim"))
                    .refusingIf(!job.scales()));
  }
}
