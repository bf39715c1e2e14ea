package io.shuffleguard.diagnose;

import io.shuffleguard.document.Printable;
import java.util.List;
import java.util.Optional;

/** Reads Shuffleguard's Events on the driver, which outlive a driver that spark-submit deletes. */
final class RefusedByShuffleguard implements Cause {
  @Override
  public Optional<Problem> find(Job job) {
    return job.driver()
        .map(job.namespace()::events)
        .orElseGet(() -> job.namespace().events("pod/" + job.name()))
        .filter(Event::isOurRefusal)
        .map(Event::evidence)
        .filter(refusal -> stillHolds(refusal, job))
        .findFirst()
        .map(RefusedByShuffleguard::problem);
  }

  /** A notebook's pod lives on, and may since have started a session with a better conf. */
  private static boolean stillHolds(Evidence refusal, Job job) {
    boolean isRunning = job.driver().isPresent() && !job.hasFailed();
    return !(isRunning && job.isOlder(refusal.time(), Job.LONG))
        && job.executors().stream().noneMatch(pod -> pod.created().isAfter(refusal.time()));
  }

  /** The judge has already taken credentials out of its own words. */
  private static Problem problem(Evidence refusal) {
    String[] parts = Printable.clip(refusal.text(), 1_500).split(" Fix: ", 2);
    return new Problem(
        "refused",
        "Shuffleguard refused the job or its executors.",
        List.of(refusal.saying(parts[0])),
        parts.length > 1 ? Problem.capitalised(parts[1]) : "See the rule.",
        List.of(),
        Message.OUR_RULE.find(refusal.text()).orElse(""),
        true);
  }
}
