package io.shuffleguard.rules;

import io.shuffleguard.context.Context;
import io.shuffleguard.policy.Action;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkPod;
import java.util.Comparator;
import java.util.Optional;

/** A rule that one pod can settle. */
public abstract class PodRule extends Rule {
  protected PodRule(
      String id, Action action, String fires, String why, String fix, Trait... traits) {
    super(id, action, fires, why, fix, traits);
  }

  public abstract Optional<Problem> check(SparkPod pod, Context context);

  /** The gravest problem of the pods that the job would create. */
  @Override
  public Optional<Problem> check(SparkJob job, Context context) {
    return job.pods().stream()
        .flatMap(pod -> check(pod, context).stream())
        .max(Comparator.comparing(Problem::mayRefuse));
  }
}
