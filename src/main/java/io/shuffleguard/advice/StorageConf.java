package io.shuffleguard.advice;

import io.shuffleguard.advice.run.Caveat;
import io.shuffleguard.agent.Settings;
import io.shuffleguard.context.Context;
import io.shuffleguard.document.Quantities;
import io.shuffleguard.policy.Policy;
import io.shuffleguard.rules.Fix;
import io.shuffleguard.spark.ConfVolume;
import io.shuffleguard.spark.Role;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.spark.Unknown;
import io.shuffleguard.spark.Volume;
import io.shuffleguard.storage.StorageClass;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** Rewrites a job's conf for one kind of storage. */
final class StorageConf {
  private static final String CELEBORN_MASTERS = "spark.celeborn.master.endpoints";

  private static final String DIR = Volume.LOCAL_DIR_PREFIX + "1";

  /** The kubelet counts more than Spark's files against a limit on the node's disk. */
  private static final long SMALLEST_NODE_DISK = 4 * Quantities.GIB;

  private final SparkJob job;
  private final Figures figures;
  private final Context context;
  private final Assumptions assumptions;
  private final boolean isPartial;
  private final int reached;

  StorageConf(RunAdvice largest, int reached, Assumptions assumptions) {
    job = largest.job();
    figures = largest.figures();
    context = largest.context();
    isPartial = largest.isPartial() || largest.caveats().contains(Caveat.TEMPLATE_NOT_READ);
    this.reached = reached;
    this.assumptions = assumptions;
  }

  SparkJob of(Choice choice) {
    LocalDirs.Kind now = figures.dirs().kind();
    return switch (choice) {
      case NODE_DISK -> onNodeDisk(figures.disk().recommendedBytes());
      case BLOCK -> onBlockVolumes();
      case BLOCK_WITH_RECOVERY ->
          without(onBlockVolumes(), Set.of(Settings.ENABLED))
              .withConf(Map.of(SparkKey.OWN_CLAIMS, "true", SparkKey.REUSE_CLAIMS, "true"));
      case SHARED ->
          now == LocalDirs.Kind.SHARED
              ? job
              : withOnly(
                  ConfVolume.CLAIM, Map.of(ConfVolume.CLAIM_NAME, assumptions.sharedClaim()));
      case REMOTE ->
          now == LocalDirs.Kind.REMOTE ? job.withConf(figures.resizedClaims()) : onCeleborn();
    };
  }

  /** A log that shows only a part of the disk's use, or of the volumes, earns no new limit. */
  private SparkJob onNodeDisk(long bytes) {
    LocalDirs.Kind now = figures.dirs().kind();
    if (now == LocalDirs.Kind.HOST_PATH
        || (now == LocalDirs.Kind.NODE_DISK && isPartial && !hasLimitUnder(bytes))) {
      return job;
    }
    long limit = Math.max(SMALLEST_NODE_DISK, bytes);
    String size = Quantities.ofBytes(limit);
    SparkJob changed = withOnly("emptyDir", Map.of(ConfVolume.SIZE_LIMIT, size));
    return job.conf().get(SparkKey.NODE_DISK_REQUEST).isSizeUnder(limit)
        ? changed.withConf(Map.of(SparkKey.NODE_DISK_REQUEST, size))
        : changed;
  }

  private boolean hasLimitUnder(long bytes) {
    return job.executor().localDirs().stream().anyMatch(dir -> dir.size().isSizeUnder(bytes));
  }

  /** Dynamic allocation gets the policy's maximum, but never less than a run has reached. */
  private SparkJob onBlockVolumes() {
    boolean keepsClaims =
        figures.dirs().kind() == LocalDirs.Kind.OWN_CLAIMS
            && assumptions.storageClass().isEmpty()
            && figures.resizedClaims().size() == job.executor().localDirs().size();
    SparkJob changed =
        keepsClaims
            ? job.withConf(figures.resizedClaims())
            : onNewClaim(figures.disk().recommendedBytes());
    int allowed =
        context.policy().scale().maxDynamicVolumes() / changed.executor().localDirs().size();
    int needed = Math.max(1, Math.max(reached, Unknown.orElse(job::startingExecutors, 1)));
    boolean hasHighMaximum =
        Unknown.orElse(
            () -> job.scales() && job.peakExecutors().orElse(Integer.MAX_VALUE) > allowed, false);
    return hasHighMaximum
        ? changed.withConf(Map.of(job.peakKey(), String.valueOf(Math.max(allowed, needed))))
        : changed;
  }

  private SparkJob onNewClaim(long bytes) {
    Policy.Provision provision = context.policy().provision();
    String name =
        !assumptions.storageClass().isEmpty()
            ? assumptions.storageClass()
            : provision == null ? "gp3" : provision.storageClass();
    long smallest =
        context.facts().storageClass(name).value().map(StorageClass::minimumGiB).orElse(0)
            * Quantities.GIB;
    return withOnly(
        ConfVolume.CLAIM,
        Map.of(
            ConfVolume.CLAIM_NAME,
            Volume.ON_DEMAND,
            ConfVolume.STORAGE_CLASS,
            name,
            ConfVolume.SIZE_LIMIT,
            Quantities.ofBytes(Math.max(smallest, bytes))));
  }

  /** Spills stay on the executor. From Spark 3.5, Celeborn's plugin lets idle executors go. */
  private SparkJob onCeleborn() {
    long local = figures.disk().sizeFor(figures.disk().withoutShuffleBytes());
    Map<String, String> conf = new HashMap<>();
    conf.put(SparkKey.SHUFFLE_MANAGER, "org.apache.spark.shuffle.celeborn.SparkShuffleManager");
    conf.put(CELEBORN_MASTERS, "CELEBORN_MASTER:9097");
    if (Unknown.orElse(() -> job.isDynamic() && job.versions().areAtLeast(3, 5), false)) {
      conf.put(SparkKey.SHUFFLE_PLUGIN, "org.apache.spark.shuffle.celeborn.CelebornShuffleDataIO");
      conf.put(SparkKey.SHUFFLE_TRACKING, "false");
    }
    if (job.conf().has(SparkKey.SHUFFLE_SERVICE)) {
      conf.put(SparkKey.SHUFFLE_SERVICE, "false");
    }
    return onNodeDisk(Math.max(local, figures.disk().keptBytes())).withConf(conf);
  }

  /**
   * The job with one new local dir in place of its own, and without the settings that served those.
   * The job may use their paths for other files too. So the new dir takes the first one's path, and
   * a shared volume stays mounted under a name that is no local dir's.
   */
  private SparkJob withOnly(String type, Map<String, String> options) {
    Set<String> old = new HashSet<>(Set.of(SparkKey.TMPFS, SparkKey.WAIT_TO_REUSE));
    if (Unknown.orElse(() -> job.shuffle().usesRecoveryPlugin(), false)) {
      old.add(SparkKey.SHUFFLE_PLUGIN);
    }
    ConfVolume dir = new ConfVolume(Role.EXECUTOR, type, DIR);
    Map<String, String> conf = new HashMap<>();
    for (ConfVolume volume : ConfVolume.of(job.conf(), Role.EXECUTOR)) {
      if (volume.name().startsWith(Volume.LOCAL_DIR_PREFIX)) {
        Map<String, String> keys = job.conf().under(volume.key(""));
        keys.keySet().forEach(suffix -> old.add(volume.key(suffix)));
        if (isShared(volume)) {
          String name = volume.name().replace(Volume.LOCAL_DIR_PREFIX, "shared-");
          ConfVolume kept = new ConfVolume(Role.EXECUTOR, volume.type(), name);
          keys.forEach((suffix, value) -> conf.put(kept.key(suffix), value));
        } else if (keys.containsKey(ConfVolume.MOUNT_PATH)) {
          conf.putIfAbsent(dir.key(ConfVolume.MOUNT_PATH), keys.get(ConfVolume.MOUNT_PATH));
        }
      }
    }
    boolean isTaken = job.conf().under(Role.EXECUTOR.key("volumes.")).containsValue("/shuffle");
    conf.putIfAbsent(dir.key(ConfVolume.MOUNT_PATH), isTaken ? "/local-shuffle" : "/shuffle");
    options.forEach((suffix, value) -> conf.put(dir.key(suffix), value));
    return without(job, old).withConf(conf);
  }

  private boolean isShared(ConfVolume keys) {
    return job.executor().localDirs().stream()
        .filter(dir -> dir.name().equals(keys.name()) && !figures.dirs().claims().contains(dir))
        .anyMatch(dir -> dir.isNamedClaim() || dir.type() == Volume.Type.NFS);
  }

  private static SparkJob without(SparkJob job, Set<String> keys) {
    return new Fix("", Map.of(), keys).applyTo(job);
  }
}
