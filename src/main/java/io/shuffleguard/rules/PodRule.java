package io.shuffleguard.rules;

import io.shuffleguard.context.Context;
import io.shuffleguard.spark.SparkPod;
import java.util.Optional;

/**
 * A rule that one pod can settle. A job's predicted pods are checked too, unless it is also a
 * {@link JobRule}.
 */
public interface PodRule extends Rule {
  Optional<Problem> check(SparkPod pod, Context context);
}
