package io.shuffleguard.agent.pods;

import static java.util.Objects.requireNonNull;

import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodStatus;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.shuffleguard.agent.Fuse;
import io.shuffleguard.agent.Internals;
import io.shuffleguard.agent.Log;
import io.shuffleguard.agent.Reason;
import io.shuffleguard.agent.Settings;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.BeginEvent;
import org.apache.spark.scheduler.cluster.CoarseGrainedSchedulerBackend;
import org.apache.spark.scheduler.cluster.k8s.ExecutorPodsAllocator;
import org.apache.spark.scheduler.cluster.k8s.ExecutorPodsSnapshotsStore;

/** The pods of a real SparkContext. */
public final class SparkCluster implements Cluster {
  private final SparkContext context;
  private final CoarseGrainedSchedulerBackend backend;
  private final Iterable<?> queuedEvents;
  private final ExecutorPodsSnapshotsStore store;
  private final Allocator allocator;
  private final Api api;
  private final ApiThread calls = new ApiThread();

  /** Each waiting recovery pod, with its name once it has been built. */
  private final Map<String, AtomicReference<String>> waiting = new ConcurrentHashMap<>();

  public SparkCluster(SparkContext context, Iterable<?> queuedEvents, long maxWait, Fuse fuse) {
    this.context = context;
    this.backend = (CoarseGrainedSchedulerBackend) context.schedulerBackend();
    this.queuedEvents = queuedEvents;
    ExecutorPodsAllocator spark = (ExecutorPodsAllocator) Internals.get(backend, "podAllocator");
    this.store = (ExecutorPodsSnapshotsStore) Internals.get(spark, "snapshotsStore");
    this.allocator = new Allocator(spark, new RecentPods(maxWait), fuse);
    this.api = new Api(context, spark);
  }

  public void start() {
    allocator.install();
  }

  /** An executor has registered, and gets no task before this returns. It may be one that goes. */
  public void greet(String executor) {
    synchronized (backend) {
      if (!waiting.containsKey(executor) && allocator.isHidden(executor)) {
        keepTasksOff(executor);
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
    calls.repeat(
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
    calls.once(
        () -> createNow(executor, lost, name).ifPresent(onFailure),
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
        name = requireNonNull(waiting.remove(executor));
      }
    }
    calls.repeat(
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
  public void reportIfGone(ExecutorPod pod) {
    calls.poll(
        pod.id,
        () -> {
          if (!api.podExists(pod.pod.getMetadata().getName())) {
            store.updatePod(deleted(pod.pod));
          }
        });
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

  /** Spark then takes the executor's end for one that it asked for. */
  private void keepTasksOff(String executor) {
    backend.executorsPendingToRemove().put(executor, true);
  }

  private Optional<Reason> createNow(
      String executor, ExecutorPod lost, AtomicReference<String> name) {
    try {
      if (!hasClaims(lost)) {
        return Optional.of(Reason.CLAIM_GONE);
      }
    } catch (KubernetesClientException e) {
      return Optional.of(Reason.CLAIM_UNREADABLE);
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

  private static Pod deleted(Pod pod) {
    Pod deleted = new Pod();
    deleted.setSpec(pod.getSpec());
    // Spark looks in the status for an exit code, and takes the phase Running for alive.
    deleted.setStatus(new PodStatus());
    deleted.setMetadata(new ObjectMetaBuilder(pod.getMetadata()).build());
    deleted.getMetadata().setDeletionTimestamp(Instant.now().toString());
    return deleted;
  }
}
