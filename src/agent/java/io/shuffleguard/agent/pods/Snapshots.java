package io.shuffleguard.agent.pods;

import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaimVolumeSource;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.Volume;
import io.shuffleguard.agent.Internals;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.spark.scheduler.cluster.k8s.ExecutorPodState;
import org.apache.spark.scheduler.cluster.k8s.ExecutorPodsSnapshot;
import org.apache.spark.scheduler.cluster.k8s.PodPending;
import org.apache.spark.scheduler.cluster.k8s.PodRunning;
import org.apache.spark.scheduler.cluster.k8s.PodUnknown;
import scala.Tuple2;

/** Reads and edits the snapshots in which Spark keeps the state of its executor pods. */
final class Snapshots {
  private Snapshots() {}

  static Map<String, ExecutorPod> podsIn(ExecutorPodsSnapshot snapshot) {
    Map<String, ExecutorPod> pods = new HashMap<>();
    for (Tuple2<?, ?> entry : Internals.list(snapshot.executorPods(), Tuple2.class)) {
      String id = entry._1().toString();
      ExecutorPodState state = (ExecutorPodState) entry._2();
      boolean isAlive = state instanceof PodPending || state instanceof PodRunning;
      pods.put(id, new ExecutorPod(id, state.pod(), isAlive));
    }
    return pods;
  }

  static Optional<ExecutorPodState> stateOf(ExecutorPodsSnapshot snapshot, String executor) {
    return Internals.optional(
        snapshot.executorPods().get(Long.valueOf(executor)), ExecutorPodState.class);
  }

  @SuppressWarnings("unchecked")
  static ExecutorPodsSnapshot with(ExecutorPodsSnapshot snapshot, long id, ExecutorPodState state) {
    return new ExecutorPodsSnapshot(
        (scala.collection.immutable.Map<Object, ExecutorPodState>)
            Internals.call(snapshot.executorPods(), "updated", id, state),
        snapshot.fullSnapshotTs());
  }

  /** Adds a pod that the allocator does not count, but whose claims it takes to be in use. */
  static ExecutorPodsSnapshot withClaimsInUse(ExecutorPodsSnapshot snapshot, ExecutorPod owner) {
    List<Volume> volumes = new ArrayList<>();
    for (String claim : owner.onDemandClaims) {
      Volume volume = new Volume();
      volume.setPersistentVolumeClaim(new PersistentVolumeClaimVolumeSource(claim, false));
      volumes.add(volume);
    }
    Pod pod = new Pod();
    pod.setSpec(new PodSpec());
    pod.getSpec().setVolumes(volumes);
    pod.setMetadata(new ObjectMeta());
    pod.getMetadata()
        .setLabels(Collections.singletonMap(ExecutorPod.PROFILE_LABEL, "" + owner.profile));
    // No executor has a negative id.
    return with(snapshot, -Long.parseLong(owner.id), new PodUnknown(pod));
  }
}
