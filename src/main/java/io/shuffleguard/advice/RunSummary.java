package io.shuffleguard.advice;

import io.shuffleguard.advice.run.Caveat;
import io.shuffleguard.advice.run.Run;
import io.shuffleguard.document.Excerpt;
import io.shuffleguard.eventlog.Event;
import java.util.Set;

/**
 * What is kept of every run of a job.
 *
 * @param appName empty if the log does not give it
 * @param withoutShuffleBytes the upper bound for spills and cached blocks alone
 * @param volumeMillis how long the executors' own claims existed, added up
 */
public record RunSummary(
    String log,
    String appName,
    String appId,
    String sparkVersion,
    long start,
    long millis,
    Event.Bytes bytes,
    long estimatedPeakBytes,
    long upperBoundBytes,
    long withoutShuffleBytes,
    long volumeMillis,
    long repeatedTaskMillis,
    long idleCoreMillis,
    Throughput throughput,
    LocalDirs dirs,
    Set<Caveat> caveats) {

  static RunSummary of(String log, Run run, Figures figures, Set<Caveat> caveats) {
    return new RunSummary(
        log,
        Excerpt.ofPhrase(run.name()),
        run.id(),
        run.sparkVersion(),
        run.start(),
        run.millis(),
        run.bytes(),
        figures.disk().estimatedPeakBytes(),
        figures.disk().upperBoundBytes(),
        figures.disk().withoutShuffleBytes(),
        figures.volumeMillis(),
        figures.loss().repeatedTaskMillis(),
        figures.allocation().idleWithShuffleCoreMillis(),
        figures.throughput(),
        figures.dirs(),
        caveats);
  }

  /** Whether its log is shown to hold all that the run needed. */
  public boolean isWhole() {
    return caveats.stream().noneMatch(Caveat::weakensTheBound);
  }

  /** Spark must then have deleted shuffles on the way, as it does in a job that runs for days. */
  public boolean boundExceedsDisk() {
    return dirs.bytes() > 0 && upperBoundBytes > dirs.bytes();
  }

  boolean hasConf() {
    return !caveats.contains(Caveat.CONF_MISSING);
  }
}
