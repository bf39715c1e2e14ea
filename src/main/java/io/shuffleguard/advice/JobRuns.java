package io.shuffleguard.advice;

import io.shuffleguard.advice.run.Caveat;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;

/** Gathers the runs of one job. Only the largest is kept whole. */
final class JobRuns {
  private static final Comparator<RunSummary> BY_SIZE =
      Comparator.comparingLong(RunSummary::upperBoundBytes)
          .thenComparing(run -> !run.caveats().contains(Caveat.NO_TASKS))
          .thenComparing(run -> run.caveats().stream().noneMatch(Caveat::weakensTheBound));

  private final Map<String, RunSummary> runs = new LinkedHashMap<>();
  private final String name;
  private RunAdvice largest;

  JobRuns(String name, RunAdvice first) {
    this.name = name;
    largest = first;
  }

  /** A folder may hold several copies of a log, some from before the run had ended. */
  void add(RunAdvice advice) {
    RunSummary run = advice.run();
    runs.merge(
        run.appId().isEmpty() ? run.log() : run.appId() + " " + run.start(),
        run,
        BinaryOperator.maxBy(BY_SIZE.thenComparingLong(RunSummary::millis)));
    if (BY_SIZE.compare(run, largest.run()) > 0) {
      largest = advice;
    }
  }

  JobAdvice advice(Assumptions assumptions) {
    List<RunSummary> all = List.copyOf(runs.values());
    int reached = all.stream().mapToInt(RunSummary::peakExecutors).max().orElse(0);
    RunAdvice advice = largest.among(all);
    return new JobAdvice(
        name, all, advice, Chooser.recommend(advice, reached, assumptions), assumptions);
  }
}
