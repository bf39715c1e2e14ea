package io.shuffleguard.advice;

import io.shuffleguard.advice.run.Caveat;
import io.shuffleguard.advice.run.Executor;
import io.shuffleguard.advice.run.Run;
import io.shuffleguard.document.Quantities;
import io.shuffleguard.eventlog.Event;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.Unknown;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * How much disk the executors of a run used.
 *
 * @param withoutShuffleBytes the upper bound for spills and cached blocks alone
 * @param filledBytes the size of the volumes or of the limit that the run filled; otherwise 0
 * @param keptBytes the least to recommend, if the log may show only a part of the use; otherwise 0
 */
public record DiskUse(
    List<OfExecutor> executors,
    long withoutShuffleBytes,
    long filledBytes,
    long keptBytes,
    int headroomPercent,
    Timeline estimate,
    Timeline bound) {
  /** For jars, logs, index files and the file system itself. */
  public static final long RESERVE = Quantities.GIB;

  public record OfExecutor(
      String id,
      long shuffleBytesWritten,
      long shuffleBytesRead,
      long diskBytesSpilled,
      long peakCachedBytes,
      long estimatedPeakBytes,
      long upperBoundBytes) {}

  static DiskUse of(Run run, SparkJob job, LocalDirs dirs, Reuse reuse, Assumptions assumptions) {
    // Spark's recovery plugin turns off the clean-up at an executor's exit.
    boolean keepsFiles = Unknown.orElse(() -> job.shuffle().usesRecoveryPlugin(), false);
    Map<Executor, DiskCurves.Leftovers> left = new HashMap<>();
    List<OfExecutor> executors = new ArrayList<>();
    Timeline estimate = new Timeline(run);
    Timeline bound = new Timeline(run);
    long withoutShuffle = 0;
    for (Executor executor : run.executors()) {
      DiskCurves curves =
          DiskCurves.of(
              run,
              executor,
              left.getOrDefault(reuse.predecessors().get(executor), DiskCurves.Leftovers.NONE),
              dirs.kind() == LocalDirs.Kind.REMOTE);
      boolean cleanedUp =
          !keepsFiles && executor.departure().equals(Optional.of(Event.Departure.RELEASED));
      if (!dirs.claims().isEmpty() && !cleanedUp) {
        left.put(executor, curves.leftAt(executor.removed()));
      }
      estimate.add(executor, curves.estimate());
      bound.add(executor, curves.bound());
      withoutShuffle = Math.max(withoutShuffle, curves.withoutShuffle().peak());
      executors.add(figures(executor, curves));
    }
    boolean isFull = run.caveats().contains(Caveat.DISK_FULL);
    long filled = isFull ? Math.max(dirs.claimBytes(), run.evictedAtBytes()) : 0;
    long kept = isFull && filled == 0 ? assumptions.nodeDiskBytes() : 0;
    return new DiskUse(
            executors, withoutShuffle, filled, kept, assumptions.headroomPercent(), estimate, bound)
        .given(run.caveats(), dirs);
  }

  /** No volume is made smaller where the log may show only a part of its use. */
  DiskUse given(Set<Caveat> caveats, LocalDirs dirs) {
    long claims = caveats.stream().anyMatch(Caveat::weakensTheBound) ? dirs.claimBytes() : 0;
    long kept = Math.max(keptBytes, claims);
    return new DiskUse(
        executors, withoutShuffleBytes, filledBytes, kept, headroomPercent, estimate, bound);
  }

  private static OfExecutor figures(Executor executor, DiskCurves curves) {
    Curve.Builder cached = new Curve.Builder();
    executor.blockChanges().forEach(change -> cached.step(change.time(), change.bytes()));
    return new OfExecutor(
        executor.id(),
        executor.bytes().written(),
        executor.bytes().read(),
        executor.bytes().spilled(),
        cached.build().peak(),
        curves.estimate().peak(),
        curves.bound().peak());
  }

  public long estimatedPeakBytes() {
    return executors.stream().mapToLong(OfExecutor::estimatedPeakBytes).max().orElse(0);
  }

  public long upperBoundBytes() {
    return executors.stream().mapToLong(OfExecutor::upperBoundBytes).reduce(filledBytes, Math::max);
  }

  public long recommendedBytes() {
    return Math.max(keptBytes, sizeFor(upperBoundBytes()));
  }

  /**
   * Spark spreads files over its local dirs by their names, so one may get all the large spills.
   */
  public long recommendedBytesForEachOf(int volumes) {
    long share = Math.min(upperBoundBytes(), upperBoundBytes() / volumes + withoutShuffleBytes);
    return Math.max(keptBytes / volumes, sizeFor(share));
  }

  public long withHeadroom(long bytes) {
    return (long) Math.ceil(bytes * (1 + headroomPercent / 100.0));
  }

  /** In whole GiB. */
  public long sizeFor(long bytes) {
    return (long)
        (Math.ceil(((double) withHeadroom(bytes) + RESERVE) / Quantities.GIB) * Quantities.GIB);
  }
}
