package io.shuffleguard.eventlog;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Reads the description of a stage. */
final class StageParser {
  private static final String WRITTEN = "internal.metrics.shuffle.write.bytesWritten";
  private static final String SPILLED = "internal.metrics.diskBytesSpilled";

  private int rdd = -1;
  private boolean cachesOnDisk;
  private final Map<String, Long> totals = new HashMap<>();

  private StageParser() {}

  static Event.Stage read(Fields fields) throws IOException {
    return new StageParser().stage(fields);
  }

  static Event.Stage stageInfo(Fields fields) throws IOException {
    fields.enterObject();
    Fields.require(fields.find("Stage Info"), "Stage Info");
    return read(fields);
  }

  private Event.Stage stage(Fields fields) throws IOException {
    int id = -1;
    int attempt = 0;
    int tasks = 0;
    boolean hasFailed = false;
    List<Integer> parents = new ArrayList<>();
    fields.enterObject();
    while (fields.nextField()) {
      switch (fields.name()) {
        case "Stage ID" -> id = fields.integer();
        case "Stage Attempt ID" -> attempt = fields.integer();
        case "Number of Tasks" -> tasks = fields.integer();
        case "Failure Reason" -> hasFailed = !fields.isNull();
        case "Accumulables" -> {
          fields.enterArray();
          while (fields.nextItem()) {
            accumulator(fields);
          }
        }
        case "Parent IDs" -> {
          fields.enterArray();
          while (fields.nextItem()) {
            parents.add(fields.integer());
          }
        }
        case "RDD Info" -> {
          fields.enterArray();
          while (fields.nextItem()) {
            rdd(fields);
          }
        }
        default -> {}
      }
    }
    Fields.require(id >= 0, "Stage ID");
    Event.Bytes bytes =
        new Event.Bytes(totals.getOrDefault(WRITTEN, 0L), 0, totals.getOrDefault(SPILLED, 0L), 0);
    return new Event.Stage(id, attempt, rdd, parents, cachesOnDisk, tasks, hasFailed, bytes);
  }

  /** A late task of an earlier attempt adds that attempt's total under the same name. */
  private void accumulator(Fields fields) throws IOException {
    String name = "";
    Optional<Long> value = Optional.empty();
    fields.enterObject();
    while (fields.nextField()) {
      switch (fields.name()) {
        case "Name" -> name = fields.text();
        case "Value" -> value = fields.amountIfAny();
        default -> {}
      }
    }
    if (value.isPresent() && (name.equals(WRITTEN) || name.equals(SPILLED))) {
      totals.merge(name, value.get(), Math::min);
    }
  }

  /** Spark lists the stage's own RDD first, and then those that it is made from. */
  private void rdd(Fields fields) throws IOException {
    fields.enterObject();
    while (fields.nextField()) {
      if (fields.name().equals("RDD ID") && rdd < 0) {
        rdd = fields.integer();
      } else if (fields.name().equals("Storage Level")) {
        cachesOnDisk |= fields.isTrueAt("Use Disk");
      }
    }
  }
}
