package io.shuffleguard.testing;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.stream.Stream;

/** An audit's JSON report, and its exit status. */
public record Audited(int status, JsonNode report) {
  public static Audited of(Object... arguments) {
    Ran ran = Ran.cli("audit", List.of(arguments), "-o", "json");
    assertThat(ran.out()).as(ran.err()).isNotEmpty();
    return new Audited(ran.status(), ran.json());
  }

  /** Each as {@code rule=severity}. */
  public static List<String> findings(JsonNode part) {
    return part.findValues("findings").stream()
        .flatMap(JsonNode::valueStream)
        .map(finding -> finding.path("rule").asText() + "=" + finding.path("severity").asText())
        .toList();
  }

  public List<String> findings() {
    return findings(report);
  }

  /**
   * Everything that it says, in short: its jobs, refusals, errors with their lines, and what it
   * skipped or did not read.
   */
  public String gist() {
    return Stream.of(
            Stream.of("jobs=" + report.path("results").size()),
            findings().stream()
                .filter(finding -> finding.endsWith("=deny") || finding.startsWith("not-read"))
                .map(
                    finding ->
                        finding
                            .replace("dra-block-storage-at-scale=deny", "unsafe")
                            .replaceAll("=.*", "")),
            report.path("errors").valueStream().map(error -> "error:" + error.path("line")),
            report
                .path("skipped")
                .valueStream()
                .map(skip -> skip.path("unread").asBoolean() ? "unread" : "skipped"))
        .flatMap(part -> part)
        .collect(joining(" "));
  }
}
