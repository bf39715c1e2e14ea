package io.shuffleguard.audit.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.audit.Audit;
import io.shuffleguard.audit.Result;
import io.shuffleguard.judge.Finding;
import io.shuffleguard.policy.Action;
import io.shuffleguard.rules.Rule;
import io.shuffleguard.rules.Rules;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.URLEncoder;

/** SARIF 2.1.0, for code scanning. */
final class SarifReport {
  private SarifReport() {}

  static void write(Audit audit, PrintWriter out) throws IOException {
    ObjectNode root =
        JsonOutput.JSON
            .createObjectNode()
            .put("$schema", "https://json.schemastore.org/sarif-2.1.0.json")
            .put("version", "2.1.0");
    ObjectNode run = root.putArray("runs").addObject();
    ArrayNode rules =
        run.putObject("tool").putObject("driver").put("name", "Shuffleguard").putArray("rules");
    for (Rule.About about : Rules.catalogue()) {
      ObjectNode rule = rules.addObject().put("id", about.id());
      rule.putObject("shortDescription").put("text", about.fires());
      rule.putObject("fullDescription").put("text", about.why());
      rule.putObject("help")
          .put("text", about.why() + " Fix: " + about.fix())
          .put("markdown", about.why() + "\n\n**Fix:** " + about.fix());
      rule.putObject("defaultConfiguration")
          .put("level", about.action() == Action.DENY ? "error" : "warning");
    }
    ArrayNode notes =
        run.putArray("invocations")
            .addObject()
            .put("executionSuccessful", audit.errors.isEmpty())
            .putArray("toolExecutionNotifications");
    audit.errors.forEach(
        error ->
            locate(entry(notes.addObject(), "error", error.detail()), error.file(), error.line()));
    audit.skips.forEach(
        skip ->
            locate(entry(notes.addObject(), "note", "Skipped: " + skip.reason()), skip.file(), 0));
    audit.notChecked.forEach(gap -> entry(notes.addObject(), "note", "Not checked: " + gap));
    run.set(
        "results",
        JsonOutput.lazily(
            audit.results.stream()
                .flatMap(
                    result ->
                        result.verdict().findings().stream()
                            .map(finding -> result(result, finding)))));
    JsonOutput.write(root, out);
  }

  private static ObjectNode result(Result result, Finding finding) {
    String level =
        switch (finding.severity()) {
          case DENY -> "error";
          case WARN -> "warning";
          case UNKNOWN -> "note";
        };
    ObjectNode node =
        entry(
            JsonOutput.JSON.createObjectNode().put("ruleId", finding.rule()),
            level,
            result.title() + ": " + finding.advice());
    locate(node, result.file(), result.line())
        .putArray("logicalLocations")
        .addObject()
        .put("fullyQualifiedName", result.title())
        .put("kind", "resource");
    return node;
  }

  /** In a SARIF message, brackets make links. */
  private static ObjectNode entry(ObjectNode node, String level, String text) {
    node.put("level", level)
        .putObject("message")
        .put("text", text.replace("\\", "\\\\").replace("[", "\\[").replace("]", "\\]"));
    return node;
  }

  private static ObjectNode locate(ObjectNode node, String file, int line) {
    ObjectNode location = node.putArray("locations").addObject();
    if (!file.isEmpty()) {
      ObjectNode physical = location.putObject("physicalLocation");
      String path =
          URLEncoder.encode(file.replaceFirst("^\\./", ""), UTF_8)
              .replace("+", "%20")
              .replace("%2F", "/");
      physical
          .putObject("artifactLocation")
          .put("uri", path.startsWith("/") ? "file://" + path : path);
      physical.putObject("region").put("startLine", Math.max(1, line));
    }
    return location;
  }
}
