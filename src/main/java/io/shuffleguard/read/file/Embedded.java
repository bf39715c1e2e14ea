package io.shuffleguard.read.file;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.document.Nodes;
import io.shuffleguard.document.Place;
import io.shuffleguard.document.Text;
import io.shuffleguard.read.launch.ConfFile;
import io.shuffleguard.read.launch.EmrJob;
import io.shuffleguard.read.resource.JobDraft;
import io.shuffleguard.read.resource.Workloads;
import io.shuffleguard.read.shell.Command;
import io.shuffleguard.spark.SparkJob;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Searches one object for jobs at any depth: resources, requests, commands, and conf. */
final class Embedded {
  /** What the object that holds a job says about it. */
  record Around(String namespace, String name, boolean hasNamespace) {
    static final Around NOTHING = new Around(Workloads.DEFAULT_NAMESPACE, "", false);

    static Around of(JsonNode object) {
      String namespace = Nodes.text(object.at("/metadata/namespace"));
      return new Around(
          requireNonNullElse(namespace, Workloads.DEFAULT_NAMESPACE),
          Nodes.text(object.at("/metadata/name"), ""),
          namespace != null);
    }
  }

  /** A history server has conf too, but none of these. */
  private static final String[] JOB_KEYS = {
    "spark.kubernetes.",
    "spark.executor.",
    "spark.dynamicAllocation.",
    "spark.shuffle.",
    "spark.master"
  };

  /** They describe jobs or copy them, and are none. */
  private static final Set<String> PASSED_OVER = Set.of("metadata", "status");

  private static final Set<String> NO_JOBS =
      Set.of(
          "CustomResourceDefinition",
          "Kustomization",
          "Component",
          "Event",
          "ShufflePolicy",
          "Report",
          "Policy",
          "ClusterPolicy");

  private final Reading reading;
  private final Script script;
  private final Around around;

  /** One object is owned up to once. */
  private final int unreadBefore;

  /** An alias is the same node again. */
  private final Set<JsonNode> seen = Collections.newSetFromMap(new IdentityHashMap<>());

  Embedded(Reading reading, Script script, Around around) {
    this.reading = reading;
    this.script = script;
    this.around = around;
    this.unreadBefore = reading.unread.size();
  }

  static void conf(Text text, Around around, Reading reading, String... prefixes) {
    JobDraft job = new JobDraft();
    ConfFile.apply(text, job);
    add(job, text, around, reading, prefixes);
  }

  private static void add(
      JobDraft job, Text at, Around around, Reading reading, String... prefixes) {
    if (Stream.of(prefixes).anyMatch(job::hasKeyUnder) && !job.runsElsewhere()) {
      reading.found.add(
          Found.of(
              at,
              "SparkConf",
              around.hasNamespace(),
              job.buildNamed(around.namespace(), around.name())));
    }
  }

  void search(JsonNode root, Text at) {
    // Spark's own pods, and its executors' ConfigMap, belong to a job that is judged by its
    // driver's.
    if (!NO_JOBS.contains(root.path("kind").asText())
        && !root.at("/metadata/labels").has("spark-app-selector")) {
      visit(root, at, "");
    }
  }

  private void visit(JsonNode node, Text at, String key) {
    if (!seen.add(node)) {
      return;
    }
    if (node.isTextual()) {
      text(Text.of(node, at.file(), at.line()), key);
    } else if (node.isArray()) {
      node.forEach(item -> visit(item, at, ""));
    } else if (node.isObject() && !isJob(node, seen.size() == 1 ? at : start(node, at))) {
      command(node, at);
      node.properties().stream()
          .filter(entry -> !PASSED_OVER.contains(entry.getKey()))
          .forEach(entry -> visit(entry.getValue(), at, entry.getKey()));
    }
  }

  private boolean isJob(JsonNode node, Text at) {
    String kind = Nodes.text(node.path("kind"), "");
    Around own = node.at("/metadata").has("namespace") ? Around.of(node) : around;
    // A reference to a resource has no spec.
    Optional<SparkJob> application =
        node.has("spec") || seen.size() == 1
            ? Workloads.application(Workloads.group(node), kind, node, own.namespace())
            : Optional.empty();
    Optional<String> request = EmrJob.kindOf(node);
    if (application.isPresent()) {
      reading.found.add(Found.of(at, kind, own.hasNamespace(), application.get()));
    } else if (request.isPresent()) {
      reading.found.add(
          Found.of(at, request.get(), false, new EmrJob(at, reading.includes).ofDocument(node)));
    } else if (node.propertyStream()
        .anyMatch(
            entry ->
                entry.getKey().startsWith("spark.")
                    && !entry.getKey().matches(".*\\.(properties|conf|sh|ya?ml|json)"))) {
      JobDraft job = new JobDraft();
      job.setAll("", node);
      add(job, at, around, reading, JOB_KEYS);
      return Stream.of(JOB_KEYS).anyMatch(job::hasKeyUnder);
    } else {
      return false;
    }
    return true;
  }

  /** A container's, or anything else that has the same two lists. */
  private void command(JsonNode node, Text at) {
    List<JsonNode> words =
        Stream.of("command", "args")
            .map(node::path)
            .filter(JsonNode::isArray)
            .flatMap(JsonNode::valueStream)
            .toList();
    int before = reading.size();
    if (!words.isEmpty()) {
      script.read(
          Command.of(words.stream().map(word -> Text.of(word, at.file(), at.line())).toList()),
          around);
    }
    if (reading.size() > before) {
      seen.addAll(words);
    }
  }

  private void text(Text text, String key) {
    if (!Signs.mentionsSpark(text.content())
        || text.content().chars().noneMatch(c -> c <= ' ' || c == '=')) {
      return;
    }
    int before = reading.size();
    switch (Format.ofName(key)
        .filter(named -> named != Format.OTHER)
        .orElseGet(() -> Format.ofContent(text.content()))) {
      case MANIFEST -> new Manifest(reading, script).read(text);
      case CONF -> {
        // One setting in a list of arguments is no whole conf.
        if (key.contains(".") || text.content().strip().contains("\n")) {
          reading.inside(text, () -> conf(text, around, reading, JOB_KEYS));
        }
      }
      case SCRIPT -> reading.inside(text, () -> script.readAlone(text, around));
      default -> {}
    }
    if (!key.equals("description") && reading.unread.size() == unreadBefore) {
      reading.ownUp(before, text, Unread.Cause.OTHER);
    }
  }

  /** Where a mapping's first single value stands. */
  private static Text start(JsonNode node, Text fallback) {
    return node.valueStream()
        .flatMap(value -> Place.of(value).stream())
        .findFirst()
        .map(place -> new Text(place.file(), place.line(), ""))
        .orElse(fallback);
  }
}
