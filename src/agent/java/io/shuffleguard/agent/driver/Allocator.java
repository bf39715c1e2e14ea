package io.shuffleguard.agent.driver;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.shuffleguard.agent.Internals;
import io.shuffleguard.agent.Log;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.apache.spark.SecurityManager;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.deploy.k8s.KubernetesExecutorConf;
import org.apache.spark.deploy.k8s.KubernetesExecutorSpec;
import org.apache.spark.resource.ResourceProfile;
import org.apache.spark.scheduler.cluster.k8s.ExecutorPodState;
import org.apache.spark.scheduler.cluster.k8s.ExecutorPodsAllocator;
import org.apache.spark.scheduler.cluster.k8s.ExecutorPodsSnapshot;
import org.apache.spark.scheduler.cluster.k8s.ExecutorPodsSnapshotsStore;
import org.apache.spark.scheduler.cluster.k8s.KubernetesExecutorBuilder;
import org.jspecify.annotations.Nullable;
import scala.Function1;
import scala.Option;

/** Takes the reuse of claims over from Spark's allocator, at the point where that builds a pod. */
final class Allocator {
  private static final String GONE = "its claim is gone";
  private static final long CHECK_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final Object backend;
  private final ExecutorPodsAllocator spark;
  private final ExecutorPodsSnapshotsStore store;
  private final Disks disks;
  private final Fuse fuse;
  private final Claims claims;
  private final Targets targets = new Targets();
  private final Set<String> onDemandVolumes = ConcurrentHashMap.newKeySet();
  private @Nullable Object snapshot;
  private Map<String, ExecutorPod> pods = Collections.emptyMap();
  private long nextCheck = System.nanoTime();

  Allocator(SparkContext context, Disks disks, Fuse fuse) {
    this.backend = context.schedulerBackend();
    this.spark = (ExecutorPodsAllocator) Internals.get(backend, "podAllocator");
    this.store = (ExecutorPodsSnapshotsStore) Internals.get(spark, "snapshotsStore");
    this.disks = disks;
    this.fuse = fuse;
    this.claims =
        new Claims(
            (KubernetesClient) Internals.get(spark, "kubernetesClient"),
            context.conf().get("spark.kubernetes.namespace", "default"),
            context.applicationId());
  }

  void install() {
    // Spark sets its targets under this lock.
    synchronized (backend) {
      String field = "totalExpectedExecutorsPerResourceProfileId";
      ((Map<?, ?>) Internals.get(spark, field)).forEach(targets::put);
      Internals.set(spark, field, targets);
    }
    fuse.onBlow(() -> targets.setFloors(Collections.emptyMap()));
    // Only the allocator sees this copy. Left on, its reuse would hand out the same claims.
    SparkConf conf =
        ((SparkConf) Internals.get(spark, "conf"))
            .clone()
            .set("spark.kubernetes.driver.reusePersistentVolumeClaim", "false");
    fuse.onBlow(Internals.set(spark, "podAllocOnPVC", false));
    fuse.onBlow(Internals.set(spark, "conf", conf));
    fuse.onBlow(
        Internals.set(
            spark,
            "executorBuilder",
            new Builder((KubernetesExecutorBuilder) Internals.get(spark, "executorBuilder"))));
  }

  List<String> registered() {
    return Internals.list(Internals.call(backend, "getExecutorIds"), String.class);
  }

  int wanted() {
    return targets.wanted();
  }

  /** Called several times a second, on the agent's own thread. */
  void tend() {
    observe();
    targets.setFloors(disks.floors());
    if (System.nanoTime() - nextCheck >= 0) {
      for (Disk disk : disks.expected()) {
        nextCheck = System.nanoTime() + CHECK_NANOS;
        if (!claims.exist(disk.claims.values()).orElse(true)) {
          disks.retire(disk, GONE);
        }
      }
      disks.lostButRunning().forEach(this::reportIfGone);
    }
    for (ExecutorPod pod : disks.overdue(registered())) {
      Log.info(
          pod.name + " still waits for an old volume, so it is replaced by a pod with a new one");
      claims.discard(pod, onDemandVolumes);
    }
  }

  /**
   * Spark takes a pod that was deleted by force for running, until it next polls, up to 30 s later.
   */
  private void reportIfGone(String executor) {
    Option<ExecutorPodState> seen =
        ((ExecutorPodsSnapshot) Internals.get(spark, "lastSnapshot"))
            .executorPods()
            .get(Long.valueOf(executor));
    if (seen.isDefined() && claims.isGone(seen.get().pod())) {
      Pod deleted = new Pod();
      deleted.setSpec(seen.get().pod().getSpec());
      deleted.setMetadata(new ObjectMetaBuilder(seen.get().pod().getMetadata()).build());
      deleted.getMetadata().setDeletionTimestamp(Instant.now().toString());
      store.updatePod(deleted);
    }
  }

  @SuppressWarnings("ReferenceEquality") // A snapshot never changes, and is dear to compare.
  private synchronized void observe() {
    ExecutorPodsSnapshot latest = (ExecutorPodsSnapshot) Internals.get(spark, "lastSnapshot");
    if (latest != snapshot) {
      snapshot = latest;
      pods = new HashMap<>();
      for (scala.Tuple2<?, ?> entry : Internals.list(latest.executorPods(), scala.Tuple2.class)) {
        pods.put(entry._1().toString(), ExecutorPod.of((ExecutorPodState) entry._2()));
      }
    }
    disks.observe(pods);
  }

  private KubernetesExecutorSpec withOldClaims(
      KubernetesExecutorSpec spec, String executor, int profile)
      throws ReflectiveOperationException {
    Object resources = Internals.call(spec, "executorKubernetesResources");
    Set<String> created =
        Internals.list(resources, HasMetadata.class).stream()
            .filter(PersistentVolumeClaim.class::isInstance)
            .map(claim -> claim.getMetadata().getName())
            .collect(Collectors.toSet());
    Map<String, String> fresh = ExecutorPod.claimsOf(spec.pod().pod());
    fresh.values().retainAll(created);
    onDemandVolumes.addAll(fresh.keySet());
    Disk disk = fresh.isEmpty() ? null : usable(fresh.keySet());
    if (disk == null) {
      return spec;
    }

    // What can fail comes first, so that the pod is never left half changed.
    Function1<Object, Object> isKept = resource -> !(resource instanceof PersistentVolumeClaim);
    Object kept =
        scala.collection.Iterable.class
            .getMethod("filter", Function1.class)
            .invoke(resources, isKept);
    KubernetesExecutorSpec changed =
        (KubernetesExecutorSpec)
            KubernetesExecutorSpec.class.getConstructors()[0].newInstance(spec.pod(), kept);
    for (Volume volume : spec.pod().pod().getSpec().getVolumes()) {
      if (fresh.containsKey(volume.getName())) {
        volume.getPersistentVolumeClaim().setClaimName(disk.claims.get(volume.getName()));
      }
    }
    disks.pass(disk, executor, profile);
    Log.info("executor " + executor + " gets the claims " + disk.claims.values());
    return changed;
  }

  private @Nullable Disk usable(Set<String> volumes) {
    observe();
    for (Optional<Disk> next = disks.next(); next.isPresent(); next = disks.next()) {
      Disk disk = next.get();
      Optional<Boolean> exist =
          disk.claims.keySet().containsAll(volumes)
              ? claims.exist(disk.claims.values())
              : Optional.of(false);
      if (exist.orElse(false)) {
        return disk;
      }
      disks.retire(disk, exist.isPresent() ? GONE : "the driver could not read its claim");
    }
    return null;
  }

  private final class Builder extends KubernetesExecutorBuilder {
    private final KubernetesExecutorBuilder real;

    Builder(KubernetesExecutorBuilder real) {
      this.real = real;
    }

    @Override
    public KubernetesExecutorSpec buildFromFeatures(
        KubernetesExecutorConf conf,
        SecurityManager security,
        KubernetesClient client,
        ResourceProfile profile) {
      KubernetesExecutorSpec spec = real.buildFromFeatures(conf, security, client, profile);
      return fuse.guard(() -> withOldClaims(spec, conf.executorId(), profile.id()), spec);
    }
  }
}
