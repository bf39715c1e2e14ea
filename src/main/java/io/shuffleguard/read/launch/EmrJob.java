package io.shuffleguard.read.launch;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.shuffleguard.document.BadInput;
import io.shuffleguard.document.Documents;
import io.shuffleguard.document.Nodes;
import io.shuffleguard.document.Text;
import io.shuffleguard.read.resource.JobDraft;
import io.shuffleguard.read.resource.Workloads;
import io.shuffleguard.read.shell.Command;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.Unknown;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * An EMR on EKS job: a {@code start-job-run} command or request, a job template, or a {@code
 * JobRun} resource.
 */
public final class EmrJob {
  public static final String KIND = "StartJobRun";

  private final JobDraft job = new JobDraft();
  private final Text origin;
  private final Includes includes;

  /** The origin is where the command or the document starts. */
  public EmrJob(Text origin, Includes includes) {
    this.origin = origin;
    this.includes = includes;
  }

  /** What kind of job the document is, if it is one. */
  public static Optional<String> kindOf(JsonNode root) {
    if (root.path("kind").asText().equals("JobRun")) {
      return Optional.of("JobRun")
          .filter(kind -> Workloads.group(root).equals("emrcontainers.services.k8s.aws"));
    }
    // EMR Serverless has a jobDriver too, with other children.
    JsonNode driver = request(root).path("jobDriver");
    boolean isJob =
        driver.has("sparkSubmitJobDriver")
            || driver.has("sparkSqlJobDriver")
            || (root.has("jobTemplateId") && root.has("virtualClusterId"));
    return isJob
        ? Optional.of(root.has("jobTemplateData") ? "JobTemplate" : KIND)
        : Optional.empty();
  }

  public SparkJob ofDocument(JsonNode root) {
    return read(
        request(root),
        Map.of(),
        Nodes.text(root.at("/metadata/name"), Nodes.text(root.path("name"), "")));
  }

  /**
   * The arguments of {@code aws emr-containers start-job-run}. An option wins over the request
   * file.
   */
  public SparkJob ofCommand(List<Text> words) {
    Map<String, Text> options = new HashMap<>();
    JsonNode request = MissingNode.getInstance();
    for (int i = 0; i < words.size(); i++) {
      String[] parts = words.get(i).content().split("=", 2);
      LookalikeCharacters.checkName(words.get(i).with(parts[0]));
      if (parts[0].startsWith("--")
          && (parts.length == 2
              || (i + 1 < words.size() && !words.get(i + 1).content().startsWith("--")))) {
        Text value = parts.length == 2 ? words.get(i).with(parts[1]) : words.get(++i);
        options.put(parts[0], value);
        request = parts[0].startsWith("--cli-input-") ? parsed(value, parts[0]) : request;
      } else if (parts[0].startsWith("$")) {
        job.unread(SubmitOptions.variableIn(parts[0]));
      }
    }
    Text name = options.getOrDefault("--name", text(request.path("name")));
    return read(request, options, name.content());
  }

  private static JsonNode request(JsonNode root) {
    return root.has("jobTemplateData")
        ? root.path("jobTemplateData")
        : root.has("kind") ? root.path("spec") : root;
  }

  private SparkJob read(JsonNode request, Map<String, Text> options, String name) {
    Function<String, Text> text =
        field -> options.getOrDefault(option(field), text(request.path(field)));
    Function<String, JsonNode> mapping =
        field ->
            text.apply(field).content().isBlank()
                ? request.path(field)
                : parsed(text.apply(field), field);
    job.version(text.apply("releaseLabel").content());
    job.operator(SparkJob.Operator.EMR);
    if (!text.apply("jobTemplateId").content().isEmpty()) {
      job.unread("its job template (it is stored in EMR)");
    }
    for (JsonNode classification :
        Nodes.items(child(mapping.apply("configurationOverrides"), "applicationConfiguration"))) {
      if (child(classification, "classification").asText().equals("spark-defaults")) {
        job.setAll("", child(classification, "properties"));
      }
    }
    JsonNode driver = mapping.apply("jobDriver");
    Text parameters =
        text(
            driver.has("sparkSqlJobDriver")
                ? driver.at("/sparkSqlJobDriver/sparkSqlParameters")
                : driver.at("/sparkSubmitJobDriver/sparkSubmitParameters"));
    // EMR puts the application after these, so a variable at their end holds options too.
    String command =
        "spark-submit " + parameters.content().replaceAll("\\\\?\n", " \\\\\n") + " --class";
    Stream<Text> words =
        Command.in(parameters.with(command)).stream().flatMap(each -> each.words().stream());
    SubmitOptions.apply(words.skip(1).toList(), job, includes);
    return job.buildNamed(Workloads.DEFAULT_NAMESPACE, name);
  }

  /** The AWS CLI calls the field {@code jobDriver} {@code --job-driver}. */
  private static String option(String field) {
    return "--" + field.replaceAll("[A-Z]", "-$0").toLowerCase(Locale.ROOT);
  }

  private Text text(JsonNode scalar) {
    return Text.of(scalar, origin.file(), origin.line());
  }

  /** A mapping that is given as YAML or JSON in a string, or in a file. */
  private JsonNode parsed(Text value, String what) {
    List<JsonNode> parsed = new ArrayList<>();
    Text text = value;
    try {
      if (value.content().startsWith("file://")) {
        text = includes.open(value.content().substring("file://".length()));
      }
      LookalikeCharacters.checkLayout(text);
      Documents.read(text, document -> parsed.add(document.node()));
    } catch (Unknown e) {
      job.unread("its " + what + " (" + e.what() + ")");
      return MissingNode.getInstance();
    } catch (BadInput e) {
      // The AWS CLI's shorthand is no mistake either.
      if (!Placeholders.mayBreakSyntax(text.content()) && !text.content().matches("(?s)\\w++=.*")) {
        throw e;
      }
      parsed.clear();
    }
    if (parsed.isEmpty() || !parsed.get(0).isObject()) {
      job.unread("its " + what);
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
