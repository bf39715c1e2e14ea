package io.shuffleguard.agent.pods;

import static java.util.Collections.emptyMap;
import static java.util.Collections.emptySet;
import static java.util.stream.Collectors.toList;

import io.shuffleguard.agent.Fuse;
import io.shuffleguard.agent.Internals;
import io.shuffleguard.agent.pods.Allocation.Progress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.scheduler.cluster.k8s.ExecutorPodState;
import org.apache.spark.scheduler.cluster.k8s.ExecutorPodsSnapshot;
import org.apache.spark.scheduler.cluster.k8s.PodDeleted;
import org.apache.spark.scheduler.cluster.k8s.PodFailed;
import org.apache.spark.scheduler.cluster.k8s.PodUnknown;
import scala.Function1;

/**
 * Spark's pod allocator, with recovery pods and reserved claims hidden from it. It therefore
 * replaces a lost executor exactly when it would without the agent. While there is nothing to hide,
 * it gets its snapshots unchanged.
 */
final class Allocator {
  private static final String CALLBACK = "onNewSnapshots";

  private final Object spark;
  private final Fuse fuse;
  private final AtomicInteger ids;
  private final AtomicInteger claimCount;
  private final Map<String, ExecutorPod> reserved = new ConcurrentHashMap<>();
  private final RecentPods pods;
  private volatile Allocation allocation =
      new Allocation(emptyMap(), emptySet(), Progress.UNDER_WAY, 0);

  // Only the allocator's passes use these, one at a time.
  private ExecutorPodsSnapshot latest;
  private boolean wasEdited;

  Allocator(Object spark, RecentPods pods, Fuse fuse) {
    this.spark = spark;
    this.pods = pods;
    this.fuse = fuse;
    this.ids = (AtomicInteger) Internals.get(spark, "EXECUTOR_ID_COUNTER");
    this.claimCount = (AtomicInteger) Internals.get(spark, "PVC_COUNTER");
    this.latest = (ExecutorPodsSnapshot) Internals.get(spark, "lastSnapshot");
  }

  @SuppressWarnings("unchecked")
  void install() {
    Map<String, Object> subscribers = new HashMap<>();
    for (Object subscriber :
        (List<?>) Internals.get(Internals.get(spark, "snapshotsStore"), "subscribers")) {
      String type = Internals.get(subscriber, CALLBACK).getClass().getSimpleName();
      subscribers.put(type.replaceAll("\\$.*", ""), subscriber);
    }
    Object allocator = subscribers.get("ExecutorPodsAllocator");
    Object lifecycle = subscribers.get("ExecutorPodsLifecycleManager");
    if (allocator == null || lifecycle == null) {
      throw new IllegalStateException("the job does not use Spark's direct pod allocator");
    }
    Function1<Object, Object> allocate =
        (Function1<Object, Object>) Internals.get(allocator, CALLBACK);
    Function1<Object, Object> follow =
        (Function1<Object, Object>) Internals.get(lifecycle, CALLBACK);
    Function1<Object, Object> ourAllocate = snapshots -> pass(allocate, snapshots);
    Function1<Object, Object> ourFollow =
        snapshots -> follow.apply(fuse.guard(() -> withoutOurFailures(snapshots), snapshots));
    Internals.set(allocator, CALLBACK, ourAllocate);
    Internals.set(lifecycle, CALLBACK, ourFollow);
  }

  /** An executor id that Spark will not use, and whose pod it will not count. */
  synchronized String nextHiddenId() {
    String id = String.valueOf(ids.incrementAndGet());
    pods.hidden.add(id);
    return id;
  }

  void show(String executor) {
    pods.hidden.remove(executor);
  }

  synchronized boolean isHidden(String executor) {
    return pods.hidden.contains(executor);
  }

  /** With {@code waitToReusePersistentVolumeClaim}, Spark may create others in their place. */
  void reserve(ExecutorPod pod) {
    if (reserved.put(pod.id, pod) == null) {
      claimCount.addAndGet(-pod.onDemandClaims.size());
    }
  }

  void release(ExecutorPod pod) {
    if (reserved.remove(pod.id) != null) {
      claimCount.addAndGet(pod.onDemandClaims.size());
    }
  }

  /** The pod's reserved claims no longer exist. */
  void forget(ExecutorPod pod) {
    reserved.remove(pod.id);
  }

  /** Spark makes a pass about once a second. */
  Allocation allocation() {
    return allocation;
  }

  private Object pass(Function1<Object, Object> allocate, Object snapshots) {
    Map<String, ExecutorPod> claims = new HashMap<>(reserved);
    int firstId = ids.get() + 1;
    try {
      return allocate.apply(fuse.guard(() -> edited(snapshots, claims), snapshots));
    } finally {
      fuse.guard(() -> record(firstId, claims.keySet()));
    }
  }

  private Object edited(Object snapshots, Map<String, ExecutorPod> claims) {
    List<ExecutorPodsSnapshot> seen = Internals.list(snapshots, ExecutorPodsSnapshot.class);
    if (!seen.isEmpty()) {
      latest = seen.get(seen.size() - 1);
    }
    boolean needsEdits =
        !claims.isEmpty()
            || pods.hidden.stream().anyMatch(id -> Snapshots.stateOf(latest, id).isPresent());
    if (!needsEdits && !wasEdited) {
      return snapshots;
    }
    wasEdited = needsEdits;
    // In a pass without a snapshot, Spark takes every claim to be free.
    if (seen.isEmpty()) {
      seen.add(latest);
    }
    List<ExecutorPodsSnapshot> edited = new ArrayList<>();
    for (ExecutorPodsSnapshot snapshot : seen) {
      edited.add(editHidden(snapshot, state -> new PodUnknown(state.pod())));
    }
    for (ExecutorPod owner : claims.values()) {
      edited.set(
          edited.size() - 1, Snapshots.withClaimsInUse(edited.get(edited.size() - 1), owner));
    }
    return Internals.seq(edited);
  }

  /** Spark stops a job after a few failed executors. A recovery pod must not count as one. */
  private Object withoutOurFailures(Object snapshots) {
    if (pods.hidden.isEmpty()) {
      return snapshots;
    }
    return Internals.seq(
        Internals.list(snapshots, ExecutorPodsSnapshot.class).stream()
            .map(
                snapshot ->
                    editHidden(
                        snapshot,
                        state -> state instanceof PodFailed ? new PodDeleted(state.pod()) : state))
            .collect(toList()));
  }

  private ExecutorPodsSnapshot editHidden(
      ExecutorPodsSnapshot snapshot, UnaryOperator<ExecutorPodState> edit) {
    ExecutorPodsSnapshot edited = snapshot;
    for (String id : pods.hidden) {
      Optional<ExecutorPodState> state = Snapshots.stateOf(snapshot, id);
      if (state.isPresent()) {
        edited = Snapshots.with(edited, Long.parseLong(id), edit.apply(state.get()));
      }
    }
    return edited;
  }

  @SuppressWarnings("unchecked")
  private void record(int firstId, Set<String> hiddenClaims) {
    Map<String, ExecutorPod> known =
        pods.update(Snapshots.podsIn(latest), TimeUnit.NANOSECONDS.toMillis(System.nanoTime()));
    scala.collection.Map<Object, ?> created =
        (scala.collection.Map<Object, ?>) Internals.get(spark, "newlyCreatedExecutors");
    Map<Integer, Integer> lacking =
        new HashMap<>(
            (Map<Integer, Integer>)
                Internals.get(spark, "totalExpectedExecutorsPerResourceProfileId"));
    int wanted = lacking.values().stream().mapToInt(Integer::intValue).sum();
    known.values().stream()
        .filter(pod -> pod.isAlive && !pods.hidden.contains(pod.id))
        .forEach(pod -> lacking.merge(pod.profile, -1, Integer::sum));
    Progress progress =
        allocation.progress == Progress.REFUSED ? Progress.REFUSED : Progress.UNDER_WAY;
    if (IntStream.rangeClosed(firstId, ids.get())
        .anyMatch(id -> !created.contains((long) id) && !isHidden(String.valueOf(id)))) {
      progress = Progress.REFUSED;
    } else if (created.isEmpty() && lacking.values().stream().allMatch(count -> count <= 0)) {
      progress = Progress.COMPLETE;
    }
    allocation = new Allocation(known, hiddenClaims, progress, wanted);
  }
}
