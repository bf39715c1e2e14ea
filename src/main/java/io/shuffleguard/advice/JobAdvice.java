package io.shuffleguard.advice;

import io.shuffleguard.advice.run.Caveat;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** The runs of one application name, with the advice for the one that needed most disk. */
public record JobAdvice(
    String name,
    List<RunSummary> runs,
    RunAdvice largest,
    Recommendation recommendation,
    Assumptions assumptions) {
  /** What all the runs spent, in dollars, on things that other storage could save. */
  public record Gain(double unusedVolumes, double repeatedTasks, double idleExecutors) {
    public double total() {
      return unusedVolumes + repeatedTasks + idleExecutors;
    }
  }

  /** The part of each executor's claims that even the largest run had no need for. */
  public long unusedBytes(RunSummary run) {
    return largest.run().caveats().contains(Caveat.NO_TASKS)
        ? 0
        : Math.max(0, run.claimBytes() - largest.figures().bytesForAllClaims());
  }

  /** Whether the advice may be for a conf that the job no longer has. */
  public boolean hasOtherDirsNow() {
    RunSummary latest = Collections.max(runs, Comparator.comparingLong(RunSummary::start));
    return !latest.localDirs().equals(largest.run().localDirs());
  }

  public double unusedDollars(RunSummary run) {
    return assumptions.volumeDollars(unusedBytes(run), run.volumeMillis());
  }

  public Gain gain() {
    return new Gain(
        runs.stream().mapToDouble(this::unusedDollars).sum(),
        assumptions.coreDollars(runs.stream().mapToLong(RunSummary::repeatedTaskMillis).sum()),
        assumptions.coreDollars(runs.stream().mapToLong(RunSummary::idleCoreMillis).sum()));
  }
}
