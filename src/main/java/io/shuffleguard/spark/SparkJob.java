package io.shuffleguard.spark;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A job's conf, with the pods that Spark would make of it.
 *
 * @param unread names a part of the conf that is not at hand, such as a properties file; or empty
 */
public record SparkJob(
    Identity id,
    SparkConf conf,
    Versions versions,
    Templates templates,
    String unread,
    SparkPod driver,
    SparkPod executor)
    implements Workload {

  public record Templates(PodTemplate driver, PodTemplate executor) {}

  public static SparkJob of(
      Identity id, SparkConf conf, Versions versions, Templates templates, String unread) {
    SparkPod executor = templates.executor().predict(id, conf);
    if (isLocal(conf)) {
      executor =
          new SparkPod(
              id,
              Role.EXECUTOR,
              executor.origin(),
              executor.annotations(),
              new SparkPod.Storage(List.of(), List.of()),
              executor.shutdown(),
              executor.placement(),
              executor.container());
    }
    return new SparkJob(
        id, conf, versions, templates, unread, templates.driver().predict(id, conf), executor);
  }

  public SparkJob withConf(Map<String, String> more) {
    return of(id, conf.with(more), versions, templates, unread);
  }

  public SparkJob withPods(SparkPod newDriver, SparkPod newExecutor) {
    return new SparkJob(id, conf, versions, templates, unread, newDriver, newExecutor);
  }

  public List<SparkPod> pods() {
    return hasExecutors() ? List.of(executor, driver) : List.of(driver);
  }

  @Override
  public boolean isOptedOut() {
    return conf.label(SparkKey.INJECT, "").equalsIgnoreCase("false")
        || driver.isOptedOut()
        || executor.isOptedOut();
  }

  /** A driver with a local master runs its tasks itself. */
  public boolean hasExecutors() {
    return !isLocal(conf);
  }

  public boolean isDynamic() {
    return hasExecutors() && conf.get(SparkKey.DYNAMIC).isTrue();
  }

  /** The key that sets the peak. */
  public String peakKey() {
    return isDynamic() ? SparkKey.MAX_EXECUTORS : SparkKey.INSTANCES;
  }

  /** The most executors at once; empty if there is no bound. */
  public Optional<Integer> peakExecutors() {
    Optional<Integer> peak = conf.get(peakKey()).integer();
    return isDynamic() ? peak.filter(max -> max < Integer.MAX_VALUE) : Optional.of(peak.orElse(2));
  }

  public int startingExecutors() {
    if (!isDynamic()) {
      return conf.get(SparkKey.INSTANCES).integer().orElse(2);
    }
    return Stream.of(SparkKey.MIN_EXECUTORS, SparkKey.INITIAL_EXECUTORS, SparkKey.INSTANCES)
        .mapToInt(key -> conf.get(key).integer().orElse(0))
        .max()
        .orElse(0);
  }

  /** Reuse belongs to this allocator only. */
  public boolean allocatesDirectly() {
    return conf.get(SparkKey.ALLOCATOR).text().orElse("direct").equals("direct");
  }

  /** Whether the driver hands a lost executor's claim to the next executor. */
  public boolean reusesClaims() {
    Setting own = conf.get(SparkKey.OWN_CLAIMS);
    Setting reuse = conf.get(SparkKey.REUSE_CLAIMS);
    if (own.isFalse() || reuse.isFalse() || !allocatesDirectly()) {
      return false;
    }
    return (own.isTrue() && reuse.isTrue()) || versions.areAtLeast(3, 4);
  }

  public boolean waitsToReuseClaims() {
    return conf.get(SparkKey.WAIT_TO_REUSE).isTrue() && reusesClaims() && versions.areAtLeast(3, 4);
  }

  /** The executor's on-demand claims that Spark would take the driver's live claim for. */
  public List<Volume> claimsLikeDrivers() {
    List<Volume> drivers = driver.claimsCreatedBySpark();
    if (drivers.isEmpty()) {
      return List.of();
    }
    List<Volume> alike =
        executor.onDemandClaims().stream()
            .filter(claim -> drivers.stream().anyMatch(claim::looksLike))
            .toList();
    return alike.isEmpty() || reusesClaims() ? alike : List.of();
  }

  public Shuffle shuffle() {
    return new Shuffle(conf);
  }

  private static boolean isLocal(SparkConf conf) {
    return conf.label(SparkKey.DRIVER_MASTER, "").startsWith("local");
  }
}
