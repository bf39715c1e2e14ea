package io.shuffleguard.agent.driver;

import static java.util.Collections.emptyList;
import static java.util.Comparator.comparingLong;
import static java.util.stream.Collectors.toList;

import io.shuffleguard.agent.Log;
import io.shuffleguard.agent.Messages;
import io.shuffleguard.agent.Reason;
import io.shuffleguard.agent.outputs.MapOutputs;
import io.shuffleguard.agent.outputs.Output;
import io.shuffleguard.agent.outputs.Output.Demand;
import io.shuffleguard.agent.pods.RecoveryPods;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.apache.spark.storage.BlockManagerId;

/**
 * Follows each loss until its outputs are back or given up. It runs on the scheduler's thread, so
 * an event costs it next to nothing, and a {@link #review} serves all losses in one pass.
 */
final class Losses {
  final Counters counters = new Counters();
  private final MapOutputs outputs;
  private final RecoveryPods pods;
  private final long maxWait;
  private final long attachTime;
  private final Map<String, Loss> open = new HashMap<>();

  Losses(MapOutputs outputs, RecoveryPods pods, long maxWait, long attachTime) {
    this.outputs = outputs;
    this.pods = pods;
    this.maxWait = maxWait;
    this.attachTime = attachTime;
  }

  /** Spark is about to drop this executor's outputs. */
  void executorLost(String executor) {
    open.putIfAbsent(executor, new Loss(executor, now()));
  }

  /** The names of the outputs that a lost executor's volume could still give. */
  List<String> wantedFrom(String executor) {
    Loss loss = open.get(executor);
    return loss == null ? emptyList() : loss.missing.stream().map(Output::name).collect(toList());
  }

  void found(Messages.Found report) {
    for (String executor : report.content.lostExecutors) {
      Loss loss = open.get(executor);
      if (loss != null) {
        loss.report = report;
      }
    }
  }

  /** The job can run so many tasks at once. */
  void review(double slots) {
    if (open.isEmpty()) {
      return;
    }
    Map<String, List<Output>> lost = outputs.lostOn(open.keySet());
    for (Loss loss : open.values()) {
      counters.losses.inc(loss.size == 0 && lost.containsKey(loss.executor) ? 1 : 0);
      loss.update(lost.getOrDefault(loss.executor, emptyList()));
    }
    putBack();
    for (Loss loss : new ArrayList<>(open.values())) {
      reasonToClose(loss).ifPresent(reason -> close(loss, reason));
    }
    pursue(slots);
  }

  /** Writes the log line of each loss that has none yet. */
  void summarize() {
    open.values().forEach(loss -> log(loss, loss.wasNeeded ? Reason.JOB_ENDED : Reason.NOT_NEEDED));
  }

  /** Outputs are offered until they fit, since they may be waiting for another volume's. */
  private void putBack() {
    Map<Output, BlockManagerId> offers = new HashMap<>();
    for (Loss loss : open.values()) {
      Messages.Found report = loss.report;
      if (report != null) {
        loss.missing.forEach(output -> offers.put(output, report.location));
      }
    }
    if (offers.isEmpty()) {
      return;
    }
    Map<Output, Long> saved = outputs.putBack(offers);
    counters.outputsPutBack.inc(saved.size());
    saved.values().forEach(counters.taskTimeSavedMillis::inc);
    for (Loss loss : open.values()) {
      if (loss.report != null && loss.recovered(saved, now())) {
        pods.keep(loss.report.executor);
      }
    }
  }

  private Optional<Reason> reasonToClose(Loss loss) {
    if (loss.missing.isEmpty()) {
      return Optional.of(loss.reason());
    }
    // A later action may come to need the outputs, unless Spark has already got past them.
    if (loss.wasNeeded && !loss.isNeeded) {
      loss.reasons.add(Reason.RECOMPUTED);
      return Optional.of(loss.reason());
    }
    if (now() - loss.since >= maxWait) {
      return Optional.of(loss.wasNeeded ? Reason.MAX_WAIT : Reason.NOT_NEEDED);
    }
    if (loss.report != null && !pods.isRegistered(loss.report.executor)) {
      return Optional.of(Reason.POD_ENDED);
    }
    return pods.failure(loss.executor);
  }

  /** Goes after the volumes that can be back before Spark is done, the most costly loss first. */
  private void pursue(double slots) {
    Map<Integer, Double> stageMillis = new HashMap<>();
    open.values().stream()
        .flatMap(loss -> loss.missing.stream())
        .filter(output -> output.demand == Demand.NOW)
        .forEach(output -> stageMillis.merge(output.shuffleId, output.millis / slots, Double::sum));
    List<Loss> worthwhile = new ArrayList<>();
    for (Loss loss : open.values()) {
      long millis = loss.millisToRepeat(stageMillis);
      loss.hadPod |= pods.hasPodFor(loss.executor);
      if (loss.hadPod || loss.report != null) {
        loss.reasons.remove(Reason.TOO_SHORT);
        loss.reasons.remove(Reason.LIMIT);
      } else if (millis >= attachTime) {
        worthwhile.add(loss);
      } else if (millis > 0 && !loss.reasons.contains(Reason.LIMIT)) {
        loss.reasons.add(Reason.TOO_SHORT);
      }
    }
    worthwhile.sort(comparingLong(loss -> -loss.neededMillis));
    Set<String> leftOut =
        pods.pursue(worthwhile.stream().map(loss -> loss.executor).collect(toList()));
    worthwhile.stream()
        .filter(loss -> leftOut.contains(loss.executor))
        .forEach(loss -> loss.reasons.add(Reason.LIMIT));
  }

  private void close(Loss loss, Reason reason) {
    open.remove(loss.executor);
    pods.abandon(loss.executor);
    log(loss, reason);
  }

  private static void log(Loss loss, Reason reason) {
    if (loss.size > 0) {
      Log.warn(loss.summary(now(), reason));
    }
  }

  private static long now() {
    return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
  }
}
