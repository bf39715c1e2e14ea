package io.shuffleguard.agent.pods;

import io.fabric8.kubernetes.api.model.PodBuilder;
import io.shuffleguard.agent.Reason;
import io.shuffleguard.agent.Settings;
import io.shuffleguard.agent.pods.Allocation.Progress;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** A job's pods, with a record of all that is done to them. Recovery pods count up from 10001. */
public final class FakeCluster implements Cluster {
  public final List<String> done = new ArrayList<>();
  final Set<String> used = new HashSet<>();
  Consumer<Reason> fail = reason -> {};

  /** How often the agent has looked at a pod. */
  public long podsRead;

  private final Map<String, ExecutorPod> pods = new HashMap<>();
  private final Set<String> reserved = new HashSet<>();
  private final int wanted;
  private Allocation allocation;
  private int lastId = 10_000;

  /** Executors 1 to {@code wanted} run, each with its own claim. */
  public FakeCluster(int wanted) {
    this.wanted = wanted;
    for (int id = 1; id <= wanted; id++) {
      start("" + id, "" + id);
    }
    pass();
  }

  static ExecutorPod pod(String id, String claimOwner) {
    var spec = new PodBuilder().withNewMetadata().endMetadata().withNewSpec();
    spec.addNewContainer().addNewEnv().withName(Settings.JAVA_OPTION).endEnv().endContainer();
    spec.addNewVolume()
        .withName("spark-local-dir-1")
        .withNewPersistentVolumeClaim("job-exec-" + claimOwner + "-pvc-0", false)
        .endVolume();
    return new ExecutorPod(id, spec.endSpec().withNewStatus().endStatus().build(), true);
  }

  public RecoveryPods recoveryPods(int limit) {
    return new RecoveryPods(this, limit);
  }

  public void start(String id, String claimOwner) {
    pods.put(id, pod(id, claimOwner));
  }

  void run(String id) {
    pods.get(id).pod.getStatus().setPhase("Running");
  }

  public void end(String id) {
    pods.computeIfPresent(id, (same, pod) -> new ExecutorPod(id, pod.pod, false));
  }

  public long alive() {
    return pods.values().stream().filter(pod -> pod.isAlive).count();
  }

  public void pass() {
    pass(Progress.COMPLETE);
  }

  void pass(Progress progress) {
    allocation = new Allocation(new CountingMap(), Set.copyOf(reserved), progress, wanted);
  }

  private final class CountingMap extends HashMap<String, ExecutorPod> {
    private static final long serialVersionUID = 1L;

    CountingMap() {
      super(pods);
    }

    @Override
    public ExecutorPod get(Object id) {
      podsRead++;
      return super.get(id);
    }

    @Override
    public Collection<ExecutorPod> values() {
      podsRead += size();
      return super.values();
    }
  }

  @Override
  public Allocation allocation() {
    return allocation;
  }

  @Override
  public void reserveClaims(ExecutorPod pod) {
    reserved.add(pod.id);
    done.add("reserve " + pod.id);
  }

  @Override
  public void releaseClaims(ExecutorPod pod) {
    reserved.remove(pod.id);
    done.add("release " + pod.id);
  }

  @Override
  public void deleteClaims(ExecutorPod pod) {
    reserved.remove(pod.id);
    done.add("delete the claims of " + pod.id);
  }

  @Override
  public String create(ExecutorPod lost, Consumer<Reason> onFailure) {
    String id = String.valueOf(++lastId);
    fail = onFailure;
    start(id, lost.id);
    done.add("create for " + lost.id);
    return id;
  }

  @Override
  public boolean deleteIfUnused(String executor) {
    if (used.contains(executor)) {
      return false;
    }
    end(executor);
    return done.add("delete " + executor);
  }

  @Override
  public void promote(String executor) {
    done.add("promote " + executor);
  }

  @Override
  public boolean releaseExecutors(long millis) {
    return false;
  }

  @Override
  public boolean isRegistered(String executor) {
    return pods.get(executor).isAlive;
  }
}
