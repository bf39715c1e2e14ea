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
import io.shuffleguard.spark.SparkLabel;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Searches one object for jobs at any depth: resources, requests, commands, and conf. */
final class ObjectSearch {
  /** What the object that holds a job says about it. */
  record Parent(String namespace, String name, boolean hasNamespace) {
    static final Parent NONE = new Parent(Workloads.DEFAULT_NAMESPACE, "", false);

    static Parent of(JsonNode object) {
      String namespace = Nodes.text(object.at("/metadata/namespace"));
      return new Parent(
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

  private static final Pattern HISTORY_SERVER = Pattern.compile("(?m)^[ \t]*+spark\\.history\\.");

  /** An operator's resource that is meant to run has one of these. */
  private static final String[] JOB_FIELDS = {
    "sparkConf",
    "mainApplicationFile",
    "mainClass",
    "jars",
    "pyFiles",
    "image",
    "sparkImage",
    "sparkVersion",
    "runtimeVersions",
    "template",
    "server",
    "driver",
    "executor",
    "driverSpec",
    "executorSpec",
    "dynamicAllocation",
    "volumes"
  };

  /** They run Spark's daemons, for which settings such as the shuffle service are right. */
  private static final Set<String> STANDALONE = Set.of("SparkCluster", "SparkHistoryServer");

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
  private final Parent parent;

  /** One object is reported as unread only once. */
  private final int unreadBefore;

  /** An alias is the same node again. */
  private final Set<JsonNode> seen = Collections.newSetFromMap(new IdentityHashMap<>());

  private final JsonNode root;

  ObjectSearch(JsonNode root, Reading reading, Script script, Parent parent) {
    this.root = root;
    this.reading = reading;
    this.script = script;
    this.parent = parent;
    this.unreadBefore = reading.unread.size();
  }

  /**
   * A conf file of its own, in which any of Spark's keys makes a job, unless it is a history
   * server's.
   */
  static void conf(Text text, Reading reading) {
    String[] prefixes =
        HISTORY_SERVER.matcher(text.content()).find() ? JOB_KEYS : new String[] {"spark."};
    conf(new JobDraft(), text, Parent.NONE, reading, prefixes);
  }

  private static void conf(
      JobDraft job, Text text, Parent parent, Reading reading, String... prefixes) {
    if (LooksLike.hocon(text.content())) {
      if (LooksLike.nestedJob(text.content())) {
        reading.unread.add(new Unread(text.file(), text.line(), Unread.Cause.NESTED));
      }
      return;
    }
    ConfFile.apply(text, job);
    if (!job.isFragment() && job.asksForClientMode()) {
      job.operator(SparkJob.Operator.CLIENT_MODE);
    }
    add(job, text, parent, reading, prefixes);
  }

  private static void add(
      JobDraft common, Text at, Parent parent, Reading reading, String... prefixes) {
    Stream.concat(Stream.of(common), common.ofEachUser().stream())
        .filter(job -> Stream.of(prefixes).anyMatch(job::hasKeyUnder))
        .forEach(job -> reading.add(at, Found.Form.CONF, "SparkConf", parent, job));
  }

  void search(Text at) {
    // Spark's own pods, and its executors' ConfigMap, belong to a job that is judged by its
    // driver's.
    if (!NO_JOBS.contains(root.path("kind").asText())
        && !root.at("/metadata/labels").has(SparkLabel.APP_ID)) {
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
    } else if (node.has("volumeMounts") && node.toString().contains("--properties-file")) {
      reading.deferred.add(() -> container(node, at));
    } else {
      mapping(node, at, key);
    }
  }

  private void container(JsonNode node, Text at) {
    reading.mounts = new Mounts(node, root, parent.hasNamespace() ? parent.namespace() : "");
    reading.inside(at.with("spark-submit"), () -> mapping(node, at, ""));
    reading.mounts = Mounts.NONE;
  }

  private void mapping(JsonNode node, Text at, String key) {
    if (node.isObject() && !isJob(node, seen.size() == 1 ? at : start(node, at))) {
      command(node, at);
      if (reading.unread.size() == unreadBefore
          && (key.equals("spark")
              ? LooksLike.nestedJob(node)
              : LooksLike.wrappedMaster(key, node))) {
        reading.unread.add(new Unread(at.file(), start(node, at).line(), Unread.Cause.NESTED));
      }
      int before = reading.size();
      node.properties().stream()
          .filter(entry -> !PASSED_OVER.contains(entry.getKey()))
          .forEach(entry -> visit(entry.getValue(), at, entry.getKey()));
      // dag-factory declares an Airflow task by its operator's class, which it then calls.
      String operator = node.path("operator").asText();
      if (operator.endsWith("Operator")) {
        reading.reportIfUnread(before, start(node, at).with(operator + "()"), Unread.Cause.CODE);
      }
    }
  }

  private boolean isJob(JsonNode node, Text at) {
    String kind = Nodes.text(node.path("kind"), "");
    Parent own = node.at("/metadata").has("namespace") ? Parent.of(node) : parent;
    if (STANDALONE.contains(kind)) {
      return true;
    }
    // A reference to a resource, or a test's assertion about its status, says nothing that could
    // run.
    Optional<SparkJob> application =
        Stream.of(JOB_FIELDS).anyMatch(node.path("spec")::has)
            ? Workloads.application(Workloads.group(node), kind, node, own.namespace())
            : Optional.empty();
    Optional<String> request = EmrJob.kindOf(node);
    if (application.isPresent()) {
      reading.found.add(Found.of(at, kind, own.hasNamespace(), application.get()));
    } else if (request.isPresent()) {
      reading.found.add(
          Found.of(at, request.get(), false, new EmrJob(at, reading.includes).ofDocument(node)));
    } else if (node.propertyStream().map(Map.Entry::getKey).anyMatch(ObjectSearch::isConfKey)) {
      JobDraft job = new JobDraft();
      job.setAll("", node);
      job.fragment();
      if (job.showsKubernetes() || !LooksLike.otherPlatform(root)) {
        add(job, at, parent, reading, JOB_KEYS);
      }
      return Stream.of(JOB_KEYS).anyMatch(job::hasKeyUnder);
    } else {
      return false;
    }
    return true;
  }

  /** A key of a ConfigMap may be a file's name, such as {@code spark.properties}. */
  private static boolean isConfKey(String key) {
    return (key.startsWith("spark.") || key.contains("___.spark."))
        && !key.matches(".*\\.(properties|conf|sh|ya?ml|json)");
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
          parent);
    }
    if (reading.size() > before) {
      seen.addAll(words);
    }
  }

  private void text(Text text, String key) {
    if (!LooksLike.aboutSpark(text.content())
        || text.content().chars().noneMatch(c -> c <= ' ' || c == '=')) {
      return;
    }
    int before = reading.size();
    if (text.content().contains(TemplateFilter.STATEMENT_MARK)) {
      reading.reportIfUnread(before, text, Unread.Cause.TEMPLATE);
      return;
    }
    switch (Format.toldBy(key).orElseGet(() -> Format.ofString(text.content()))) {
      case MANIFEST -> new Manifest(reading, script).read(text);
      case CONF -> {
        // One setting in a list of arguments is no whole conf.
        if (key.contains(".") || text.content().strip().contains("\n")) {
          JobDraft job = new JobDraft();
          // A ConfigMap is mounted as it stands. Anything else holds values for a chart.
          if (!root.path("kind").asText().equals("ConfigMap")) {
            job.fragment();
          }
          reading.inside(text, () -> conf(job, text, parent, reading, JOB_KEYS));
        }
      }
      case SCRIPT -> reading.inside(text, () -> script.readAlone(text, parent));
      default -> {}
    }
    if (!key.equals("description") && reading.unread.size() == unreadBefore) {
      reading.reportIfUnread(before, text, Unread.Cause.OTHER);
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
