package io.shuffleguard.rules.conf;

import static java.util.stream.Collectors.joining;

import io.shuffleguard.context.Context;
import io.shuffleguard.policy.Action;
import io.shuffleguard.rules.JobRule;
import io.shuffleguard.rules.Problem;
import io.shuffleguard.rules.Rules;
import io.shuffleguard.spark.ConfVolume;
import io.shuffleguard.spark.Role;
import io.shuffleguard.spark.Setting;
import io.shuffleguard.spark.SparkConf;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.spark.Unknown;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/** Reads the typed keys that other rules read, where Spark would read them, and the volume keys. */
public final class InvalidValue implements JobRule {
  private static final About ABOUT =
      new About(
          Rules.INVALID_VALUE,
          Action.DENY,
"""
          A value that a rule needs is one that Spark would reject, or a volume has an unknown
          type or lacks a key that Spark requires. So is a cycle of `${spark.other.key}` references or a chain of more than 16, and at admission a placeholder such as `<nil>`, which nothing will fill in.
""",
          """
          Spark reads most of these only in the driver, so the job would fail after its pod has
          started, or never get an executor.
          """,
          """
          Write the value as Spark expects it: `true` or `false`, a whole number, a time such as
          `60s`, a size such as `100Gi`.
          """);

  private static final Map<String, Consumer<Setting>> ALWAYS =
      Map.of(
          SparkKey.DYNAMIC,
          Setting::flag,
          SparkKey.STREAMING_DYNAMIC,
          Setting::flag,
          SparkKey.INSTANCES,
          Setting::integer,
          SparkKey.CORES,
          Setting::integer,
          SparkKey.SHUFFLE_SERVICE,
          Setting::flag,
          SparkKey.DECOMMISSION,
          Setting::flag,
          SparkKey.REQUEST_CORES,
          Setting::milliCpu,
          SparkKey.REGISTERED_RATIO,
          Setting::decimal,
          SparkKey.REGISTERED_WAIT,
          setting -> setting.seconds(TimeUnit.MILLISECONDS));
  private static final Map<String, Consumer<Setting>> WITH_DYNAMIC_ALLOCATION =
      Map.of(
          SparkKey.MIN_EXECUTORS,
          Setting::integer,
          SparkKey.MAX_EXECUTORS,
          Setting::integer,
          SparkKey.INITIAL_EXECUTORS,
          Setting::integer,
          SparkKey.SHUFFLE_TRACKING,
          Setting::flag,
          SparkKey.IDLE_TIMEOUT,
          setting -> setting.seconds(TimeUnit.SECONDS));
  private static final Map<String, Consumer<Setting>> WITH_CLAIMS =
      Map.of(
          SparkKey.OWN_CLAIMS,
          Setting::flag,
          SparkKey.REUSE_CLAIMS,
          Setting::flag,
          SparkKey.WAIT_TO_REUSE,
          Setting::flag);

  @Override
  public About about() {
    return ABOUT;
  }

  @Override
  public Optional<Problem> check(SparkJob job, Context context) {
    if (!job.hasExecutors()) {
      return Optional.empty();
    }
    SparkConf conf = job.conf();
    List<Unknown.Invalid> invalid = new ArrayList<>(invalid(conf, ALWAYS).toList());
    if (Unknown.orElse(job::isDynamic, false)) {
      invalid(conf, WITH_DYNAMIC_ALLOCATION).forEach(invalid::add);
    } else if (Unknown.orElse(job::scales, false)) {
      invalid(conf.get(SparkKey.STREAMING_MAX_EXECUTORS), Setting::integer).forEach(invalid::add);
    }
    if (!job.executor().claimsCreatedBySpark().isEmpty()) {
      // A version from before a key existed does not read it.
      invalid(conf, WITH_CLAIMS)
          .filter(
              value ->
                  job.versions().all().stream()
                      .allMatch(
                          version ->
                              version.isAtLeast(
                                  3, value.what().startsWith(SparkKey.WAIT_TO_REUSE) ? 4 : 2)))
          .forEach(invalid::add);
    }
    for (Role role : Role.values()) {
      ConfVolume.of(conf, role).forEach(volume -> invalid(job, volume).forEach(invalid::add));
    }
    return invalid.isEmpty()
        ? Optional.empty()
        : Optional.of(
            new Problem(
                invalid.stream().limit(3).map(Unknown::what).collect(joining("; ")),
                invalid.stream().limit(3).map(Unknown::remedy).collect(joining("; "))));
  }

  /** Defaults meet every kind of job, so all their values must be valid. */
  public static Stream<Unknown.Invalid> ofDefaults(SparkConf conf) {
    return Stream.of(ALWAYS, WITH_DYNAMIC_ALLOCATION, WITH_CLAIMS)
        .flatMap(readers -> invalid(conf, readers));
  }

  private static Stream<Unknown.Invalid> invalid(
      SparkConf conf, Map<String, Consumer<Setting>> readers) {
    return readers.entrySet().stream()
        .filter(reader -> conf.has(reader.getKey()))
        .sorted(Map.Entry.comparingByKey())
        .flatMap(reader -> invalid(conf.get(reader.getKey()), reader.getValue()));
  }

  private static Stream<Unknown.Invalid> invalid(SparkJob job, ConfVolume volume) {
    List<String> required = ConfVolume.REQUIRED_KEYS.get(volume.type());
    if (Setting.isPlaceholder(volume.type() + volume.name())) {
      return Stream.empty();
    }
    if (required == null) {
      return Stream.of(
          new Unknown.Invalid(
              "the %s's volume %s has the type \"%s\", which Spark does not know"
                  .formatted(volume.role(), volume.name(), volume.type()),
              "use persistentVolumeClaim, hostPath, emptyDir or nfs"));
    }
    Stream<Unknown.Invalid> missing =
        required.stream()
            .map(volume::key)
            .filter(key -> !job.conf().has(key))
            .map(
                key ->
                    new Unknown.Invalid(
                        "the %s's volume %s lacks a key that Spark requires"
                            .formatted(volume.role(), volume.name()),
                        "set " + key));
    // Spark leaves a claim's size unread unless it creates the claim.
    boolean readsSize =
        volume.type().equals("emptyDir")
            || (volume.type().equals(ConfVolume.CLAIM)
                && job.conf().has(volume.key(ConfVolume.STORAGE_CLASS)));
    return Stream.of(
            missing,
            invalid(job.conf().get(volume.key(ConfVolume.READ_ONLY)), Setting::flag),
            invalid(job.conf().get(volume.key(ConfVolume.SIZE_LIMIT)), Setting::bytes)
                .filter(size -> readsSize))
        .flatMap(Function.identity());
  }

  private static Stream<Unknown.Invalid> invalid(Setting setting, Consumer<Setting> reader) {
    try {
      reader.accept(setting);
      return Stream.empty();
    } catch (Unknown e) {
      // A placeholder is reported by the rules that need its value.
      return e instanceof Unknown.Invalid invalid ? Stream.of(invalid) : Stream.empty();
    }
  }
}
