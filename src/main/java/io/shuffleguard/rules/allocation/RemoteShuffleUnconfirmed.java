package io.shuffleguard.rules.allocation;

import io.shuffleguard.context.Context;
import io.shuffleguard.policy.Action;
import io.shuffleguard.rules.Fix;
import io.shuffleguard.rules.JobRule;
import io.shuffleguard.rules.Problem;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.spark.Unknown;
import java.util.Optional;

/** Reads dynamic allocation, what it accepts as keeping shuffle data, and the shuffle plugin. */
public final class RemoteShuffleUnconfirmed implements JobRule {
  private static final About ABOUT =
      new About(
          "remote-shuffle-unconfirmed",
          Action.WARN,
          """
          Dynamic allocation relies on a remote shuffle service alone, without that service's
          plugin.
          """,
          """
          Apache's Spark learns only from the plugin that shuffle data is safe, and otherwise
          stops at start-up. It only warns, because Celeborn and Uniffle publish patches that
          remove the check.
          """,
          "From Spark 3.5, set the service's plugin; before it, turn shuffle tracking on.");

  @Override
  public About about() {
    return ABOUT;
  }

  @Override
  public Optional<Problem> check(SparkJob job, Context context) {
    if (!job.isDynamic()
        || !Unknown.orElse(
            () -> job.shuffle().isRemote() && !job.shuffle().hasRemotePlugin(), false)
        || DraWithoutShuffleTracking.keepsShuffleData(job)) {
      return Optional.empty();
    }
    boolean isCeleborn = job.conf().label(SparkKey.SHUFFLE_MANAGER, "").contains("celeborn");
    return Optional.of(
        new Problem(
            "unless this Spark is patched, it will not start dynamic allocation on a remote shuffle"
                + " service without its plugin",
            job.versions().areAtLeast(3, 5)
                ? Fix.set(
                    SparkKey.SHUFFLE_PLUGIN,
                    isCeleborn
                        ? "org.apache.spark.shuffle.celeborn.CelebornShuffleDataIO"
                        : "org.apache.spark.shuffle.RssShuffleDataIo")
                : Fix.set(SparkKey.SHUFFLE_TRACKING, true)));
  }
}
