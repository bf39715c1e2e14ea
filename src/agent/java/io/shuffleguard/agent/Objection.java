package io.shuffleguard.agent;

import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Why a job gets no agent. The webhook shares this class, so it needs nothing of Spark's. */
public enum Objection {
  CLIENT_MODE("it runs in client mode"),
  FORK("it runs on a fork of Spark, such as EMR's, and recovery.forks is off"),
  VERSION("its Spark is not a release from 3.4 to 4.3"),
  OTHER_SHUFFLE("it does not use Spark's own shuffle with its default fetch protocol"),
  NO_CHECKSUMS("it turns shuffle checksums off"),
  EXCLUDES_EXECUTORS("it turns spark.excludeOnFailure on"),
  NO_REUSE("it turns PVC reuse off, or does not use the direct pod allocator"),
  DECLINED("it declines the agent or all injections"),
  NO_EXECUTOR_CONFIG_MAP("it sets spark.kubernetes.executor.disableConfigMap"),
  DEFAULT_PLUGINS("it sets spark.plugins.defaultList"),
  LARGE_CONF("its driver's ConfigMap has no room for the jar"),
  PATH_TAKEN("one of its own volumes is in the way of /opt/shuffleguard"),
  OTHER_STORAGE("its local dirs are not all on-demand block claims"),
  UNKNOWN("its Spark version, its storage class or one of its settings is not known"),
  POLICY("recovery.enabled is off in its policy");

  /** It is about the job, and follows "because". */
  public final String text;

  Objection(String text) {
    this.text = text;
  }

  /**
   * The objections that a job's code can raise too, so the driver looks for them once more.
   *
   * @param conf gives a key's value, or an empty text
   */
  public static Optional<Objection> inConf(UnaryOperator<String> conf) {
    Predicate<String> isOn = key -> conf.apply(key).trim().equalsIgnoreCase("true");
    Predicate<String> isOff = key -> conf.apply(key).trim().equalsIgnoreCase("false");
    // The old protocol names files by partition, so that two attempts cannot be told apart.
    if (!conf.apply("spark.shuffle.manager")
            .matches("(?i)|(tungsten-)?sort|org.apache.spark.shuffle.sort.SortShuffleManager")
        || !conf.apply("spark.shuffle.sort.io.plugin.class").matches("|.*LocalDiskShuffleDataIO")
        || isOn.test("spark.shuffle.service.enabled")
        || isOn.test("spark.shuffle.useOldFetchProtocol")) {
      return Optional.of(OTHER_SHUFFLE);
    }
    if (isOff.test("spark.shuffle.checksum.enabled")) {
      return Optional.of(NO_CHECKSUMS);
    }
    // Where a task is excluded everywhere, Spark kills an executor and waits for its replacement.
    // With an extra executor in the job, none would come.
    if (Stream.of("", ".application", ".taskAndStage")
            .anyMatch(level -> isOn.test("spark.excludeOnFailure" + level + ".enabled"))
        || isOn.test("spark.blacklist.enabled")
        || Stream.of("ExcludeOnFailure", "Blacklist")
            .map(word -> conf.apply("spark.scheduler.executorTask" + word + "Time"))
            .anyMatch(time -> time.matches(".*[1-9].*"))) {
      return Optional.of(EXCLUDES_EXECUTORS);
    }
    if (isOff.test("spark.kubernetes.driver.ownPersistentVolumeClaim")
        || isOff.test("spark.kubernetes.driver.reusePersistentVolumeClaim")
        || !conf.apply("spark.kubernetes.allocation.pods.allocator").matches("|direct")) {
      return Optional.of(NO_REUSE);
    }
    return isOff.test(Settings.ENABLED) ? Optional.of(DECLINED) : Optional.empty();
  }
}
