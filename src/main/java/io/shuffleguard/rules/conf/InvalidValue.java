package io.shuffleguard.rules.conf;

import io.shuffleguard.context.Context;
import io.shuffleguard.policy.Action;
import io.shuffleguard.rules.Problem;
import io.shuffleguard.rules.Rule;
import io.shuffleguard.spark.ConfVolume;
import io.shuffleguard.spark.Setting;
import io.shuffleguard.spark.SparkConf;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkPod;
import io.shuffleguard.spark.Unknown;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the typed keys that other rules read, where Spark would read them, and the volume keys. */
public final class InvalidValue extends Rule {

  private static final Pattern BARE_NUMBER = Pattern.compile("[0-9]{1,4}");

  public InvalidValue() {
    super(
        "invalid-value",
        Action.DENY,
        """
        A setting for allocation, volumes, reuse, decommissioning or shuffle has a value that
        Spark would reject, or a volume has an unknown type or lacks a key that Spark requires.
        It also fires for a cycle of `${spark.other.key}` references or a chain of more than 16,
        and at admission for a placeholder such as `<nil>`, which nothing will fill in.
        """,
        """
        Spark reads most of these only in the driver, so the job would fail after its pod has
        started, or never get an executor.
        """,
        """
        Write the value as Spark expects it: `true` or `false`, a whole number, a time such as
        `60s`, a size such as `100Gi`.
        """,
        Trait.REPORTS_INVALID_VALUES);
  }

  @Override
  public boolean reportsMissingKey(SparkJob job) {
    return wrongValues(job).findAny().isEmpty();
  }

  @Override
  public Optional<Problem> check(SparkJob job, Context context) {
    if (!job.hasExecutors()) {
      return Optional.empty();
    }
    List<Unknown.Invalid> invalid =
        Stream.concat(
                wrongValues(job), volumes(job).flatMap(volume -> missingKeys(job.conf(), volume)))
            .toList();
    return invalid.isEmpty()
        ? Optional.empty()
        : problem(
            ShortList.of(invalid.stream().map(Unknown::what).distinct().toList(), "; "),
            ShortList.of(invalid.stream().map(Unknown::remedy).toList(), "; "),
            invalid.stream().map(Unknown::subject).toArray(String[]::new));
  }

  private static Stream<Unknown.Invalid> wrongValues(SparkJob job) {
    return Stream.concat(
        ValueChecks.ofJob(job), volumes(job).flatMap(volume -> wrongValues(job, volume)));
  }

  private static Stream<ConfVolume> volumes(SparkJob job) {
    return job.pods().stream()
        .map(SparkPod::role)
        .sorted()
        .flatMap(role -> ConfVolume.of(job.conf(), role).stream())
        .filter(volume -> !Setting.isPlaceholder(volume.type() + volume.name()));
  }

  private static Stream<Unknown.Invalid> missingKeys(SparkConf conf, ConfVolume volume) {
    return ConfVolume.REQUIRED_KEYS.getOrDefault(volume.type(), List.of()).stream()
        .map(volume::key)
        .filter(key -> !conf.has(key))
        .map(key -> invalid(volume, "lacks a key that Spark requires", "set " + key));
  }

  private static Stream<Unknown.Invalid> wrongValues(SparkJob job, ConfVolume volume) {
    if (!ConfVolume.REQUIRED_KEYS.containsKey(volume.type())) {
      return Stream.of(
          invalid(
              volume,
              "has the type \"%s\", which Spark does not know".formatted(volume.type()),
              "use persistentVolumeClaim, hostPath, emptyDir or nfs"));
    }
    SparkConf conf = job.conf();
    boolean isSpark4 = job.versions().areKnownToBeAtLeast(4, 0);
    boolean isClaim = volume.type().equals(ConfVolume.CLAIM);
    boolean isEmptyDir = volume.type().equals("emptyDir");
    List<Unknown.Invalid> invalid = new ArrayList<>();
    ValueChecks.invalid(conf.get(volume.key(ConfVolume.READ_ONLY)), Setting::flag)
        .forEach(invalid::add);
    Setting size = conf.get(volume.key(ConfVolume.SIZE_LIMIT));
    // A claim's size reaches Kubernetes only if Spark creates the claim.
    if (isEmptyDir || (isClaim && conf.has(volume.key(ConfVolume.STORAGE_CLASS)))) {
      ValueChecks.invalid(size, Setting::bytes).forEach(invalid::add);
    }
    if (isSpark4
        && (isClaim || isEmptyDir)
        && size.matches(BARE_NUMBER)
        && size.bytes().orElseThrow() < 1024) {
      invalid.add(size.invalid("a size with its unit, such as 100Gi"));
    }
    if (isSpark4
        && conf.has(volume.key("mount.subPath"))
        && conf.has(volume.key("mount.subPathExpr"))) {
      invalid.add(invalid(volume, "has both a subPath and a subPathExpr", "remove one of them"));
    }
    for (String name :
        isClaim ? List.of(ConfVolume.CLAIM_NAME, ConfVolume.STORAGE_CLASS) : List.<String>of()) {
      ValueChecks.invalid(conf.get(volume.key(name)), ValueChecks::name).forEach(invalid::add);
    }
    return invalid.stream();
  }

  private static Unknown.Invalid invalid(ConfVolume volume, String what, String remedy) {
    return new Unknown.Invalid(
        "the %s's volume %s %s".formatted(volume.role(), volume.name(), what),
        remedy,
        volume.name());
  }
}
