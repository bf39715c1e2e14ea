package io.shuffleguard.rules.claims;

import static java.util.stream.Collectors.joining;

import io.shuffleguard.context.Context;
import io.shuffleguard.policy.Action;
import io.shuffleguard.rules.Problem;
import io.shuffleguard.rules.Rule;
import io.shuffleguard.spark.Setting;
import io.shuffleguard.spark.SparkJob;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads the name, class and size of each claim in the conf. */
public final class IncompleteOnDemandClaim extends Rule {
  public IncompleteOnDemandClaim() {
    super(
        "incomplete-on-demand-claim",
        Action.DENY,
        "`claimName=OnDemand` without both `storageClass` and `sizeLimit`.",
        "Spark then mounts a claim that nobody creates, and the pod stays Pending.",
        "Set both options.",
        Trait.REPORTS_MISSING_KEY);
  }

  @Override
  public Optional<Problem> check(SparkJob job, Context context) {
    return job.pods().stream()
        .flatMap(pod -> pod.volumes().stream())
        .filter(volume -> !volume.isCreatedBySpark() && volume.isNamedOnDemand())
        .findFirst()
        .map(
            volume ->
                new Problem(
                    "volume %s is OnDemand, but Spark creates no claim without both a class and a size"
                        .formatted(volume.name()),
                    "set "
                        + Stream.of(volume.storageClass(), volume.size())
                            .filter(setting -> !setting.isSet())
                            .map(Setting::name)
                            .collect(joining(" and ")),
                    volume.claimName().name()));
  }
}
