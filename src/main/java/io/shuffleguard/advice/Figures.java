package io.shuffleguard.advice;

import io.shuffleguard.advice.run.Run;
import io.shuffleguard.context.Context;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.Unknown;

/** All that is worked out from one run, before any choice is made. */
public record Figures(
    LocalDirs dirs,
    DiskUse disk,
    Throughput throughput,
    LossCost loss,
    Allocation allocation,
    long volumeMillis) {

  static Figures of(Run run, SparkJob job, Context context) {
    LocalDirs dirs = LocalDirs.of(job, context);
    Reuse reuse =
        dirs.claims().isEmpty() || Unknown.orElse(job::reusesClaims, true)
            ? Reuse.of(run, job)
            : Reuse.none(run);
    return new Figures(
        dirs,
        DiskUse.of(run, job, dirs, reuse),
        Throughput.of(run, dirs.isRemote()),
        LossCost.of(run, !dirs.claims().isEmpty()),
        Allocation.of(run, job, dirs, reuse),
        reuse.millis());
  }
}
