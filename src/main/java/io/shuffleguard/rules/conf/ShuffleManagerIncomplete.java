package io.shuffleguard.rules.conf;

import io.shuffleguard.context.Context;
import io.shuffleguard.policy.Action;
import io.shuffleguard.rules.Fix;
import io.shuffleguard.rules.Problem;
import io.shuffleguard.rules.Rule;
import io.shuffleguard.spark.Shuffle;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.spark.Unknown;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Reads the shuffle manager, the serializer, the job's jars and the version. */
public final class ShuffleManagerIncomplete extends Rule {
  /** A word of each project's shuffle manager, which its jars have too. */
  private static final List<String> PROJECTS =
      List.of("celeborn", "rss", "comet", "gluten", "rapids");

  public ShuffleManagerIncomplete() {
    super(
        "shuffle-manager-incomplete",
        Action.WARN,
        """
        The job uses Celeborn or Uniffle with Spark's default serializer. Or, before Spark 4, the
        jar of its shuffle manager comes with `--jars` or `--packages`, and is not on
        `spark.executor.extraClassPath`.
        """,
        """
        Those services reorder serialized records, which the Java serializer does not allow, so RDD
        shuffles fail. Before Spark 4, an executor loads its shuffle manager before it fetches the
        job's jars, and exits unless its image holds that jar too.
        """,
        "Set `spark.serializer` to Kryo. Put the manager's jar into the image.",
        Trait.REPORTS_MISSING_KEY);
  }

  @Override
  public Optional<Problem> check(SparkJob job, Context context) {
    return job.hasExecutors()
        ? Unknown.orEmpty(() -> lateJar(job).or(() -> javaSerializer(job)))
        : Optional.empty();
  }

  private static Optional<Problem> javaSerializer(SparkJob job) {

    return (job.shuffle().isCeleborn() || job.shuffle().isUniffle())
            && job.shuffle().usesJavaSerializer()
        ? problem(
            "the remote shuffle service cannot shuffle RDDs with Spark's Java serializer",
            Fix.set(job.conf().get(SparkKey.SERIALIZER), Shuffle.KRYO))
        : Optional.empty();
  }

  private static Optional<Problem> lateJar(SparkJob job) {
    // Gluten's manager is in a package of Spark's.
    String manager = lower(job, SparkKey.SHUFFLE_MANAGER).replace("sort.columnar", "gluten");
    String classPath = lower(job, SparkKey.EXECUTOR_CLASS_PATH);
    // Spark's own folder of jars is on the class path from the start.
    String jars =
        (lower(job, SparkKey.JARS) + "," + lower(job, SparkKey.PACKAGES))
            .replaceAll("local:[^,]*/spark/jars/[^,]*", "");
    boolean isLate =
        !classPath.contains("*")
            && PROJECTS.stream()
                .anyMatch(
                    word ->
                        manager.contains(word) && jars.contains(word) && !classPath.contains(word));
    return isLate && job.versions().areKnownToBeBefore(4, 0)
        ? problem(
            "an executor of Spark %s loads its shuffle manager before the job's jars, and exits unless the image has that jar too"
                .formatted(job.versions()),
            "put the jar into the image's folder of Spark's jars, or on "
                + SparkKey.EXECUTOR_CLASS_PATH,
            SparkKey.JARS,
            SparkKey.PACKAGES)
        : Optional.empty();
  }

  private static String lower(SparkJob job, String key) {
    return job.conf().written(key, "").toLowerCase(Locale.ROOT);
  }
}
