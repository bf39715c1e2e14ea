package io.shuffleguard.audit.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.audit.Audit;
import io.shuffleguard.audit.Replacement;
import io.shuffleguard.audit.Result;
import io.shuffleguard.judge.Finding;
import io.shuffleguard.policy.Action;
import io.shuffleguard.rules.Rule;
import io.shuffleguard.rules.Rules;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.URLEncoder;
import java.util.List;
import java.util.stream.Stream;

/** SARIF 2.1.0, for code scanning. */
final class SarifReport {
  private SarifReport() {}

  static void write(Audit audit, PrintWriter out) throws IOException {
    ObjectNode root =
        JsonOutput.JSON
            .createObjectNode()
            .put("$schema", "https://json.schemastore.org/sarif-2.1.0.json")
            .put("version", "2.1.0");
    ObjectNode run = root.putArray("runs").addObject().put("columnKind", "utf16CodeUnits");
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
    ObjectNode notRead = rules.addObject().put("id", Result.NOT_READ);
    notRead
        .putObject("shortDescription")
        .put("text", "A job, or a part of its conf, was not read.");
    notRead
        .putObject("help")
        .put(
            "text",
            "What was not read was not checked. Fix: render it, build it or write it out, and audit"
                + " that.");
    ArrayNode notes =
        run.putArray("invocations")
            .addObject()
            .put("executionSuccessful", audit.errors.isEmpty())
            .putArray("toolExecutionNotifications");
    audit.errors.forEach(
        error ->
            locate(entry(notes.addObject(), "error", error.detail()), error.file(), error.line()));
    audit.skips.stream()
        .filter(skip -> !skip.isUnread())
        .forEach(
            skip ->
                locate(
                    entry(notes.addObject(), "note", "Skipped: " + skip.reason()), skip.file(), 0));
    audit.notChecked.forEach(gap -> entry(notes.addObject(), "note", "Not checked: " + gap));
    // Code scanning shows results, and hides notifications.
    Stream<ObjectNode> unread =
        audit.skips.stream()
            .filter(Audit.Skip::isUnread)
            .map(
                skip -> {
                  ObjectNode node =
                      entry(
                          JsonOutput.JSON.createObjectNode().put("ruleId", Result.NOT_READ),
                          "note",
                          "Not read: " + skip.reason());
                  locate(node, skip.file(), skip.line());
                  return node;
                });
    run.set(
        "results",
        JsonOutput.lazily(
            Stream.concat(
                audit.results.stream()
                    .flatMap(
                        result ->
                            result.remarks().stream().map(remark -> result(result, remark, audit))),
                unread)));
    JsonOutput.write(root, out);
  }

  private static ObjectNode result(Result result, Result.Remark remark, Audit audit) {
    Finding finding = remark.finding();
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
    fix(node, finding, audit.replacements.getOrDefault(finding, List.of()));
    // GitHub rejects a result without a file, so an object in a cluster gets a path of its own.
    locate(
            node,
            result.file().isEmpty()
                ? "cluster/%s/%s/%s".formatted(result.namespace(), result.kind(), result.name())
                : remark.file(),
            remark.line())
        .putArray("logicalLocations")
        .addObject()
        .put("fullyQualifiedName", result.title())
        .put("kind", "resource");
    return node;
  }

  private static ObjectNode entry(ObjectNode node, String level, String text) {
    node.put("level", level).putObject("message").put("text", escaped(text));
    return node;
  }

  /** In a SARIF message, brackets make links. */
  private static String escaped(String text) {
    return text.replace("\\", "\\\\").replace("[", "\\[").replace("]", "\\]");
  }

  private static void fix(ObjectNode result, Finding finding, List<Replacement> replacements) {
    if (replacements.isEmpty()) {
      return;
    }
    ObjectNode fix = result.putArray("fixes").addObject();
    fix.putObject("description").put("text", escaped(finding.fix()));
    ObjectNode change = fix.putArray("artifactChanges").addObject();
    change.putObject("artifactLocation").put("uri", uri(replacements.get(0).file()));
    for (Replacement each : replacements) {
      ObjectNode replacement = change.withArrayProperty("replacements").addObject();
      replacement
          .putObject("deletedRegion")
          .put("startLine", each.startLine())
          .put("startColumn", each.startColumn())
          .put("endLine", each.endLine())
          .put("endColumn", each.endColumn());
      replacement.putObject("insertedContent").put("text", each.text());
    }
  }

  private static ObjectNode locate(ObjectNode node, String file, int line) {
    ObjectNode location = node.putArray("locations").addObject();
    ObjectNode physical = location.putObject("physicalLocation");
    physical.putObject("artifactLocation").put("uri", uri(file));
    physical.putObject("region").put("startLine", Math.max(1, line));
    return location;
  }

  private static String uri(String file) {
    String path =
        URLEncoder.encode(file.replaceFirst("^\\./", ""), UTF_8)
            .replace("+", "%20")
            .replace("%2F", "/");
    return path.startsWith("/") ? "file://" + path : path;
  }
}
