package io.shuffleguard.agent.driver;

import static java.util.Objects.requireNonNull;

import io.shuffleguard.agent.driver.ExecutorPod.State;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;

/**
 * Who holds which claims. Spark guesses that from the pods of one moment and from a claim's age;
 * this follows every pod, so it can pass a claim on at once and never takes a live one.
 */
final class Disks {
  /** After this long, a pod that never showed was not created. */
  private static final long UNSEEN_MILLIS = 30_000;

  private final long maxWait;
  private final ToLongFunction<String> readyAt;
  private final LongSupplier clock;
  private final List<Disk> all = new ArrayList<>();

  /** Every executor that there has been. */
  private final Map<String, Disk> byExecutor = new HashMap<>();

  private long longestStart;

  /** The function gives the time at which an executor's agent was ready, or 0. */
  Disks(long maxWait, ToLongFunction<String> readyAt, LongSupplier clock) {
    this.maxWait = maxWait;
    this.readyAt = readyAt;
    this.clock = clock;
  }

  /** Takes in all the job's pods, by executor id. */
  synchronized void observe(Map<String, ExecutorPod> pods) {
    pods.forEach(
        (executor, pod) ->
            byExecutor.computeIfAbsent(executor, absent -> added(new Disk(executor, pod.claims))));
    for (Disk disk : all) {
      ExecutorPod pod = pods.get(disk.holder);
      if (pod != null) {
        disk.pod = pod;
        disk.state = pod.state;
        disk.profile = pod.profile;
        if (disk.inheritedAt == 0) {
          longestStart = Math.max(longestStart, readyAt.applyAsLong(disk.holder) - pod.createdAt);
        }
      } else if (disk.pod != null || clock.getAsLong() - disk.inheritedAt > UNSEEN_MILLIS) {
        disk.state = State.ENDED;
      }
      // The volume itself may be what stopped it.
      if (disk.inheritedAt != 0 && !disk.isHeld() && !isReady(disk.holder)) {
        retire(disk, "its replacement did not start");
      }
    }
    all.removeIf(disk -> disk.retired != null && !disk.isHeld());
  }

  /** The claims for a new executor: those with outputs on them first, then any that are free. */
  synchronized Optional<Disk> next() {
    // Spark may have reused some before the agent started.
    Set<Map<String, String>> held =
        all.stream().filter(Disk::isHeld).map(disk -> disk.claims).collect(Collectors.toSet());
    return all.stream()
        .filter(disk -> !held.contains(disk.claims))
        .filter(
            disk ->
                disk.retired == null
                    && (disk.state == State.ENDED
                        || (disk.state == State.LEAVING && !disk.isSettled)))
        .min(
            Comparator.comparing((Disk disk) -> disk.awaited == null)
                .thenComparing(disk -> disk.isSettled));
  }

  synchronized void pass(Disk disk, String heir, int profile) {
    disk.holder = heir;
    disk.profile = profile;
    disk.state = State.PENDING;
    disk.pod = null;
    disk.inheritedAt = clock.getAsLong();
    disk.isSettled = false;
    disk.isInVain = false;
    byExecutor.put(heir, disk);
  }

  synchronized void retire(Disk disk, String reason) {
    disk.retired = disk.retired == null ? reason : disk.retired;
  }

  /** Starts to wait for an executor's outputs, unless something stands in the way. */
  synchronized Optional<String> await(String executor) {
    Disk disk = byExecutor.get(executor);
    if (disk == null || !isReady(executor)) {
      return Optional.of("it ran without the agent");
    }
    disk.awaited = executor;
    return obstacle(executor);
  }

  /** Why no more of an awaited executor's outputs can come. */
  synchronized Optional<String> obstacle(String executor) {
    Disk disk = requireNonNull(byExecutor.get(executor));
    if (disk.retired != null || disk.holder.equals(executor)) {
      return Optional.ofNullable(disk.retired);
    }
    if (isReady(disk.holder)) {
      return Optional.of("its files are missing or damaged");
    }
    return disk.pod == null || disk.pod.hasAgent
        ? Optional.empty()
        : Optional.of("its replacement has no agent");
  }

  /** Nothing more is wanted of this executor. */
  synchronized void settle(String executor) {
    Disk disk = byExecutor.get(executor);
    if (disk != null && (disk.awaited == null || disk.awaited.equals(executor))) {
      disk.awaited = null;
      disk.isSettled = disk.holder.equals(executor);
      disk.isInVain = !disk.isSettled;
    }
  }

  synchronized boolean isHeir(String executor, String lost) {
    Disk disk = byExecutor.get(lost);
    return disk != null && disk.holder.equals(executor);
  }

  /** The claims that someone waits for, and that could be deleted meanwhile. */
  synchronized List<Disk> expected() {
    return all.stream()
        .filter(disk -> disk.retired == null && (disk.awaited != null || isPendingHeir(disk)))
        .collect(Collectors.toList());
  }

  /**
   * The pods that still wait for an old volume, where a new one would serve the job better. Each is
   * returned once. A pod may still count as Pending when its executor has registered.
   */
  synchronized List<ExecutorPod> overdue(Collection<String> registered) {
    List<ExecutorPod> pods = new ArrayList<>();
    for (Disk disk : all) {
      if (isPendingHeir(disk)
          && !registered.contains(disk.holder)
          && disk.pod != null
          && (disk.retired != null
              || clock.getAsLong() - disk.inheritedAt
                  > (disk.isInVain ? startMillis() : maxWait))) {
        pods.add(disk.pod);
        retire(disk, "its volume did not attach");
        disk.state = State.ENDED;
      }
    }
    all.removeIf(disk -> disk.retired != null && !disk.isHeld());
    return pods;
  }

  /** The awaited executors whose pods Spark still counts, so that it builds no replacement. */
  synchronized List<String> lostButRunning() {
    return all.stream()
        .filter(disk -> disk.holder.equals(disk.awaited) && disk.state == State.RUNNING)
        .map(disk -> disk.holder)
        .collect(Collectors.toList());
  }

  /**
   * For each profile with a replacement on its way, the executors that it needs for that to come.
   */
  synchronized Map<Integer, Integer> floors() {
    Map<Integer, Integer> floors = new HashMap<>();
    all.stream().filter(disk -> disk.awaited != null).forEach(disk -> floors.put(disk.profile, 0));
    all.stream()
        .filter(disk -> disk.awaited != null || disk.isHeld())
        .forEach(disk -> floors.computeIfPresent(disk.profile, (profile, count) -> count + 1));
    return floors;
  }

  /** The longest that an executor with new claims has taken to start. */
  synchronized long startMillis() {
    return Math.min(longestStart, maxWait);
  }

  private static boolean isPendingHeir(Disk disk) {
    return disk.inheritedAt != 0 && disk.state == State.PENDING;
  }

  private boolean isReady(String executor) {
    return readyAt.applyAsLong(executor) != 0;
  }

  private Disk added(Disk disk) {
    all.add(disk);
    return disk;
  }
}
