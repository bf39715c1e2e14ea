package io.shuffleguard.eventlog;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Reads a {@code SparkListenerTaskEnd} of any outcome and layout. */
final class TaskEndParser {
  private int stage = -1;
  private int attempt;
  private boolean isMapTask;
  private Event.@Nullable Outcome outcome;
  private String blamed = "";
  private String executor = "";
  private int index;
  private int partition = -1;
  private long launched = -1;
  private long finished = -1;
  private long written;
  private long read;
  private long spilled;
  private long fetchedToDisk;

  Event read(Fields fields) throws IOException {
    fields.enterObject();
    while (fields.nextField()) {
      switch (fields.name()) {
        case "Stage ID" -> stage = fields.integer();
        case "Stage Attempt ID" -> attempt = fields.integer();
        case "Task Type" -> isMapTask = fields.text().equals("ShuffleMapTask");
        case "Task End Reason" -> reason(fields);
        case "Task Info" -> info(fields);
        case "Task Metrics" -> metrics(fields);
        default -> {}
      }
    }
    Fields.require(stage >= 0, "Stage ID");
    Fields.require(outcome != null, "Task End Reason");
    Fields.require(!executor.isEmpty(), "Executor ID");
    Fields.require(launched >= 0, "Launch Time");
    Fields.require(finished >= 0, "Finish Time");
    return new Event.TaskEnd(
        stage,
        attempt,
        isMapTask,
        requireNonNull(outcome),
        blamed,
        new Event.Task(executor, index, partition, launched, Math.max(launched, finished)),
        new Event.Bytes(written, read, spilled, fetchedToDisk));
  }

  private void reason(Fields fields) throws IOException {
    boolean isDiskFull = false;
    fields.enterObject();
    while (fields.nextField()) {
      switch (fields.name()) {
        case "Reason" -> outcome = outcome(fields.text());
        case "Block Manager Address" ->
            blamed = fields.isNull() ? "" : fields.textOf("Executor ID");
        case "Description", "Full Stack Trace", "Message" ->
            isDiskFull |= fields.text().contains("No space left on device");
        default -> {}
      }
    }
    if (isDiskFull) {
      outcome = Event.Outcome.DISK_FULL;
    }
  }

  private static Event.Outcome outcome(String reason) {
    return switch (reason) {
      case "Success" -> Event.Outcome.SUCCESS;
      case "Resubmitted" -> Event.Outcome.RESUBMITTED;
      case "FetchFailed" -> Event.Outcome.FETCH_FAILED;
      case "ExecutorLostFailure" -> Event.Outcome.EXECUTOR_LOST;
      default -> Event.Outcome.OTHER;
    };
  }

  private void info(Fields fields) throws IOException {
    fields.enterObject();
    while (fields.nextField()) {
      switch (fields.name()) {
        case "Executor ID" -> executor = fields.text();
        case "Index" -> index = fields.integer();
        case "Partition ID" -> partition = fields.integer();
        case "Launch Time" -> launched = fields.amount();
        case "Finish Time" -> finished = fields.amount();
        default -> {}
      }
    }
  }

  private void metrics(Fields fields) throws IOException {
    if (fields.isNull()) {
      return;
    }
    fields.enterObject();
    while (fields.nextField()) {
      switch (fields.name()) {
        case "Disk Bytes Spilled" -> spilled = fields.amount();
        case "Shuffle Read Metrics", "Shuffle Write Metrics" -> shuffleMetrics(fields);
        default -> {}
      }
    }
  }

  private void shuffleMetrics(Fields fields) throws IOException {
    fields.enterObject();
    while (fields.nextField()) {
      switch (fields.name()) {
        case "Shuffle Bytes Written" -> written = fields.amount();
        case "Remote Bytes Read", "Local Bytes Read" -> read += fields.amount();
        case "Remote Bytes Read To Disk" -> fetchedToDisk = fields.amount();
        default -> {}
      }
    }
  }
}
