package io.shuffleguard.judge;

import io.shuffleguard.rules.Fix;
import io.shuffleguard.spark.SparkJob;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * Applies one fix at a time and judges the job again, because a fix can uncover the next finding.
 *
 * @param job with the fixes applied
 * @param applied the findings that were fixed, in that order, each with the fix that it got
 * @param left the findings of the fixed job
 */
public record FixLoop(SparkJob job, List<Finding> applied, List<Finding> left) {
  private static final int MAX_STEPS = 30;

  /**
   * Fixes the gravest findings first.
   *
   * @param fixFor gives the edits to make for a finding of that job, or none to leave it
   */
  public static FixLoop run(
      SparkJob start,
      Function<SparkJob, List<Finding>> judge,
      BiFunction<Finding, SparkJob, Optional<Fix>> fixFor) {
    List<Finding> applied = new ArrayList<>();
    SparkJob job = start;
    while (true) {
      SparkJob current = job;
      List<Finding> findings = judge.apply(current);
      Optional<Finding> next =
          findings.stream()
              .filter(finding -> finding.severity() != Finding.Severity.UNKNOWN)
              .filter(finding -> finding.remedy().hasEdits())
              .sorted(Comparator.comparing(Finding::severity))
              .flatMap(finding -> fixFor.apply(finding, current).map(finding::fixedBy).stream())
              .filter(finding -> !applied.contains(finding))
              .findFirst();
      if (next.isEmpty() || applied.size() == MAX_STEPS) {
        return new FixLoop(current, applied, findings);
      }
      applied.add(next.get());
      job = next.get().remedy().applyTo(current);
    }
  }
}
