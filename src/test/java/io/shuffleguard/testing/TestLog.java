package io.shuffleguard.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.luben.zstd.ZstdInputStream;
import io.shuffleguard.document.Nodes;
import io.shuffleguard.document.Quantities;
import io.shuffleguard.rules.Fix;
import io.shuffleguard.spark.SparkKey;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;

/** A small event log, written as Spark would. Times are seconds since the application started. */
public final class TestLog {
  public static final Path EXAMPLE = Path.of("docs/examples/event-logs/daily-join.zstd");
  public static final long GIB = Quantities.GIB;

  private static final long START = 1_800_000_000_000L;

  private final List<ObjectNode> events = new ArrayList<>();
  private final Map<Integer, Integer> tasks = new HashMap<>();
  private final ObjectNode conf;
  private final ObjectNode session = Trees.JSON.createObjectNode();
  private String result = "JobSucceeded";
  private ObjectNode task;

  /** Of a job in cluster mode on Spark 3.5. */
  public TestLog(String name, TestJob job) {
    event("LogStart").put("Spark Version", "3.5.10");
    conf =
        event("EnvironmentUpdate")
            .putObject("Spark Properties")
            .put(SparkKey.MASTER, "k8s://https://kubernetes")
            .put(SparkKey.SUBMIT_IN_DRIVER, "true")
            .put(SparkKey.APP_NAME, name)
            .put(SparkKey.NAMESPACE, "analytics");
    job.conf().forEach(conf::put);
    event("ApplicationStart")
        .put("App Name", name)
        .put("App ID", "spark-" + UUID.randomUUID())
        .put("Timestamp", START);
  }

  /** With the executors 1 and 2, of two cores each. */
  public static TestLog of(TestJob job) {
    return new TestLog("etl", job).executor("1", 0).executor("2", 0);
  }

  public static String exampleText() {
    try (InputStream in = new ZstdInputStream(Files.newInputStream(EXAMPLE))) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public TestLog version(String version) {
    events.get(0).put("Spark Version", version);
    return this;
  }

  /** Moves every time in the log, as it is now. */
  public TestLog daysLater(int days) {
    for (String field : List.of("Timestamp", "Launch Time", "Finish Time")) {
      events.stream()
          .flatMap(event -> ((JsonNode) event).findParents(field).stream())
          .forEach(
              node ->
                  ((ObjectNode) node).put(field, node.path(field).asLong() + days * 86_400_000L));
    }
    return this;
  }

  public TestLog withFailedJob() {
    result = "JobFailed";
    return this;
  }

  /** As {@code spark.conf.set} does. */
  public TestLog onSession(String key, String value) {
    session.put(key, value);
    return this;
  }

  public TestLog inClientMode() {
    conf.remove(SparkKey.SUBMIT_IN_DRIVER);
    return this;
  }

  public TestLog executor(String id, long time) {
    event("ExecutorAdded")
        .put("Timestamp", at(time))
        .put("Executor ID", id)
        .putObject("Executor Info")
        .put("Total Cores", 2);
    return this;
  }

  public TestLog removed(String id, long time, String reason) {
    event("ExecutorRemoved")
        .put("Timestamp", at(time))
        .put("Executor ID", id)
        .put("Removed Reason", reason);
    return this;
  }

  public TestLog stage(int id, int rdd, Integer... parents) {
    tasks.putIfAbsent(id, 0);
    ObjectNode info =
        event("StageSubmitted")
            .putObject("Stage Info")
            .put("Stage ID", id)
            .put("Stage Attempt ID", 0);
    info.putArray("RDD Info")
        .addObject()
        .put("RDD ID", rdd)
        .putObject("Storage Level")
        .put("Use Disk", false);
    info.set("Parent IDs", Trees.JSON.valueToTree(parents));
    return this;
  }

  /** Marks the last stage's RDD as cached on disk. */
  public TestLog cachedOnDisk() {
    events
        .get(events.size() - 1)
        .withObject("/Stage Info/RDD Info/0/Storage Level")
        .put("Use Disk", true);
    return this;
  }

  public TestLog block(String executor, String id, long bytes, boolean isOnDisk) {
    ObjectNode info = event("BlockUpdated").putObject("Block Updated Info");
    info.putObject("Block Manager ID").put("Executor ID", executor);
    info.put("Block ID", id).putObject("Storage Level").put("Use Disk", isOnDisk);
    info.put("Disk Size", bytes);
    return this;
  }

  /** A map task for the stage's next partition. */
  public TestLog map(int stage, String executor, long from, long to, long written) {
    if (!tasks.containsKey(stage)) {
      stage(stage, 1000 + stage);
    }
    int index = tasks.merge(stage, 1, Integer::sum) - 1;
    task =
        event("TaskEnd")
            .put("Stage ID", stage)
            .put("Stage Attempt ID", 0)
            .put("Task Type", "ShuffleMapTask");
    task.putObject("Task End Reason").put("Reason", "Success");
    task.putObject("Task Info")
        .put("Index", index)
        .put("Partition ID", index)
        .put("Launch Time", at(from))
        .put("Executor ID", executor)
        .put("Finish Time", at(to));
    task.putObject("Task Metrics")
        .putObject("Shuffle Write Metrics")
        .put("Shuffle Bytes Written", written);
    return this;
  }

  public TestLog result(int stage, String executor, long from, long to) {
    map(stage, executor, from, to, 0);
    task.put("Task Type", "ResultTask");
    return this;
  }

  public TestLog spilling(long bytes) {
    task.withObject("/Task Metrics").put("Disk Bytes Spilled", bytes);
    return this;
  }

  public TestLog reading(long bytes) {
    task.withObject("/Task Metrics/Shuffle Read Metrics").put("Remote Bytes Read", bytes);
    return this;
  }

  /** Makes the last task a later attempt's. Before Spark 3.3 its partition would be -1. */
  public TestLog again(int partition) {
    task.put("Stage Attempt ID", 1)
        .withObject("/Task Info")
        .put("Index", 0)
        .put("Partition ID", partition);
    return this;
  }

  /** Gives the last task this end reason, in YAML. */
  public TestLog failing(String reason) {
    task.set("Task End Reason", Trees.yaml(reason));
    return this;
  }

  public TestLog end(long time) {
    event("ApplicationEnd").put("Timestamp", at(time));
    return this;
  }

  /** All stages belong to one job, and end with it. */
  public String text() {
    List<ObjectNode> all = new ArrayList<>(events);
    List<ObjectNode> stages =
        events.stream()
            .filter(event -> event.has("Stage Info"))
            .map(event -> withTotals(event.withObject("/Stage Info")))
            .toList();
    ObjectNode job = newEvent("JobStart").put("Job ID", 0);
    job.putArray("Stage Infos").addAll(stages);
    all.add(3, job.set("Properties", session));
    List<ObjectNode> ends =
        all.stream()
            .filter(event -> event.path("Event").asText().endsWith("ApplicationEnd"))
            .toList();
    if (all.removeAll(ends)) {
      stages.forEach(stage -> all.add(newEvent("StageCompleted").set("Stage Info", stage)));
      ObjectNode end = newEvent("JobEnd").put("Job ID", 0);
      end.putObject("Job Result").put("Result", result);
      all.add(end);
      all.addAll(ends);
    }
    return all.stream().map(event -> event + "\n").collect(joining());
  }

  private ObjectNode withTotals(ObjectNode stage) {
    List<ObjectNode> succeeded =
        events.stream()
            .filter(event -> event.path("Stage ID").equals(stage.path("Stage ID")))
            .filter(event -> event.at("/Task End Reason/Reason").asText().equals("Success"))
            .toList();
    ObjectNode info = stage.deepCopy().put("Number of Tasks", succeeded.size());
    info.putArray("Accumulables")
        .addObject()
        .put("Name", "internal.metrics.shuffle.write.bytesWritten")
        .put(
            "Value",
            succeeded.stream()
                .mapToLong(event -> event.findPath("Shuffle Bytes Written").asLong())
                .sum());
    return info;
  }

  public Path in(Path folder) {
    return Trees.write(folder.resolve("spark-" + UUID.randomUUID()), text());
  }

  /** The job's part of the JSON report. */
  public JsonNode advice(Path folder, Object... flags) {
    return adviceOn(in(folder), flags);
  }

  public static JsonNode adviceOn(Path log, Object... flags) {
    return Trees.json(Ran.cli("advise", "-o", "json", log, List.of(flags)).ok()).at("/jobs/0");
  }

  /** The lines of a recommendation in the JSON report. */
  public static Fix edits(JsonNode recommendation) {
    return new Fix(
        "",
        Nodes.textMap(recommendation.path("set")),
        Set.copyOf(Nodes.texts(recommendation.path("remove"))));
  }

  private ObjectNode event(String name) {
    events.add(newEvent(name));
    return events.get(events.size() - 1);
  }

  private static ObjectNode newEvent(String name) {
    return Trees.JSON.createObjectNode().put("Event", "SparkListener" + name);
  }

  private static long at(long seconds) {
    return START + 1000 * seconds;
  }
}
