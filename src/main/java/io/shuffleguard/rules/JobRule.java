package io.shuffleguard.rules;

import io.shuffleguard.context.Context;
import io.shuffleguard.spark.SparkJob;
import java.util.Optional;

/** A rule that needs the job's conf. */
public interface JobRule extends Rule {
  Optional<Problem> check(SparkJob job, Context context);
}
