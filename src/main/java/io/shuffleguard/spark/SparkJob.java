package io.shuffleguard.spark;

import io.shuffleguard.document.Place;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** A job's conf, with the pods that Spark would make of it. */
public record SparkJob(
    Identity id,
    SparkConf conf,
    Versions versions,
    Templates templates,
    Source source,
    SparkPod driver,
    SparkPod executor)
    implements Workload {

  /**
   * A template that the conf names, and that is not among those seen, stands here as a blank one.
   */
  public record Templates(PodTemplate driver, PodTemplate executor, Set<Role> seen) {
    public PodTemplate of(Role role) {
      return role == Role.DRIVER ? driver : executor;
    }

    public Templates with(Role role, PodTemplate template) {
      Set<Role> more = EnumSet.of(role);
      more.addAll(seen);
      return role == Role.DRIVER
          ? new Templates(template, executor, more)
          : new Templates(driver, template, more);
    }
  }

  /**
   * Where the conf was read.
   *
   * @param isSubmitted it is a driver's ConfigMap, and not yet just a resource or a file
   * @param unread names a part of it that is not available, such as a properties file; or empty
   * @param bytes the size of that ConfigMap
   * @param places where in a file each key got its value
   */
  public record Source(
      boolean isSubmitted,
      String unread,
      long bytes,
      Operator operator,
      Map<String, Place> places) {}

  /**
   * What an operator does to a job that its conf does not show.
   *
   * @param runsClientMode no driver ConfigMap will be made, so no conf can be injected
   * @param rejectedLocalDirs volumes of a type that it cannot turn into conf
   * @param undeclaredMounts mounts for which its own list of volumes has none
   * @param ownMountPaths where it mounts volumes of its own
   * @param webhookVolumes volumes that only its pod webhook adds, which many clusters leave off
   */
  public record Operator(
      boolean runsClientMode,
      boolean replacesPreStop,
      List<String> rejectedLocalDirs,
      List<String> undeclaredMounts,
      List<String> ownMountPaths,
      Set<String> webhookVolumes) {
    public static final Operator NONE =
        new Operator(false, false, List.of(), List.of(), List.of(), Set.of());
    public static final Operator CLIENT_MODE =
        new Operator(true, false, List.of(), List.of(), List.of(), Set.of());
    public static final Operator EMR =
        new Operator(
            false, false, List.of(), List.of(), List.of("/mnt", "/tmp", "/home/hadoop"), Set.of());
  }

  public static SparkJob of(
      Identity id, SparkConf written, Versions versions, Templates templates, Source source) {
    SparkConf conf = written.readBy(versions);
    SparkPod driver = templates.driver().predict(id, conf, versions);
    SparkPod executor = templates.executor().predict(id, conf, versions);
    if (!runsOnKubernetes(conf)) {
      executor = executor.with(SparkPod.Storage.of(List.of()));
    }
    // In client mode Spark makes no driver pod, and so reads none of its volumes.
    if (source.operator().runsClientMode()) {
      driver = driver.with(SparkPod.Storage.of(List.of()));
    }
    return new SparkJob(id, conf, versions, templates, source, driver, executor);
  }

  public SparkJob withConf(Map<String, String> more) {
    return of(id, conf.with(more), versions, templates, source);
  }

  /** The job as it is known, if the tag of a team's own image is set aside. */
  public SparkJob withoutGuessedVersion() {
    return new SparkJob(id, conf, versions.withoutGuess(), templates, source, driver, executor);
  }

  public SparkJob withPods(SparkPod newDriver, SparkPod newExecutor) {
    return new SparkJob(id, conf, versions, templates, source, newDriver, newExecutor);
  }

  /** Those that Spark would make. */
  public List<SparkPod> pods() {
    return Stream.of(executor, driver)
        .filter(pod -> pod.isExecutor() ? hasExecutors() : !source.operator().runsClientMode())
        .toList();
  }

  @Override
  public boolean isOptedOut() {
    return conf.written(SparkKey.INJECT, "").equalsIgnoreCase("false")
        || driver.isOptedOut()
        || executor.isOptedOut();
  }

  /** With any other master, the driver asks Kubernetes for no executor. */
  public boolean hasExecutors() {
    return runsOnKubernetes(conf);
  }

  /** Whether a switch is on, as written or by this version's default. */
  public boolean isOn(String key) {
    return Defaults.ON_FROM_3_4.contains(key)
        ? conf.get(key).flag().orElseGet(() -> versions.areAtLeast(3, 4))
        : conf.orDefault(key).isTrue();
  }

  public boolean isDynamic() {
    return hasExecutors() && isOn(SparkKey.DYNAMIC);
  }

  /** Whether Spark adds executors by itself, by either kind of dynamic allocation. */
  public boolean scales() {
    return isDynamic() || (hasExecutors() && isOn(SparkKey.STREAMING_DYNAMIC));
  }

  /** The key that sets the peak. */
  public String peakKey() {
    if (isDynamic()) {
      return SparkKey.MAX_EXECUTORS;
    }
    return scales() ? SparkKey.STREAMING_MAX_EXECUTORS : SparkKey.INSTANCES;
  }

  /** The most executors at once; empty if there is no bound. */
  public Optional<Integer> peakExecutors() {
    return conf.orDefault(peakKey())
        .integer()
        .filter(peak -> peak < Integer.MAX_VALUE || !scales());
  }

  /** The peak, or the largest int where there is no bound. */
  public int maxExecutors() {
    return peakExecutors().orElse(Integer.MAX_VALUE);
  }

  /** The keys of which the highest is the number of executors at the start. */
  public List<String> startingKeys() {
    if (isDynamic()) {
      return List.of(SparkKey.MIN_EXECUTORS, SparkKey.INITIAL_EXECUTORS, SparkKey.INSTANCES);
    }
    return scales()
        ? List.of(SparkKey.STREAMING_MIN_EXECUTORS, SparkKey.INSTANCES)
        : List.of(SparkKey.INSTANCES);
  }

  public int startingExecutors() {
    if (!scales()) {
      return peakExecutors().orElseThrow();
    }
    return startingKeys().stream()
        .flatMap(key -> conf.get(key).integer().stream())
        .max(Integer::compare)
        .orElse(isDynamic() ? 0 : 1);
  }

  /** The key that turns on the kind of dynamic allocation that the job has. */
  public String scalingKey() {
    return isDynamic() ? SparkKey.DYNAMIC : SparkKey.STREAMING_DYNAMIC;
  }

  /** Whether the job may run at least so many executors at once. */
  public boolean canReach(int executors) {
    return hasExecutors() && maxExecutors() >= executors;
  }

  /**
   * Whether the version is that of the image, or picks the image. An operator's version field is
   * often left at an old value, so a key from a later Spark is reason to doubt it.
   */
  public boolean isVersionOfImage() {
    return conf.image(Role.DRIVER).isEmpty() || Versions.of(conf).isKnown();
  }

  /** Whether the conf names a pod template whose content is not available. */
  public boolean hasUnseenTemplate(Role role) {
    return conf.has(role.templateKey()) && !templates.seen().contains(role);
  }

  /**
   * Where Spark mounts an {@code emptyDir} in a pod that has no local dir, as far as the job says.
   * A driver passes its own local dirs on to executors that have none.
   */
  public List<String> emptyDirPaths(SparkPod pod) {
    if (!pod.localDirs().isEmpty()) {
      return List.of();
    }
    return driver.localDirs().isEmpty()
        ? Stream.of(conf.written(SparkKey.LOCAL_DIR, "").split(",", -1))
            .filter(path -> !path.isEmpty())
            .toList()
        : driver.storage().localDirs();
  }

  /** The mounts of Spark's container in that pod, without the {@link #emptyDirPaths}. */
  public List<PodTemplate.Mount> mounts(SparkPod pod) {
    return templates.of(pod.role()).mountsWith(conf);
  }

  /** Reuse belongs to this allocator only. */
  public boolean allocatesDirectly() {
    return conf.orDefault(SparkKey.ALLOCATOR).text().orElseThrow().equals("direct");
  }

  /** Whether the driver hands a lost executor's claim to the next executor. */
  public boolean reusesClaims() {
    // A switch that is written as false settles it, whatever the version.
    return !conf.get(SparkKey.REUSE_CLAIMS).isFalse()
        && allocatesDirectly()
        && isOn(SparkKey.OWN_CLAIMS)
        && isOn(SparkKey.REUSE_CLAIMS);
  }

  public boolean waitsToReuseClaims() {
    return isOn(SparkKey.WAIT_TO_REUSE) && reusesClaims() && versions.areAtLeast(3, 4);
  }

  /** The executor's on-demand claims that Spark would take the driver's live claim for. */
  public List<Volume> claimsLikeDrivers() {
    List<Volume> drivers = driver.claimsCreatedBySpark();
    if (drivers.isEmpty() || !Unknown.orElse(this::reusesClaims, true)) {
      return List.of();
    }
    List<Volume> alike =
        executor.onDemandClaims().stream()
            .filter(claim -> drivers.stream().anyMatch(live -> claim.isServedBy(live, versions)))
            .toList();
    return alike.isEmpty() || reusesClaims() ? alike : List.of();
  }

  /** Whether the driver mounts the claim that an executor's volume names. */
  public boolean driverMounts(Volume claim) {
    return claim.isNamedClaim()
        && driver.volumes(Volume::isNamedClaim).stream()
            .anyMatch(
                mounted -> Objects.equals(mounted.claimName().raw(), claim.claimName().raw()));
  }

  public Shuffle shuffle() {
    return new Shuffle(conf);
  }

  private static boolean runsOnKubernetes(SparkConf conf) {
    String master = conf.written(SparkKey.MASTER, "k8s:");
    return (master.startsWith("k8s:") || Setting.isPlaceholder(master))
        && !conf.written(SparkKey.DRIVER_MASTER, "").startsWith("local");
  }
}
