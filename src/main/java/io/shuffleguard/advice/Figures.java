package io.shuffleguard.advice;

import io.shuffleguard.advice.run.Caveat;
import io.shuffleguard.advice.run.Run;
import io.shuffleguard.context.Context;
import io.shuffleguard.document.Quantities;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.Unknown;
import io.shuffleguard.spark.Volume;
import io.shuffleguard.storage.StorageClass;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** All that is worked out from one run, before any choice is made. */
public record Figures(
    LocalDirs dirs,
    DiskUse disk,
    Throughput throughput,
    LossCost loss,
    Allocation allocation,
    long volumeMillis) {

  static Figures of(Run run, SparkJob job, Context context, Assumptions assumptions) {
    LocalDirs dirs = LocalDirs.of(job, context);
    Reuse reuse =
        dirs.claims().isEmpty() || Unknown.orElse(job::reusesClaims, true)
            ? Reuse.of(run, job)
            : Reuse.none(run);
    return new Figures(
        dirs,
        DiskUse.of(run, job, dirs, reuse, assumptions),
        Throughput.of(run, dirs, VolumeSpeed.of(dirs, assumptions)),
        LossCost.of(run),
        Allocation.of(run, job, dirs, reuse),
        reuse.millis());
  }

  /** With what the job's other runs add. */
  Figures given(Set<Caveat> caveats, Throughput busiest) {
    return new Figures(dirs, disk.given(caveats, dirs), busiest, loss, allocation, volumeMillis);
  }

  /** The size for each of the run's own claims, or for a single one if it had none. */
  public long bytesForEachClaim() {
    return Math.max(
        bytesForSpaceOfEachClaim(), VolumeSpeed.bytesToKeep(dirs, throughput.writtenAndRead()));
  }

  /** Whether the claims must be larger than their files, to be fast enough. */
  public boolean isSizedForSpeed() {
    return bytesForEachClaim() > bytesForSpaceOfEachClaim();
  }

  private long bytesForSpaceOfEachClaim() {
    return Math.max(
        disk.recommendedBytesForEachOf(Math.max(1, dirs.claims().size())),
        dirs.ebs().map(StorageClass::minimumGiB).orElse(0) * Quantities.GIB);
  }

  /** What an executor's own claims should hold together. */
  public long bytesForAllClaims() {
    return bytesForEachClaim() * Math.max(1, dirs.claims().size());
  }

  /** The conf that gives the run's own claims that size. */
  public Map<String, String> resizedClaims() {
    Map<String, String> conf = new TreeMap<>();
    dirs.claims().stream()
        .filter(Volume::isOnDemand)
        .forEach(claim -> conf.put(claim.size().name(), Quantities.ofBytes(bytesForEachClaim())));
    return conf;
  }
}
