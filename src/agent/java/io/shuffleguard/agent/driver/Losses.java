package io.shuffleguard.agent.driver;

import io.shuffleguard.agent.Log;
import io.shuffleguard.agent.Messages;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import org.apache.spark.storage.BlockManagerId;
import org.jspecify.annotations.Nullable;

/**
 * Decides how long to wait for lost executors' outputs. Waiting is free until a stage needs them.
 * From then on it lasts most of the time that computing them again would, so a wait in vain at most
 * doubles the cost. Not thread-safe.
 */
final class Losses {
  /** The rest is room for an estimate that is too high, and for the time to notice and give up. */
  private static final int PERCENT_WAITED = 65;

  private final Scheduler scheduler;
  private final Disks disks;
  private final long maxWait;
  private final LongSupplier clock;

  private final List<Loss> open = new ArrayList<>();
  private final Set<String> dead = new HashSet<>();
  private final List<Object> failures = new ArrayList<>();
  private final Set<Integer> failedStages = new HashSet<>();
  private final Queue<Object> released = new ArrayDeque<>();

  /** Since when a stage has been kept waiting, and for how long that pays; both 0 if none is. */
  private long blockedSince;

  private long patience;

  Losses(Scheduler scheduler, Disks disks, long maxWait, LongSupplier clock) {
    this.scheduler = scheduler;
    this.disks = disks;
    this.maxWait = maxWait;
    this.clock = clock;
  }

  void finished(int stageId, int partition, long millis) {
    scheduler.finished(stageId, partition, millis);
  }

  /** The driver also removes an executor that has stopped answering, and then wants another. */
  boolean holdsLoss(Object event, String executor, boolean wasRemoved) {
    if (!dead.add(executor)) {
      return false;
    }
    List<Output> outputs = scheduler.outputsOn(executor);
    if (outputs.isEmpty()) {
      Log.info("executor " + executor + " left no map output to recover");
      disks.settle(executor);
      return false;
    }
    Loss loss = new Loss(event, executor, outputs, clock.getAsLong());
    Optional<String> obstacle =
        wasRemoved && !scheduler.wantsMoreExecutors()
            ? Optional.of("it left on purpose")
            : disks.await(executor);
    if (obstacle.isPresent()) {
      report(loss, obstacle.get());
      return false;
    }
    scheduler.forgetBlocksOn(executor);
    return open.add(loss);
  }

  /** Spark retries a fetch for some seconds before it fails the task, which is waiting too. */
  boolean holdsFailure(Object event, int stageId, long taskMillis) {
    if (open.isEmpty() || neededBy(Collections.singleton(stageId)).isEmpty()) {
      return false;
    }
    if (blockedSince == 0) {
      blockedSince = Math.max(open.get(0).since, clock.getAsLong() - taskMillis);
    }
    failedStages.add(stageId);
    return failures.add(event);
  }

  Messages.Wanted wantedFrom(String executor) {
    List<String> outputs = new ArrayList<>();
    inheritedBy(executor).forEach(loss -> outputs.addAll(loss.missing.keySet()));
    return new Messages.Wanted(dead, outputs);
  }

  /** Returns whether more is wanted from that executor. */
  boolean found(String heir, BlockManagerId location, List<String> names) {
    for (Loss loss : inheritedBy(heir)) {
      List<Output> outputs =
          names.stream()
              .map(loss.missing::get)
              .filter(Objects::nonNull)
              .collect(Collectors.toList());
      scheduler
          .move(outputs, loss.executor, location)
          .forEach(output -> loss.recovered(output, heir));
      if (loss.missing.isEmpty()) {
        close(loss, "");
      }
    }
    return !inheritedBy(heir).isEmpty();
  }

  /** Ends the waits that are over. */
  void review() {
    long now = clock.getAsLong();
    for (Loss loss : new ArrayList<>(open)) {
      Optional<String> obstacle =
          now - loss.since >= maxWait
              ? Optional.of("maxWait has passed")
              : disks.obstacle(loss.executor);
      obstacle.ifPresent(reason -> close(loss, reason));
    }
    boolean isStarved = !open.isEmpty() && scheduler.executors() == 0;
    if (neededBy(isStarved ? scheduler.activeStages() : failedStages).isEmpty()) {
      releaseFailures();
      return;
    }
    Set<Integer> needed = neededBy(scheduler.activeStages());
    blockedSince = blockedSince == 0 ? now : blockedSince;
    long computing = timeToCompute(needed);
    // Without any executor, computing again could not start before a new one has.
    long free = isStarved ? disks.startMillis() : 0;
    patience = Math.max(patience, free + computing * PERCENT_WAITED / 100);
    if (now - blockedSince >= patience) {
      for (Loss loss : new ArrayList<>(open)) {
        if (!Collections.disjoint(loss.shuffles(), needed)) {
          close(loss, "computing them again takes only about " + Log.seconds(computing));
        }
      }
      releaseFailures();
    }
  }

  void releaseAll() {
    open.forEach(loss -> released.add(loss.event));
    open.clear();
    releaseFailures();
  }

  /** The next event that was kept back, and is now the scheduler's. */
  @Nullable Object released() {
    return released.poll();
  }

  private List<Loss> inheritedBy(String executor) {
    return open.stream()
        .filter(loss -> disks.isHeir(executor, loss.executor))
        .collect(Collectors.toList());
  }

  private Set<Integer> neededBy(Set<Integer> stages) {
    Set<Integer> lost = new HashSet<>();
    open.forEach(loss -> lost.addAll(loss.shuffles()));
    return scheduler.neededBy(stages, lost);
  }

  /** One shuffle after another, each spread over all slots but no quicker than its longest task. */
  private long timeToCompute(Set<Integer> shuffles) {
    int slots = scheduler.slots(open.size());
    return open.stream()
        .flatMap(loss -> loss.missing.values().stream())
        .filter(output -> shuffles.contains(output.shuffleId))
        .collect(
            Collectors.groupingBy(
                output -> output.shuffleId, Collectors.summarizingLong(output -> output.millis)))
        .values()
        .stream()
        .mapToLong(tasks -> Math.max(tasks.getMax(), tasks.getSum() / slots))
        .sum();
  }

  private void close(Loss loss, String reason) {
    open.remove(loss);
    released.add(loss.event);
    report(loss, reason);
  }

  private void report(Loss loss, String reason) {
    disks.settle(loss.executor);
    Log.warn(loss.summary(clock.getAsLong(), reason));
  }

  private void releaseFailures() {
    released.addAll(failures);
    failures.clear();
    failedStages.clear();
    blockedSince = 0;
    patience = 0;
  }
}
