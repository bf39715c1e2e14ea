package io.shuffleguard.advice.report;

import static java.util.stream.Collectors.joining;

import io.shuffleguard.advice.JobAdvice;
import io.shuffleguard.advice.RunSummary;
import io.shuffleguard.advice.run.Caveat;
import java.util.Comparator;
import java.util.List;

/** Which runs were read, and what makes their figures less certain. */
final class RunSection {
  private RunSection() {}

  static Section of(JobAdvice job) {
    RunSummary run = job.largest().run();
    Section section = new Section(job.runs().size() == 1 ? "The run" : "The runs");
    if (job.runs().size() > 1) {
      section
          .say(
              "The advice is for the largest of these %,d runs, and only its conf is judged. The"
                  + " throughput is that of the busiest run.",
              job.runs().size())
          .table(
              List.of("Application id", "Took", "Shuffle written", "Disk, at most", "Caveats"),
              job.runs().stream()
                  .sorted(Comparator.comparingLong(RunSummary::upperBoundBytes).reversed())
                  .map(
                      each ->
                          List.of(
                              each.appId(),
                              Units.time(each.millis()),
                              Units.bytes(each.bytes().written()),
                              Units.bytes(each.upperBoundBytes()),
                              each.caveats().stream().map(Caveat::id).collect(joining(", "))))
                  .toList(),
              10);
    }
    section.say(
        "%s covers %s on %s, with %s. Its tasks wrote %s of shuffle data and spilled %s.",
        run.log(),
        Units.time(run.millis()),
        run.sparkVersion().isEmpty()
            ? "an unknown version of Spark"
            : "Spark " + run.sparkVersion(),
        Units.count(job.largest().figures().allocation().executors(), "executor"),
        Units.bytes(run.bytes().written()),
        Units.bytes(run.bytes().spilled()));
    job.largest().caveats().forEach(caveat -> section.say("Note: %s", caveat.sentence()));
    return section;
  }
}
