package io.shuffleguard.advice;

import io.shuffleguard.advice.run.AnalyzedRun;
import io.shuffleguard.advice.run.EbsClass;
import io.shuffleguard.advice.run.LocalDirs;
import io.shuffleguard.advice.run.LocalDirs.Kind;
import io.shuffleguard.context.Context;
import io.shuffleguard.document.Excerpt;
import io.shuffleguard.document.Quantities;
import io.shuffleguard.policy.Policy;
import io.shuffleguard.rules.Fix;
import io.shuffleguard.spark.Annotations;
import io.shuffleguard.spark.ConfVolume;
import io.shuffleguard.spark.Role;
import io.shuffleguard.spark.Shuffle;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.spark.Unknown;
import io.shuffleguard.spark.Volume;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Rewrites a job's conf for one kind of storage. */
final class StorageConf {
  private static final String EMPTY_DIR = "emptyDir";
  private static final String SHARED_CLAIM = "spark-shuffle";

  private final SparkJob job;
  private final LocalDirs dirs;
  private final Context context;
  private final long requestedNodeBytes;
  private final DiskNeed need;
  private final Assumptions assumptions;

  StorageConf(AnalyzedRun latest, DiskNeed need, Assumptions assumptions) {
    job = latest.job();
    dirs = latest.run().dirs();
    context = latest.context();
    requestedNodeBytes = latest.requestedNodeBytes();
    this.need = need;
    this.assumptions = assumptions;
  }

  /** Empty if the job cannot be given such storage. */
  Optional<SparkJob> on(StorageChoice choice) {
    return switch (choice) {
      case NODE_DISK -> Optional.of(onNodeDisk());
      case BLOCK -> onNewClaim();
      case BLOCK_WITH_RECOVERY ->
          (dirs.kind() == Kind.OWN_CLAIMS ? Optional.of(resized(false)) : onNewClaim())
              .map(StorageConf::reusing);
      case SHARED -> sharedClaim().map(name -> withClaim(Map.of(ConfVolume.CLAIM_NAME, name)));
      case REMOTE -> Optional.of(onCeleborn());
    };
  }

  /** Executors would wait for ever for a claim that does not exist. */
  private Optional<String> sharedClaim() {
    return assumptions.sharedClaim().isEmpty()
        ? context
            .state()
            .claim(job.id().namespace(), SHARED_CLAIM)
            .value()
            .map(found -> SHARED_CLAIM)
        : Optional.of(assumptions.sharedClaim());
  }

  /** The job with its own local dirs, each of at least the size that it needs. */
  SparkJob resized(boolean mayShrink) {
    Map<String, String> conf = new HashMap<>();
    for (LocalDirs.Dir dir : dirs.all()) {
      long size = sizeOf(dir);
      if (dir.bytes() > 0 && (mayShrink || Math.min(size, need.bytesForEachDir()) > dir.bytes())) {
        conf.put(dir.volume().size().name(), Quantities.ofBytes(size));
      }
    }
    if (!conf.isEmpty()
        && dirs.kind() == Kind.NODE_DISK
        && requestedNodeBytes > 0
        && requestedNodeBytes < need.bytes()) {
      conf.put(SparkKey.NODE_DISK_REQUEST, Quantities.ofBytes(need.bytes()));
    }
    return job.withConf(conf);
  }

  /**
   * The lines to paste. A volume that the policy provisioned is in the log but not in the job's own
   * conf, where its size alone would stop Spark. So such a volume is written out whole.
   */
  Fix editsFor(SparkJob changed) {
    Fix edits = Fix.between(job, changed);
    String group = Annotations.confKey(Annotations.FS_GROUP);
    Map<String, String> set = new HashMap<>(edits.set());
    for (ConfVolume volume : ConfVolume.of(changed.conf(), Role.EXECUTOR)) {
      if (job.conf().has(group) && set.containsKey(volume.key(ConfVolume.SIZE_LIMIT))) {
        changed
            .conf()
            .under(volume.key(""))
            .forEach((key, value) -> set.put(volume.key(key), value));
        set.put(group, Excerpt.ofWord(job.conf().written(group, "")));
      }
    }
    return new Fix("", set, edits.remove());
  }

  /** What the dir needs, as far as its class can make such a volume. */
  long sizeOf(LocalDirs.Dir dir) {
    long size =
        sizeFor(
            need.bytesForEachDir(), dir.bytes(), dir.volume().storageClass().shown(), dir.ebs());
    return Math.min(size, dir.ebs().map(EbsClass::largestBytes).orElse(size));
  }

  /**
   * Spark would take a driver's claim of the same class and size for a free one, and from 4.2 a
   * larger one too. So the size neither meets a driver's nor falls below it.
   */
  private long sizeFor(long needed, long now, String storageClass, Optional<EbsClass> ebs) {
    long bytes = Math.max(needed, ebs.map(EbsClass::smallestBytes).orElse(0L));
    return job.driver().claimsCreatedBySpark().stream()
        .filter(claim -> claim.storageClass().shown().equals(storageClass))
        .flatMap(claim -> Unknown.orEmpty(claim.size()::bytes).stream())
        .filter(drivers -> drivers == bytes || drivers < now)
        .mapToLong(drivers -> (drivers / Quantities.GIB + 1) * Quantities.GIB)
        .reduce(bytes, Math::max);
  }

  /** A request reserves the room. A limit would not, and would be one more way to be evicted. */
  private SparkJob onNodeDisk() {
    Map<String, String> conf = new HashMap<>();
    for (LocalDirs.Dir dir : dirs.all()) {
      conf.put(
          key(EMPTY_DIR, dir.volume().name(), ConfVolume.MOUNT_PATH), dir.volume().mountPath());
    }
    if (requestedNodeBytes < need.bytes()) {
      conf.put(SparkKey.NODE_DISK_REQUEST, Quantities.ofBytes(need.bytes()));
    }
    return withoutLocalDirs().withConf(conf);
  }

  /** Only for a job whose local dirs are {@code emptyDir}s, which hold nothing that must stay. */
  private Optional<SparkJob> onNewClaim() {
    Policy.Provision provision = context.policy().provision();
    String name =
        !assumptions.storageClass().isEmpty()
            ? assumptions.storageClass()
            : provision == null ? "gp3" : provision.storageClass();
    Optional<EbsClass> ebs = context.state().storageClass(name).value().flatMap(EbsClass::of);
    long size = sizeFor(Math.max(need.bytes(), dirs.bytes()), 0, name, ebs);
    if ((dirs.kind() != Kind.NODE_DISK && dirs.kind() != Kind.MEMORY)
        || size > ebs.map(EbsClass::largestBytes).orElse(size)) {
      return Optional.empty();
    }
    return Optional.of(
        withClaim(
            Map.of(
                ConfVolume.CLAIM_NAME,
                Volume.ON_DEMAND,
                ConfVolume.STORAGE_CLASS,
                name,
                ConfVolume.SIZE_LIMIT,
                Quantities.ofBytes(size))));
  }

  /**
   * The job may write other files under the paths of its local dirs. So the claim takes the first
   * path, and each other one keeps an {@code emptyDir} that is no local dir.
   */
  private SparkJob withClaim(Map<String, String> options) {
    List<String> paths = LocalDirs.pathsOf(job);
    boolean isTaken = job.conf().under(Role.EXECUTOR.key("volumes.")).containsValue("/shuffle");
    String name = Volume.LOCAL_DIR_PREFIX + "1";
    Map<String, String> conf = new HashMap<>();
    options.forEach((suffix, value) -> conf.put(key(ConfVolume.CLAIM, name, suffix), value));
    conf.put(
        key(ConfVolume.CLAIM, name, ConfVolume.MOUNT_PATH),
        !paths.isEmpty() ? paths.get(0) : isTaken ? "/local-shuffle" : "/shuffle");
    for (int i = 1; i < paths.size(); i++) {
      conf.put(key(EMPTY_DIR, "former-local-dir-" + (i + 1), ConfVolume.MOUNT_PATH), paths.get(i));
    }
    return withoutLocalDirs().withConf(conf);
  }

  private static SparkJob reusing(SparkJob job) {
    return Unknown.orElse(job::reusesClaims, false)
        ? job
        : job.withConf(Map.of(SparkKey.OWN_CLAIMS, "true", SparkKey.REUSE_CLAIMS, "true"));
  }

  /** The local dirs stay, for spills. Celeborn needs Kryo for the shuffles of RDDs. */
  private SparkJob onCeleborn() {
    Map<String, String> conf = new HashMap<>();
    conf.put(SparkKey.SHUFFLE_MANAGER, "org.apache.spark.shuffle.celeborn.SparkShuffleManager");
    conf.put("spark.celeborn.master.endpoints", "CELEBORN_MASTER:9097");
    if (job.shuffle().usesJavaSerializer()) {
      conf.put(SparkKey.SERIALIZER, Shuffle.KRYO);
    }
    if (releasesExecutorsOnCeleborn()) {
      conf.put(SparkKey.SHUFFLE_PLUGIN, job.shuffle().remotePlugin());
      conf.put(SparkKey.SHUFFLE_TRACKING, "false");
      conf.put(SparkKey.CELEBORN_FALLBACK, "NEVER");
    }
    if (job.conf().has(SparkKey.SHUFFLE_SERVICE)) {
      conf.put(SparkKey.SHUFFLE_SERVICE, "false");
    }
    return withoutRecoveryPlugin(resized(false)).withConf(conf);
  }

  /** Before 3.5, Spark needs shuffle tracking, which keeps an executor wherever its data is. */
  boolean releasesExecutorsOnCeleborn() {
    return Unknown.orElse(() -> job.isDynamic() && job.versions().areAtLeast(3, 5), false);
  }

  /** Also without the settings that served them. */
  private SparkJob withoutLocalDirs() {
    Set<String> keys = new HashSet<>(Set.of(SparkKey.WAIT_TO_REUSE));
    for (ConfVolume volume : ConfVolume.of(job.conf(), Role.EXECUTOR)) {
      if (volume.name().startsWith(Volume.LOCAL_DIR_PREFIX)) {
        job.conf().under(volume.key("")).keySet().forEach(suffix -> keys.add(volume.key(suffix)));
      }
    }
    return withoutRecoveryPlugin(new Fix("", Map.of(), keys).applyTo(job));
  }

  private static SparkJob withoutRecoveryPlugin(SparkJob job) {
    return Unknown.orElse(job.shuffle()::usesRecoveryPlugin, false)
        ? Fix.remove(SparkKey.SHUFFLE_PLUGIN).applyTo(job)
        : job;
  }

  private static String key(String type, String name, String suffix) {
    return new ConfVolume(Role.EXECUTOR, type, name).key(suffix);
  }
}
