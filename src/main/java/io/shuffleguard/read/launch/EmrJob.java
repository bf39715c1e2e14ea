package io.shuffleguard.read.launch;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.document.BadInput;
import io.shuffleguard.document.Documents;
import io.shuffleguard.document.Field;
import io.shuffleguard.document.Nodes;
import io.shuffleguard.read.file.Found;
import io.shuffleguard.read.resource.JobDraft;
import io.shuffleguard.read.resource.Workloads;
import io.shuffleguard.read.shell.ShellWords;
import io.shuffleguard.spark.SparkJob;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * An EMR on EKS job: a {@code start-job-run} request, a job template, or a {@code JobRun} resource.
 */
public final class EmrJob {
  public static final String KIND = "StartJobRun";

  private EmrJob() {}

  public static Optional<Found> ofDocument(Field document) {
    JsonNode root = document.node();
    if (root.path("kind").asText().equals("JobRun")
        && Workloads.group(root).equals("emrcontainers.services.k8s.aws")) {
      return Optional.of(
          Found.of(
              document.file(),
              document.line(),
              "JobRun",
              read(
                  document,
                  root.path("spec"),
                  Nodes.text(root.path("metadata").path("name"), ""))));
    }
    boolean isTemplate = root.has("jobTemplateData");
    JsonNode request = isTemplate ? root.path("jobTemplateData") : root;
    // EMR Serverless has a jobDriver too, with other children.
    boolean isJob =
        request.path("jobDriver").has("sparkSubmitJobDriver")
            || request.path("jobDriver").has("sparkSqlJobDriver");
    return isJob
        ? Optional.of(
            Found.of(
                document.file(),
                document.line(),
                isTemplate ? "JobTemplate" : KIND,
                read(document, request, Nodes.text(root.path("name"), ""))))
        : Optional.empty();
  }

  /** The arguments of {@code aws emr-containers start-job-run}. */
  public static Optional<SparkJob> ofCommand(String file, int line, List<String> words) {
    Map<String, String> options = new HashMap<>();
    for (int i = 0; i < words.size(); i++) {
      String[] parts = words.get(i).split("=", 2);
      if (parts[0].startsWith("--")) {
        options.put(
            parts[0], parts.length == 2 ? parts[1] : i + 1 < words.size() ? words.get(i + 1) : "");
      }
    }
    ObjectNode request =
        JsonNodeFactory.instance
            .objectNode()
            .put("releaseLabel", options.get("--release-label"))
            .put("jobDriver", options.get("--job-driver"))
            .put("configurationOverrides", options.get("--configuration-overrides"));
    return options.containsKey("--job-driver")
        ? Optional.of(
            read(new Field(file, line, "", request), request, options.getOrDefault("--name", "")))
        : Optional.empty();
  }

  private static SparkJob read(Field at, JsonNode request, String name) {
    JobDraft job = new JobDraft();
    job.version(Nodes.text(request.path("releaseLabel"), ""));
    for (JsonNode classification :
        Nodes.items(
            child(embedded(request, "configurationOverrides", job), "applicationConfiguration"))) {
      if (child(classification, "classification").asText().equals("spark-defaults")) {
        job.setAll("", child(classification, "properties"));
      }
    }
    JsonNode driver = embedded(request, "jobDriver", job);
    String parameters =
        Nodes.text(
            driver.path("sparkSubmitJobDriver").path("sparkSubmitParameters"),
            Nodes.text(driver.path("sparkSqlJobDriver").path("sparkSqlParameters"), ""));
    // EMR puts the application after these, so a variable at their end holds options too.
    List<String> words =
        Stream.concat(
                ShellWords.split(at.file(), parameters.replace('\n', ' '), at.line()).stream()
                    .flatMap(command -> command.words().stream()),
                Stream.of("--class"))
            .toList();
    SubmitOptions.apply(words, job);
    return job.buildNamed(name);
  }

  /** A mapping that a {@code JobRun} or a command line gives as YAML or JSON in a string. */
  private static JsonNode embedded(JsonNode request, String field, JobDraft job) {
    JsonNode value = request.path(field);
    if (!value.isTextual() || value.asText().isBlank()) {
      return value;
    }
    List<JsonNode> parsed = new ArrayList<>();
    try {
      Documents.read(field, value.asText(), document -> parsed.add(document.node()));
    } catch (BadInput e) {
      // With shell variables in it, it need not be valid yet.
      parsed.clear();
    }
    if (parsed.isEmpty() || !parsed.get(0).isObject()) {
      job.unread("its " + field);
      return MissingNode.getInstance();
    }
    return parsed.get(0);
  }

  /** A {@code JobRun} capitalises these keys, and the API does not. */
  private static JsonNode child(JsonNode parent, String key) {
    return parent.properties().stream()
        .filter(entry -> entry.getKey().equalsIgnoreCase(key))
        .map(Map.Entry::getValue)
        .findFirst()
        .orElse(MissingNode.getInstance());
  }
}
