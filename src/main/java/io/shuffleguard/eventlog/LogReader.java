package io.shuffleguard.eventlog;

import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import io.shuffleguard.document.BadInput;
import io.shuffleguard.eventlog.LineReader.Line;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Streams one log's events, within the limits. */
public final class LogReader {
  /** A fault is kept until the lines before it have been heard. */
  private record Parsed(
      Line line, @Nullable String name, @Nullable Event event, @Nullable Exception fault) {}

  private final EventLog log;
  private final Limits limits;
  private final LongConsumer progress;

  private long bytesRead;
  private boolean isJson;
  private boolean hasEvents;

  /**
   * @param progress is told how many decompressed bytes have been read so far
   */
  public LogReader(EventLog log, Limits limits, LongConsumer progress) {
    this.log = log;
    this.limits = limits;
    this.progress = progress;
  }

  /**
   * Gives the listener one event after another, until it returns false.
   *
   * @throws BadInput if this is no event log, is damaged before its end, or passes a limit
   */
  public void read(Predicate<Event> listener) {
    limits.check(log, log.bytesOnDisk());
    for (EventLog.Part part : log.parts()) {
      try (InputStream file = Files.newInputStream(part.path());
          DecompressingStream content = new DecompressingStream(file)) {
        LineReader lines =
            new LineReader(content.asUtf8(), part.name(), limits.maxLineBytes(), this::count);
        for (List<Line> batch = lines.next(); !batch.isEmpty(); batch = lines.next()) {
          // Parsing takes most of the time, and no line needs another for it.
          for (Parsed parsed : batch.parallelStream().map(LogReader::parse).toList()) {
            Event event = check(parsed);
            if (event != null && !listener.test(event)) {
              return;
            }
          }
        }
      } catch (IOException e) {
        throw BadInput.unreadable(part.name(), e);
      }
    }
    if (!hasEvents) {
      throw new BadInput(log.name(), 0, "is not a Spark event log, or ends before its first event");
    }
  }

  private static Parsed parse(Line line) {
    String name = null;
    try {
      name = line.json().name();
      return new Parsed(
          line, name, name == null ? null : EventParser.read(name, line.json()), null);
    } catch (IOException | EventField.InvalidException e) {
      return new Parsed(line, name, null, e);
    }
  }

  private @Nullable Event check(Parsed parsed) {
    if (parsed.name() != null) {
      hasEvents |= parsed.name().contains("SparkListener");
      isJson = true;
    }
    Exception fault = parsed.fault();
    if (fault == null) {
      return parsed.event();
    }
    Line line = parsed.line();
    if (!isJson) {
      throw line.error(
          log.name().matches(".*\\.(tar(\\.\\w+)?|tgz)")
              ? "is a tar archive; unpack it, and give the folder"
              : "is not a Spark event log: each line of one is a JSON object with the field"
                  + " \"Event\"");
    }
    // The driver was still writing this line.
    if (!line.isTerminated() && fault instanceof JsonParseException) {
      return null;
    }
    throw line.error(problem(fault));
  }

  /** Jackson's own messages quote the line, which may hold a credential. */
  private static String problem(Exception e) {
    if (e instanceof StreamConstraintsException) {
      return "the event is nested more than %d deep, or holds an overlong name or number"
          .formatted(EventJson.MAX_DEPTH);
    }
    return e instanceof EventField.InvalidException
        ? String.valueOf(e.getMessage())
        : "the line is not valid JSON";
  }

  private void count(int bytes) {
    bytesRead += bytes;
    limits.check(log, bytesRead);
    progress.accept(bytesRead);
  }
}
