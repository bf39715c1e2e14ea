package io.shuffleguard.agent.pods;

import static java.util.Objects.requireNonNull;

import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.shuffleguard.agent.Fuse;
import io.shuffleguard.agent.Internals;
import io.shuffleguard.agent.Log;
import io.shuffleguard.agent.Reason;
import io.shuffleguard.agent.Settings;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.BeginEvent;
import org.apache.spark.scheduler.cluster.CoarseGrainedSchedulerBackend;
import org.apache.spark.scheduler.cluster.k8s.ExecutorPodsAllocator;

/** The pods of a real SparkContext. */
public final class SparkCluster implements Cluster {
  private static final int DELETE_TRIES = 5;

  private final SparkContext context;
  private final CoarseGrainedSchedulerBackend backend;
  private final Iterable<?> queuedEvents;
  private final Allocator allocator;
  private final Api api;
  private final ApiThread calls = new ApiThread();

  /** Each waiting recovery pod, with its name once it has been built. */
  private final Map<String, AtomicReference<String>> waiting = new ConcurrentHashMap<>();

  /** Guarded by the backend's lock. */
  private final Map<String, Long> heldSince = new HashMap<>();

  public SparkCluster(SparkContext context, Iterable<?> queuedEvents, long maxWait, Fuse fuse) {
    this.context = context;
    this.backend = (CoarseGrainedSchedulerBackend) context.schedulerBackend();
    this.queuedEvents = queuedEvents;
    ExecutorPodsAllocator spark = (ExecutorPodsAllocator) Internals.get(backend, "podAllocator");
    this.allocator = new Allocator(spark, new RecentPods(maxWait), fuse);
    this.api = new Api(context, spark);
  }

  public void start() {
    allocator.install();
  }

  /**
   * An executor has registered, and gets no task before this returns. It gets none at all if it is
   * being deleted, and none for now if it was asked for together with a waiting recovery pod.
   */
  public void greet(String executor) {
    synchronized (backend) {
      if (!waiting.containsKey(executor) && allocator.isHidden(executor)) {
        keepTasksOff(executor);
      } else if (waiting.keySet().stream()
          .anyMatch(id -> Long.parseLong(id) >= Long.parseLong(executor))) {
        keepTasksOff(executor);
        heldSince.put(executor, System.nanoTime());
      }
    }
  }

  /** How many tasks the executors that are left can run at once; at least one. */
  public double taskSlots() {
    return Math.max(
        1, backend.totalCoreCount().get() / context.conf().getDouble("spark.task.cpus", 1));
  }

  public void stop() {
    calls.stop();
  }

  @Override
  public Allocation allocation() {
    return allocator.allocation();
  }

  @Override
  public void reserveClaims(ExecutorPod pod) {
    allocator.reserve(pod);
  }

  @Override
  public void releaseClaims(ExecutorPod pod) {
    allocator.release(pod);
  }

  /** Spark would reuse a claim that is being deleted, and that pod would never start. */
  @Override
  public void deleteClaims(ExecutorPod pod) {
    calls.run(
        DELETE_TRIES,
        () -> {
          boolean areGone = true;
          for (String name : pod.onDemandClaims) {
            Optional<PersistentVolumeClaim> claim = api.claim(name);
            areGone &= !claim.isPresent();
            if (claim.filter(SparkCluster::isUsable).isPresent()) {
              api.deleteClaim(name);
            }
          }
          if (areGone) {
            allocator.forget(pod);
          }
          return areGone;
        },
        fault -> {
          Log.warn("could not delete the claims " + pod.onDemandClaims + ": " + fault);
          allocator.release(pod);
        });
  }

  @Override
  public String create(ExecutorPod lost, Consumer<Reason> onFailure) {
    String executor = allocator.nextHiddenId();
    AtomicReference<String> name = new AtomicReference<>();
    waiting.put(executor, name);
    calls.run(
        1,
        () -> {
          createNow(executor, lost, name).ifPresent(onFailure);
          return true;
        },
        fault -> {
          Log.warn("could not create a recovery pod: " + fault);
          onFailure.accept(Reason.POD_REFUSED);
        });
    return executor;
  }

  @Override
  public boolean deleteIfUnused(String executor) {
    AtomicReference<String> name;
    // Spark starts tasks under these locks, in this order.
    synchronized (context.taskScheduler()) {
      synchronized (backend) {
        if (isRegistered(executor)) {
          if (mayHaveWork(executor)) {
            return false;
          }
          keepTasksOff(executor);
        }
        heldSince.remove(executor);
        name = requireNonNull(waiting.remove(executor));
      }
    }
    calls.run(
        DELETE_TRIES,
        () -> {
          Optional.ofNullable(name.get()).ifPresent(api::deletePod);
          return true;
        },
        fault -> Log.warn("could not delete the pod of executor " + executor + ": " + fault));
    return true;
  }

  @Override
  public void promote(String executor) {
    allocator.show(executor);
    waiting.remove(executor);
  }

  @Override
  public boolean releaseExecutors(long millis) {
    long limit = System.nanoTime() - TimeUnit.MILLISECONDS.toNanos(millis);
    synchronized (backend) {
      List<String> due = new ArrayList<>(heldSince.keySet());
      due.removeIf(executor -> heldSince.getOrDefault(executor, limit) - limit > 0);
      due.forEach(backend.executorsPendingToRemove()::remove);
      return heldSince.keySet().removeAll(due);
    }
  }

  @Override
  @SuppressWarnings("unchecked")
  public boolean isRegistered(String executor) {
    synchronized (backend) {
      return ((scala.collection.Map<String, ?>) Internals.get(backend, "executorDataMap"))
          .contains(executor);
    }
  }

  /** A task that the scheduler has already heard of has made its executor an ordinary one. */
  private boolean mayHaveWork(String executor) {
    for (Object event : queuedEvents) {
      if (event instanceof BeginEvent
          && ((BeginEvent) event).taskInfo().executorId().equals(executor)) {
        return true;
      }
    }
    // Decommissioning may be moving another executor's blocks to it.
    return context.conf().getBoolean("spark.storage.decommission.enabled", false);
  }

  /** Spark offers nothing to an executor that it means to remove. */
  private void keepTasksOff(String executor) {
    backend.executorsPendingToRemove().put(executor, true);
  }

  private Optional<Reason> createNow(
      String executor, ExecutorPod lost, AtomicReference<String> name) {
    if (!hasClaims(lost)) {
      return Optional.of(Reason.CLAIM_GONE);
    }
    Pod pod = api.build(executor, lost);
    name.set(pod.getMetadata().getName());
    return ExecutorPod.variable(api.create(pod), Settings.JAVA_OPTION).isPresent()
        ? Optional.empty()
        : Optional.of(Reason.POD_WITHOUT_AGENT);
  }

  private boolean hasClaims(ExecutorPod pod) {
    return !pod.onDemandClaims.isEmpty()
        && pod.onDemandClaims.stream()
            .allMatch(name -> api.claim(name).filter(SparkCluster::isUsable).isPresent());
  }

  private static boolean isUsable(PersistentVolumeClaim claim) {
    return claim.getMetadata().getDeletionTimestamp() == null;
  }
}
