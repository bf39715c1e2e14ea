package io.shuffleguard.admission;

import static java.util.stream.Collectors.joining;

import io.shuffleguard.cluster.events.PodEvent;
import io.shuffleguard.document.Excerpt;
import io.shuffleguard.document.Printable;
import io.shuffleguard.judge.Finding;
import io.shuffleguard.judge.Verdict;
import io.shuffleguard.policy.Mode;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.Workload;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Puts a verdict into words: for the answer, the log and the driver pod's Events. */
record Report(Review review, Scope scope, Workload workload, Verdict verdict) {

  Outcome outcome() {
    boolean refuses = scope.mode() == Mode.ENFORCE && verdict.refuses();
    boolean isSilent = scope.mode() == Mode.AUDIT;
    Map<String, String> summary = summary();
    return new Outcome(
        new Answer(
            refuses ? Answer.refusal(verdict.findings()) : "",
            isSilent ? List.of() : warnings(scope.notices(), refuses),
            new byte[0],
            summary),
        verdict.findings(),
        isSilent ? List.of() : events().of(verdict),
        workload instanceof SparkJob || refuses ? logLine(summary) : Map.of(),
        List.of(),
        true);
  }

  /**
   * For an executor that another webhook has changed since it was reported and counted.
   *
   * @param earlier the injections that it had then
   */
  Outcome repeated(List<String> earlier) {
    List<String> withdrawn = new ArrayList<>(earlier);
    withdrawn.removeAll(EditRecord.ids(review.object()));
    List<PodEvent> events = new ArrayList<>(events().ofWithdrawal(withdrawn));
    events.addAll(events().of(verdict));
    return Outcome.of(Answer.warning(warnings(List.of(), false)), events);
  }

  private JobEvents events() {
    return new JobEvents(review, scope.mode(), workload, scope.context());
  }

  private List<String> warnings(List<String> notices, boolean refuses) {
    List<String> warnings = new ArrayList<>(notices);
    for (Finding finding : verdict.findings()) {
      if (!refuses || !finding.refuses()) {
        warnings.addAll(Answer.warningsOf(finding));
      }
    }
    return warnings;
  }

  private Map<String, String> summary() {
    List<String> injections =
        Stream.concat(EditRecord.ids(review.object()).stream(), verdict.injections().stream())
            .distinct()
            .toList();
    Map<String, String> summary = new LinkedHashMap<>();
    summary.put("verdict", verdict.outcome());
    if (!verdict.findings().isEmpty()) {
      summary.put(
          "findings",
          verdict.findings().stream()
              .map(finding -> finding.rule() + "=" + finding.severity())
              .collect(joining(",")));
    }
    if (!injections.isEmpty()) {
      summary.put("changes", Printable.line(String.join(",", injections)));
    }
    return summary;
  }

  private Map<String, String> logLine(Map<String, String> summary) {
    Map<String, String> fields = new HashMap<>(summary);
    fields.put("uid", review.uid());
    fields.put("kind", review.kind());
    fields.put("namespace", workload.id().namespace());
    fields.put("name", workload.id().name());
    fields.put("app", Excerpt.ofPhrase(workload.id().appName()));
    fields.put("mode", scope.mode().toString());
    fields.put("policy", scope.context().policy().name());
    fields.put("dryRun", String.valueOf(review.isDryRun()));
    fields.replaceAll((key, value) -> Printable.line(Printable.clip(value, 1024)));
    return fields;
  }
}
