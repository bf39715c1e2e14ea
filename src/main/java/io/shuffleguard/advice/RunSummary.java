package io.shuffleguard.advice;

import io.shuffleguard.advice.run.Caveat;
import io.shuffleguard.advice.run.Run;
import io.shuffleguard.eventlog.Event;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.Volume;
import java.util.List;
import java.util.Set;

/**
 * What is kept of every run of a job.
 *
 * @param claimBytes the size of each executor's own claims together
 * @param volumeMillis how long those existed, added up over the executors
 */
public record RunSummary(
    String log,
    String appId,
    String sparkVersion,
    long start,
    long millis,
    Event.Bytes bytes,
    long estimatedPeakBytes,
    long upperBoundBytes,
    long claimBytes,
    long volumeMillis,
    long repeatedTaskMillis,
    long idleCoreMillis,
    int peakExecutors,
    Throughput throughput,
    List<Volume> localDirs,
    Set<Caveat> caveats) {

  static RunSummary of(String log, Run run, SparkJob job, Figures figures, Set<Caveat> caveats) {
    return new RunSummary(
        log,
        run.id(),
        run.sparkVersion(),
        run.start(),
        run.millis(),
        run.bytes(),
        figures.disk().estimatedPeakBytes(),
        figures.disk().upperBoundBytes(),
        figures.dirs().claimBytes(),
        figures.volumeMillis(),
        figures.loss().repeatedTaskMillis(),
        figures.allocation().idleWithShuffleCoreMillis(),
        figures.allocation().peakExecutors(),
        figures.throughput(),
        job.executor().localDirs(),
        caveats);
  }
}
