package io.shuffleguard.advice;

import io.shuffleguard.document.BadInput;
import java.util.List;

/**
 * The result of {@code advise}.
 *
 * @param jobs the one that is closest to running out of disk first
 * @param skipped files in folders that are not event logs
 */
public record Advice(
    List<JobAdvice> jobs, List<BadInput> errors, List<String> skipped, Assumptions assumptions) {
  /** With only the jobs of this name, or of this namespace and name. */
  public Advice only(String name) {
    return new Advice(
        jobs.stream()
            .filter(job -> job.key().name().equals(name) || job.key().title().equals(name))
            .toList(),
        errors,
        skipped,
        assumptions);
  }
}
