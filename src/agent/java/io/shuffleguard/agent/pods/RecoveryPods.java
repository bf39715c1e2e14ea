package io.shuffleguard.agent.pods;

import io.shuffleguard.agent.Log;
import io.shuffleguard.agent.Reason;
import io.shuffleguard.agent.pods.Allocation.Progress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The life of each recovery pod. It is created after Spark's own replacement, and Spark does not
 * count it while it waits for its volume. It then either becomes an ordinary executor or goes. Only
 * the DAG scheduler's thread may use this class.
 */
public final class RecoveryPods {
  /** The reserved claims of one lost executor. */
  private static final class Volume {
    final ExecutorPod lost;

    /** The allocator's last pass before the claims were reserved. */
    final Allocation before;

    /** The executor id of its recovery pod, once that has been asked for. */
    @Nullable String executor;

    boolean hasReported;
    volatile @Nullable Reason failure;

    Volume(ExecutorPod lost, Allocation before) {
      this.lost = lost;
      this.before = before;
    }
  }

  private static final long HOLD_WHILE_PENDING_MILLIS = 10_000;
  private static final long HOLD_WHILE_STARTING_MILLIS = 30_000;

  private final Cluster cluster;
  private final int limit;

  /** By the id of the lost executor. There are never more than the limit. */
  private final Map<String, Volume> volumes = new HashMap<>();

  /** The recovery pods that may still be alive, whatever has become of them. */
  private final Set<String> created = new HashSet<>();

  public RecoveryPods(Cluster cluster, int limit) {
    this.cluster = cluster;
    this.limit = limit;
  }

  /**
   * Takes the next step towards the volumes of the first of these lost executors, and returns those
   * that the limit leaves out. Their claims are Spark's, and an executor that gets them reports.
   */
  public Set<String> pursue(List<String> lostExecutors) {
    Allocation now = cluster.allocation();
    int room = Math.min(limit - extraExecutors(now), limit - waiting().size());
    Map<String, ExecutorPod> chosen = new HashMap<>();
    Set<String> leftOut = new HashSet<>();
    for (String executor : lostExecutors) {
      ExecutorPod lost = now.pods.get(executor);
      if (lost == null || now.progress == Progress.REFUSED || now.hasOtherUserOfClaims(lost)) {
        continue;
      }
      if (chosen.size() < room) {
        chosen.put(executor, lost);
      } else {
        leftOut.add(executor);
      }
    }
    new ArrayList<>(volumes.values())
        .stream()
            .filter(volume -> volume.executor == null && !chosen.containsKey(volume.lost.id))
            .forEach(this::release);
    chosen.values().forEach(lost -> advance(lost, now));
    return leftOut;
  }

  public void reported(String executor) {
    waiting().forEach(volume -> volume.hasReported |= executor.equals(volume.executor));
  }

  /**
   * How long a new executor should get no task. Old volumes are often back just after the new ones,
   * and an output whose task has begun again may be of no more use.
   */
  public long millisToHold() {
    return waiting().stream()
        .filter(volume -> !volume.hasReported)
        .map(volume -> cluster.allocation().isRunning(String.valueOf(volume.executor)))
        .mapToLong(isRunning -> isRunning ? HOLD_WHILE_STARTING_MILLIS : HOLD_WHILE_PENDING_MILLIS)
        .max()
        .orElse(0);
  }

  public boolean hasPodFor(String lostExecutor) {
    Volume volume = volumes.get(lostExecutor);
    return volume != null && volume.executor != null;
  }

  public boolean isRegistered(String executor) {
    return cluster.isRegistered(executor);
  }

  /** Why a lost executor's volume cannot be had. */
  public Optional<Reason> failure(String lostExecutor) {
    Allocation now = cluster.allocation();
    ExecutorPod lost = now.pods.get(lostExecutor);
    Volume volume = volumes.get(lostExecutor);
    if (volume == null || volume.executor == null) {
      return lost != null && !lost.hasAgent ? Optional.of(Reason.NO_AGENT) : Optional.empty();
    }
    if (now.progress == Progress.REFUSED) {
      return Optional.of(Reason.SPARK_REFUSED);
    }
    ExecutorPod pod = now.pods.get(volume.executor);
    return volume.failure == null && pod != null && !pod.isAlive
        ? Optional.of(Reason.POD_ENDED)
        : Optional.ofNullable(volume.failure);
  }

  /** The executor has map outputs or a task. If it is a recovery pod, it is Spark's from now on. */
  public void keep(String executor) {
    for (Volume volume : waiting()) {
      if (executor.equals(volume.executor)) {
        Log.info("executor " + executor + " is now an ordinary executor");
        cluster.promote(executor);
        release(volume);
      }
    }
  }

  /** Stops waiting for a lost executor's volume. */
  public void abandon(String lostExecutor) {
    Volume volume = volumes.get(lostExecutor);
    if (volume == null) {
      return;
    }
    if (volume.executor != null && !cluster.deleteIfUnused(volume.executor)) {
      keep(volume.executor);
    } else if (volume.executor == null || cluster.allocation().progress == Progress.REFUSED) {
      // Spark needs the claims, or may have reused them without our seeing it yet.
      release(volume);
    } else {
      volumes.remove(lostExecutor);
      cluster.deleteClaims(volume.lost);
    }
  }

  /** The agent is turning itself off, perhaps halfway through putting outputs back. */
  public void handOver() {
    cluster.releaseExecutors(0);
    for (Volume volume : waiting()) {
      if (volume.executor != null && cluster.isRegistered(volume.executor)) {
        keep(volume.executor);
      }
    }
    new ArrayList<>(volumes.keySet()).forEach(this::abandon);
  }

  private void advance(ExecutorPod lost, Allocation now) {
    Volume volume = volumes.get(lost.id);
    if (volume == null) {
      volumes.put(lost.id, new Volume(lost, now));
      cluster.reserveClaims(lost);
    } else if (!lost.isAlive
        && now.progress == Progress.COMPLETE
        && !now.equals(volume.before)
        && now.reserved.contains(lost.id)) {
      String executor = cluster.create(lost, reason -> volume.failure = reason);
      volume.executor = executor;
      created.add(executor);
      Log.info("executor " + executor + " gets the claims " + lost.onDemandClaims);
    }
  }

  /** A recovery pod stops being extra when the job is down to the size that Spark wants. */
  private int extraExecutors(Allocation now) {
    Set<String> unseen = new HashSet<>();
    waiting().forEach(volume -> unseen.add(String.valueOf(volume.executor)));
    unseen.removeIf(now.pods::containsKey);
    created.removeIf(executor -> !unseen.contains(executor) && !now.isAlive(executor));
    return unseen.size() + Math.min(created.size() - unseen.size(), now.surplus);
  }

  private List<Volume> waiting() {
    List<Volume> waiting = new ArrayList<>(volumes.values());
    waiting.removeIf(volume -> volume.executor == null);
    return waiting;
  }

  private void release(Volume volume) {
    volumes.remove(volume.lost.id);
    cluster.releaseClaims(volume.lost);
  }
}
