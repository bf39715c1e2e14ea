package io.shuffleguard.rules.allocation;

import io.shuffleguard.context.Context;
import io.shuffleguard.policy.Action;
import io.shuffleguard.rules.JobRule;
import io.shuffleguard.rules.Problem;
import io.shuffleguard.rules.Rule;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkKey;
import java.util.Optional;

/** Reads what {@link DraBlockStorageAtScale} reads, and fires where that does not. */
public final class DraBlockStorage implements JobRule, Rule.OfStorage {
  private static final About ABOUT =
      new About(
          "dra-block-storage",
          Action.WARN,
          "Dynamic allocation with block claims, below the limits.",
          """
          AWS's own examples run this way with 10 and 50 executors, and it works. But a volume
          usually takes 2 to 5 minutes to reattach, so scaling is slow, and many such jobs add up.
          """,
          "Prefer a fixed number of executors, node disks, a shared claim or remote shuffle.");

  @Override
  public About about() {
    return ABOUT;
  }

  @Override
  public Optional<Problem> check(SparkJob job, Context context) {
    if (DraBlockStorageAtScale.dynamicClaims(job, context) == 0
        || DraBlockStorageAtScale.problem(job, context).isPresent()) {
      return Optional.empty();
    }
    return job.peakExecutors()
        .map(
            peak ->
                new Problem(
                    "dynamic allocation attaches and detaches block volumes for up to %s executors"
                        .formatted(peak),
                    "prefer %s=false with a fixed %s"
                        .formatted(job.scalingKey(), SparkKey.INSTANCES)));
  }
}
