package io.shuffleguard.rules.conf;

import io.shuffleguard.context.Context;
import io.shuffleguard.policy.Action;
import io.shuffleguard.rules.Fix;
import io.shuffleguard.rules.Problem;
import io.shuffleguard.rules.Rule;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkKey;
import java.util.Optional;

/** Reads the shuffle service switch and the shuffle manager. */
public final class ExternalShuffleService extends Rule {
  public ExternalShuffleService() {
    super(
        "external-shuffle-service",
        Action.DENY,
        """
        `spark.shuffle.service.enabled` is true. Uniffle's manager turns the service off itself, and is left alone. It only warns where Spark may be patched: with another remote or unknown shuffle manager, or with the
        `spark.kubernetes.shuffle.*` keys of forks that bring a service of their own.
        """,
        """
        Kubernetes has no external shuffle service, so each executor fails to register with it
        and exits. The setting usually comes over from YARN.
        """,
        """
        Remove it; dynamic allocation uses shuffle tracking instead. If you run such a service
        on your nodes, set this rule to `ignore`.
        """);
  }

  @Override
  public Optional<Problem> check(SparkJob job, Context context) {
    if (!job.hasExecutors()
        || !job.isOn(SparkKey.SHUFFLE_SERVICE)
        || job.shuffle().overridesSwitches()) {
      return Optional.empty();
    }
    return Optional.of(
        new Problem(
                "executors would look for an external shuffle service, which Kubernetes lacks",
                Fix.set(job, SparkKey.SHUFFLE_SERVICE, false).lettingJobStart())
            .refusingIf(
                job.shuffle().hasLocalManager()
                    && job.conf().under("spark.kubernetes.shuffle.").isEmpty()));
  }
}
