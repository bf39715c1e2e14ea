package io.shuffleguard.agent.driver;

import io.shuffleguard.agent.Log;
import io.shuffleguard.agent.Messages;
import io.shuffleguard.agent.Reason;
import io.shuffleguard.agent.outputs.Output;
import io.shuffleguard.agent.outputs.Output.Demand;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The map outputs that Spark has dropped for one executor. */
final class Loss {
  final String executor;
  final long since;

  /** How many there were; none before the first {@link #update}. */
  int size;

  /** Those that could still be put back. */
  List<Output> missing = new ArrayList<>();

  /** The task time of those that Spark needs. */
  long neededMillis;

  boolean isNeeded;
  boolean wasNeeded;
  boolean hadPod;

  /** What the executor that has the volume now has found on it. */
  Messages.@Nullable Found report;

  /** Why outputs have been given up, or why no recovery pod has gone after them. */
  final Set<Reason> reasons = EnumSet.noneOf(Reason.class);

  private int recovered;
  private long recoveredAt;
  private long savedMillis;

  Loss(String executor, long now) {
    this.executor = executor;
    this.since = now;
  }

  void update(List<Output> outputs) {
    size = Math.max(size, outputs.size());
    missing = new ArrayList<>();
    neededMillis = 0;
    isNeeded = false;
    for (Output output : outputs) {
      if (output.obstacle.isPresent()) {
        reasons.add(output.obstacle.get());
      } else if (report != null && !report.content.outputs.contains(output.name())) {
        reasons.add(Reason.DAMAGED);
      } else {
        missing.add(output);
        isNeeded |= output.demand != Demand.NONE;
        neededMillis += output.demand == Demand.NONE ? 0 : output.millis;
      }
    }
    wasNeeded |= isNeeded;
  }

  /**
   * How long Spark will take until none of these outputs is of use.
   *
   * @param stageMillis by shuffle, the time that all lost outputs take on the job's free cores
   */
  long millisToRepeat(Map<Integer, Double> stageMillis) {
    Map<Integer, Long> longest = new HashMap<>();
    missing.stream()
        .filter(output -> output.demand == Demand.NOW)
        .forEach(output -> longest.merge(output.shuffleId, output.millis, Math::max));
    return longest.entrySet().stream()
        .mapToLong(
            task ->
                Math.max(task.getValue(), stageMillis.getOrDefault(task.getKey(), 0.0).longValue()))
        .sum();
  }

  /** Takes note of those outputs that are its own, and returns whether there were any. */
  boolean recovered(Map<Output, Long> saved, long now) {
    int before = missing.size();
    savedMillis += missing.stream().mapToLong(output -> saved.getOrDefault(output, 0L)).sum();
    if (!missing.removeIf(saved::containsKey)) {
      return false;
    }
    recovered += before - missing.size();
    recoveredAt = now;
    return true;
  }

  /** The most telling reason why there is nothing left to put back. */
  Reason reason() {
    return reasons.stream().findFirst().orElse(Reason.NOT_NEEDED);
  }

  /** The line for the driver's log. The reason explains any outputs that were not put back. */
  String summary(long now, Reason why) {
    String line = "executor " + executor + " was lost with " + size + " map outputs; ";
    if (report == null || recovered == 0) {
      return line + "gave up after " + Log.seconds(now - since) + ", because " + why.text;
    }
    return String.format(
        Locale.ROOT,
        "%sexecutor %s recovered %d of them after %s, which saved %s of task time%s",
        line,
        report.executor,
        recovered,
        Log.seconds(recoveredAt - since),
        Log.seconds(savedMillis),
        recovered == size ? "" : "; gave up on the rest, because " + why.text);
  }
}
