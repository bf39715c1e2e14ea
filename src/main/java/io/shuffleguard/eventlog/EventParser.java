package io.shuffleguard.eventlog;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads one line of a log. Of an event that is not needed it reads only the name. */
final class EventParser {
  private interface Reader {
    Event read(Fields fields) throws IOException;
  }

  private static final Map<String, Reader> READERS =
      Map.ofEntries(
          Map.entry(
              "SparkListenerLogStart",
              fields -> new Event.LogStart(fields.textOf("Spark Version"))),
          Map.entry("SparkListenerEnvironmentUpdate", EventParser::environment),
          Map.entry("SparkListenerApplicationStart", EventParser::applicationStart),
          Map.entry("SparkListenerApplicationEnd", EventParser::applicationEnd),
          Map.entry("SparkListenerExecutorAdded", EventParser::executorAdded),
          Map.entry("SparkListenerExecutorRemoved", EventParser::executorRemoved),
          Map.entry("SparkListenerJobStart", EventParser::jobStart),
          Map.entry("SparkListenerJobEnd", EventParser::jobEnd),
          Map.entry(
              "SparkListenerStageSubmitted",
              fields -> new Event.StageSubmitted(StageParser.stageInfo(fields))),
          Map.entry(
              "SparkListenerStageCompleted",
              fields -> new Event.StageCompleted(StageParser.stageInfo(fields))),
          Map.entry("SparkListenerTaskEnd", fields -> new TaskEndParser().read(fields)),
          Map.entry("SparkListenerBlockUpdated", EventParser::blockUpdated));

  private static final String QUERY = "org.apache.spark.sql.execution.ui.SparkListenerSQLExecution";

  private EventParser() {}

  /** The event's name; null for a blank line. */
  static @Nullable String name(byte[] bytes, int start, int end) throws IOException {

    try (Fields fields = new Fields(bytes, start, end)) {
      if (fields.isBlank()) {
        return null;
      }
      Fields.require(fields.isObject(), "Event");
      fields.enterObject();
      Fields.require(fields.find("Event"), "Event");
      return fields.text();
    }
  }

  static Optional<Event> read(String name, byte[] bytes, int start, int end) throws IOException {
    // A query's plan can be megabytes long, and only the event's name is needed.
    if (name.equals(QUERY + "Start") || name.equals(QUERY + "End")) {
      return Optional.of(name.endsWith("Start") ? new Event.QueryStart() : new Event.QueryEnd());
    }
    Reader reader = READERS.get(name);
    if (reader == null) {
      return Optional.empty();
    }
    try (Fields fields = new Fields(bytes, start, end)) {
      Event event = reader.read(fields);
      fields.finish();
      return Optional.of(event);
    }
  }

  private static Event environment(Fields fields) throws IOException {
    Map<String, String> conf = new HashMap<>();
    fields.enterObject();
    while (fields.find("Spark Properties")) {
      fields.enterObject();
      while (fields.nextField()) {
        conf.put(fields.name(), fields.text());
      }
    }
    return new Event.Environment(conf);
  }

  private static Event applicationStart(Fields fields) throws IOException {
    String name = "";
    String id = "";
    long time = -1;
    fields.enterObject();
    while (fields.nextField()) {
      switch (fields.name()) {
        case "App Name" -> name = fields.text();
        case "App ID" -> id = fields.text();
        case "Timestamp" -> time = fields.amount();
        default -> {}
      }
    }
    Fields.require(time >= 0, "Timestamp");
    return new Event.ApplicationStart(name, id, time);
  }

  private static Event applicationEnd(Fields fields) throws IOException {
    fields.enterObject();
    Fields.require(fields.find("Timestamp"), "Timestamp");
    return new Event.ApplicationEnd(fields.amount());
  }

  private static Event jobStart(Fields fields) throws IOException {
    int id = -1;
    List<Event.Stage> stages = new ArrayList<>();
    String stateStore = "";
    fields.enterObject();
    while (fields.nextField()) {
      switch (fields.name()) {
        case "Job ID" -> id = fields.integer();
        case "Stage Infos" -> {
          fields.enterArray();
          while (fields.nextItem()) {
            stages.add(StageParser.read(fields));
          }
        }
        case "Properties" ->
            stateStore = fields.isNull() ? "" : fields.textOf(Event.JobStart.STATE_STORE);
        default -> {}
      }
    }
    return new Event.JobStart(id, stages, stateStore);
  }

  private static Event jobEnd(Fields fields) throws IOException {
    int id = -1;
    String result = "";
    fields.enterObject();
    while (fields.nextField()) {
      switch (fields.name()) {
        case "Job ID" -> id = fields.integer();
        case "Job Result" -> result = fields.textOf("Result");
        default -> {}
      }
    }
    return new Event.JobEnd(id, result.equals("JobSucceeded"));
  }

  private static Event executorAdded(Fields fields) throws IOException {
    String executor = "";
    int cores = 1;
    long time = -1;
    fields.enterObject();
    while (fields.nextField()) {
      switch (fields.name()) {
        case "Executor ID" -> executor = fields.text();
        case "Timestamp" -> time = fields.amount();
        case "Executor Info" -> {
          fields.enterObject();
          while (fields.find("Total Cores")) {
            cores = Math.max(1, fields.integer());
          }
        }
        default -> {}
      }
    }
    Fields.require(!executor.isEmpty(), "Executor ID");
    Fields.require(time >= 0, "Timestamp");
    return new Event.ExecutorAdded(executor, cores, time);
  }

  private static Event executorRemoved(Fields fields) throws IOException {
    String executor = "";
    String reason = "";
    long time = -1;
    fields.enterObject();
    while (fields.nextField()) {
      switch (fields.name()) {
        case "Executor ID" -> executor = fields.text();
        case "Timestamp" -> time = fields.amount();
        case "Removed Reason" -> reason = fields.text();
        default -> {}
      }
    }
    Fields.require(!executor.isEmpty(), "Executor ID");
    Fields.require(time >= 0, "Timestamp");
    return RemovalReason.read(executor, reason, time);
  }

  private static Event blockUpdated(Fields fields) throws IOException {
    String executor = "";
    String block = "";
    long diskBytes = 0;
    boolean isOnDisk = false;
    fields.enterObject();
    Fields.require(fields.find("Block Updated Info"), "Block Updated Info");
    fields.enterObject();
    while (fields.nextField()) {
      switch (fields.name()) {
        case "Block Manager ID" -> executor = fields.textOf("Executor ID");
        case "Block ID" -> block = fields.text();
        case "Disk Size" -> diskBytes = fields.amount();
        case "Storage Level" -> isOnDisk = fields.isTrueAt("Use Disk");
        default -> {}
      }
    }
    // The event for a block's removal still gives the size that it had.
    return new Event.BlockUpdated(executor, block, isOnDisk ? diskBytes : 0);
  }
}
