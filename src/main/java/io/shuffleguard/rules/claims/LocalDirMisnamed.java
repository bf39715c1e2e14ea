package io.shuffleguard.rules.claims;

import io.shuffleguard.context.Context;
import io.shuffleguard.policy.Action;
import io.shuffleguard.rules.Fix;
import io.shuffleguard.rules.Problem;
import io.shuffleguard.rules.Rule;
import io.shuffleguard.spark.Role;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.Volume;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;

/** Reads the names of the executor's volumes. */
public final class LocalDirMisnamed extends Rule {

  public LocalDirMisnamed() {
    super(
        "local-dir-misnamed",
        Action.WARN,
        """
        An executor's volume of any type is named almost like a local dir, as `spark-local-dir`
        is.
        """,
        """
        Only a name that starts with `spark-local-dir-`, last dash included, holds shuffle data.
        Spark puts it in an `emptyDir` instead.
        """,
        "Rename the volume to `spark-local-dir-1`.");
  }

  @Override
  public Optional<Problem> check(SparkJob job, Context context) {
    List<Volume> volumes = job.executor().volumes();
    String free =
        IntStream.iterate(1, i -> i + 1)
            .mapToObj(i -> Volume.LOCAL_DIR_PREFIX + i)
            .filter(name -> volumes.stream().noneMatch(volume -> volume.name().equals(name)))
            .findFirst()
            .orElseThrow();
    return volumes.stream()
        .filter(LocalDirMisnamed::isMisnamed)
        .findFirst()
        .map(
            volume ->
                new Problem(
                    "volume %s will hold no shuffle data, as its name does not start with %s"
                        .formatted(volume.name(), Volume.LOCAL_DIR_PREFIX),
                    Fix.renaming(job, Role.EXECUTOR, volume.name(), free)));
  }

  private static boolean isMisnamed(Volume volume) {
    return !volume.name().startsWith(Volume.LOCAL_DIR_PREFIX)
        && volume.name().toLowerCase(Locale.ROOT).replaceAll("[^a-z]", "").startsWith("sparklocal");
  }
}
