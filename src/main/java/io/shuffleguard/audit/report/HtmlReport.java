package io.shuffleguard.audit.report;

import io.shuffleguard.audit.Audit;
import io.shuffleguard.audit.Result;
import io.shuffleguard.judge.Finding;
import io.shuffleguard.judge.Finding.Severity;
import io.shuffleguard.policy.Action;
import io.shuffleguard.rules.Rule;
import io.shuffleguard.rules.Rules;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** One page that needs nothing else, for the meeting that decides where to enforce. */
final class HtmlReport {
  private static final Set<String> REFUSING =
      Rules.catalogue().stream()
          .filter(rule -> rule.action() != Action.WARN)
          .map(Rule.About::id)
          .collect(Collectors.toSet());

  private enum Readiness {
    NOT_YET("deny", "Not yet"),
    CHECK("unknown", "Check first"),
    SAFE("allow", "Safe to enforce");

    final String style;
    final String label;

    Readiness(String style, String label) {
      this.style = style;
      this.label = label;
    }
  }

  private final Html html;

  HtmlReport(PrintWriter out) {
    this.html = new Html(out);
  }

  void write(Audit audit) throws IOException {
    html.add(
        "<!doctype html><html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\""
            + " content=\"width=device-width\">");
    html.add(
        "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src"
            + " 'unsafe-inline'; script-src 'unsafe-inline'\"><title>Shuffleguard audit</title>");
    html.include("style", "/report/report.css");
    html.add(
        "</head><body><main><h1>Shuffleguard audit</h1><p class=\"muted\">What enforcement would"
            + " do, as of {}. Nothing was changed.</p>",
        LocalDate.now(ZoneOffset.UTC));
    Map<String, List<Result>> namespaces = audit.byNamespace();
    tiles(audit, namespaces);
    html.add("<div class=\"pair\">");
    namespaces(audit, namespaces);
    rules(audit);
    html.add("</div>");
    new HtmlVolumes(html).write(audit);
    gaps(audit);
    jobs(audit);
    html.add("</main>");
    html.include("script", "/report/report.js");
    html.add("</body></html>");
  }

  private void tiles(Audit audit, Map<String, List<Result>> namespaces) {
    String tile = "<div class=\"tile\"><b class=\"{}\">{}</b>{}</div>";
    html.add("<div class=\"tiles\">");
    html.add(
        tile,
        "",
        namespaces.values().stream().filter(results -> readiness(results) == Readiness.SAFE).count()
            + " of "
            + namespaces.size(),
        "namespaces are safe to enforce today");
    html.add(
        tile,
        audit.count(Severity.DENY) > 0 ? "deny" : "",
        audit.count(Severity.DENY),
        "of %,d jobs would be refused".formatted(audit.results.size()));
    html.add(
        tile,
        "",
        audit.results.stream()
            .filter(result -> !result.verdict().refuses() && !result.verdict().changes().isEmpty())
            .count(),
        "would be repaired and admitted");
    if (audit.leaks != null) {
      html.add(
          tile,
          audit.leaks.all().isEmpty() ? "" : "warn",
          "$%,.2f".formatted(audit.leaks.monthlyCost()),
          "a month for leaked volumes");
    }
    if (audit.hasErrors()) {
      html.add(tile, "deny", audit.errors.size(), "inputs could not be read");
    }
    html.add("</div>");
  }

  private static Readiness readiness(List<Result> results) {
    List<Finding> findings =
        results.stream().flatMap(result -> result.verdict().findings().stream()).toList();
    if (findings.stream().anyMatch(Finding::refuses)) {
      return Readiness.NOT_YET;
    }
    return findings.stream()
            .anyMatch(
                finding ->
                    finding.severity() == Severity.UNKNOWN && REFUSING.contains(finding.rule()))
        ? Readiness.CHECK
        : Readiness.SAFE;
  }

  private void namespaces(Audit audit, Map<String, List<Result>> namespaces) {
    html.add(
        "<section id=\"namespaces\"><h2>Namespaces</h2><table><tr><th>Namespace<th>Mode now<th"
            + " class=\"n\">Jobs<th class=\"n\">Refused<th>Verdict");
    for (Readiness group : Readiness.values()) {
      namespaces.forEach(
          (name, results) -> {
            if (readiness(results) == group) {
              html.add(
                  "<tr><td><a href=\"#jobs\" data-filter=\"{}\">{}</a><td class=\"muted\">{}<td"
                      + " class=\"n\">{}<td class=\"n\">{}<td><span class=\"pill {}\">{}</span>",
                  name,
                  name,
                  audit.modes.getOrDefault(name, "no label"),
                  results.size(),
                  results.stream().filter(result -> result.has(Severity.DENY)).count(),
                  group.style,
                  group.label);
            }
          });
    }
    html.add(
        "</table><p class=\"muted\">Check first: a rule that can refuse could not be"
            + " decided.</p></section>");
  }

  private void rules(Audit audit) {
    record Key(Severity severity, String rule) {}
    Map<Key, Long> counts =
        audit.results.stream()
            .flatMap(result -> result.verdict().findings().stream())
            .collect(
                Collectors.groupingBy(
                    finding -> new Key(finding.severity(), finding.rule()), Collectors.counting()));
    long most = counts.values().stream().max(Long::compare).orElse(1L);
    html.add(
        "<section id=\"rules\"><h2>Findings by rule</h2><table><tr><th>Rule<th>Outcome<th"
            + " class=\"n\">Jobs<th>");
    counts.entrySet().stream()
        .sorted(
            Comparator.comparing((Map.Entry<Key, Long> entry) -> entry.getKey().severity())
                .thenComparing(entry -> -entry.getValue())
                .thenComparing(entry -> entry.getKey().rule()))
        .forEach(
            entry ->
                html.add(
                    "<tr><td><a href=\"#jobs\" data-filter=\"{}\">{}</a><td class=\"{}\">{}<td"
                        + " class=\"n\">{}<td class=\"track\"><div class=\"bar {}\""
                        + " style=\"width:{}%\"></div>",
                    entry.getKey().rule(),
                    entry.getKey().rule(),
                    entry.getKey().severity(),
                    entry.getKey().severity(),
                    entry.getValue(),
                    entry.getKey().severity(),
                    Math.max(2, 100 * entry.getValue() / most)));
    html.add(
        "</table><p class=\"muted\">{}</p></section>",
        counts.isEmpty() ? "No rule fired." : "Findings are those left after the repairs.");
  }

  private void gaps(Audit audit) {
    html.add("<section id=\"gaps\"><h2>Not checked</h2><ul>");
    audit.errors.forEach(error -> html.add("<li class=\"deny\">{}", error.getMessage()));
    audit.skips.forEach(skip -> html.add("<li>{}: {}", skip.file(), skip.reason()));
    audit.notChecked.forEach(gap -> html.add("<li>{}", gap));
    html.add("</ul></section>");
  }

  private void jobs(Audit audit) {
    html.add(
        """
        <section id="jobs"><h2>Jobs</h2><div class="controls">
        <input id="filter" type="search" placeholder="Filter by name, namespace, rule or file" aria-label="Filter">
        <select id="outcome" aria-label="Outcome"><option value="">All outcomes<option value="deny">Refused
        <option value="warn">Warned<option value="unknown">Not fully checked<option value="allow">Clean</select>
        <span id="shown" class="muted" aria-live="polite"></span></div>\
        """);
    audit.results.stream()
        .sorted(
            Comparator.comparing(
                result -> worst(result).orElse(null),
                Comparator.nullsLast(Comparator.<Severity>naturalOrder())))
        .forEach(
            result -> {
              String outcome = worst(result).map(Severity::toString).orElse("allow");
              html.add(
                  "<details class=\"job\" data-outcome=\"{}\"{}><summary><span class=\"pill"
                      + " {}\">{}</span><b>{}</b><span class=\"muted\">{}</span></summary>",
                  outcome,
                  result.verdict().refuses() ? " open" : "",
                  outcome,
                  outcome,
                  result.title(),
                  result.place());
              result
                  .verdict()
                  .findings()
                  .forEach(
                      finding ->
                          html.add(
                              "<p><code class=\"{}\">{}</code> {}<br><span"
                                  + " class=\"muted\">Fix:</span> {}</p>",
                              finding.severity(),
                              finding.rule(),
                              finding.message(),
                              finding.fix()));
              html.add(
                  "<p class=\"muted\">{}</p></details>",
                  result.verdict().changes().isEmpty()
                      ? "Nothing to inject."
                      : "Would inject: " + String.join(", ", result.verdict().injections()));
            });
    html.add("</section>");
  }

  private static Optional<Severity> worst(Result result) {
    return result.verdict().findings().stream()
        .map(Finding::severity)
        .min(Comparator.naturalOrder());
  }
}
