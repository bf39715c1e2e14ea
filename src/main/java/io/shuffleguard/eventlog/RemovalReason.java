package io.shuffleguard.eventlog;

import io.shuffleguard.document.Quantities;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A log has only the message of an ExecutorLossReason. These are Spark's and the kubelet's. */
final class RemovalReason {
  /** Not the kubelet's "was using", which leaves out emptyDirs and so all of Spark's files. */
  private static final Pattern LIMIT =
      Pattern.compile("(?:limit|limit of containers) \"?([0-9]+(?:\\.[0-9]+)?[A-Za-z]*)");

  private RemovalReason() {}

  static Event.ExecutorRemoved read(String executor, String reason, long time) {
    Event.Departure departure = departure(reason);
    return new Event.ExecutorRemoved(
        executor,
        departure,
        departure == Event.Departure.EVICTED ? exceededLimit(reason) : 0,
        time);
  }

  private static Event.Departure departure(String reason) {
    if (reason.startsWith("Executor killed by driver") || reason.contains("spark scale down")) {
      return Event.Departure.RELEASED;
    }
    if (reason.startsWith("Executor decommission") || reason.contains("Finished decommissioning")) {
      return Event.Departure.DECOMMISSIONED;
    }
    return Stream.of(
                "ephemeral-storage",
                "ephemeral local storage",
                "local ephemeral storage",
                "Usage of EmptyDir volume")
            .anyMatch(reason::contains)
        ? Event.Departure.EVICTED
        : Event.Departure.LOST;
  }

  private static long exceededLimit(String reason) {
    return LIMIT
        .matcher(reason)
        .results()
        .mapToLong(size -> Quantities.units(size.group(1)).orElse(0L))
        .max()
        .orElse(0);
  }
}
