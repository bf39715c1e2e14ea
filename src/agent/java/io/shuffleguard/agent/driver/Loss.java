package io.shuffleguard.agent.driver;

import io.shuffleguard.agent.Log;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** One lost executor, and those of its map outputs that are not back yet. */
final class Loss {
  final Object event;
  final String executor;
  final long since;
  final Map<String, Output> missing = new LinkedHashMap<>();
  private final Map<Integer, Integer> missingByShuffle = new HashMap<>();
  private final int total;
  private String recoveredBy = "";
  private long savedMillis;

  Loss(Object event, String executor, List<Output> outputs, long now) {
    this.event = event;
    this.executor = executor;
    this.since = now;
    this.total = outputs.size();
    for (Output output : outputs) {
      missing.put(output.name(), output);
      missingByShuffle.merge(output.shuffleId, 1, Integer::sum);
    }
  }

  Set<Integer> shuffles() {
    return missingByShuffle.keySet();
  }

  void recovered(Output output, String by) {
    if (missing.remove(output.name()) != null) {
      missingByShuffle.merge(output.shuffleId, -1, Integer::sum);
      missingByShuffle.remove(output.shuffleId, 0);
      savedMillis += output.millis;
      recoveredBy = by;
    }
  }

  /** The line for the driver's log. The reason is why the wait ended with outputs missing. */
  String summary(long now, String reason) {
    String line = "executor " + executor + " was lost with " + total + " map outputs; ";
    String waited = Log.seconds(now - since);
    String recovered =
        "executor "
            + recoveredBy
            + " recovered "
            + (total - missing.size())
            + " of them after "
            + waited
            + ", which saved "
            + Log.seconds(savedMillis)
            + " of task time";
    if (missing.isEmpty()) {
      return line + recovered;
    }
    return line
        + (recoveredBy.isEmpty() ? "gave up after " + waited : recovered + "; gave up on the rest")
        + ", because "
        + reason;
  }
}
