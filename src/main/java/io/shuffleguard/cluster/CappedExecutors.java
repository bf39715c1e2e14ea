package io.shuffleguard.cluster;

import io.shuffleguard.document.Field;
import io.shuffleguard.spark.Hold;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;

/** The executors that bear {@link Hold#LABEL}, by job, and which of the held ones may run now. */
final class CappedExecutors {
  /** The gate's place among the pod's gates is -1 where it has none of ours. */
  record Executor(
      String namespace, String name, String job, int order, String profile, int cap, int gate) {
    boolean isHeld() {
      return gate >= 0;
    }
  }

  private static final Comparator<Executor> OLDEST_FIRST =
      Comparator.comparingInt(Executor::order).thenComparing(Executor::name);

  private static final class Job {
    final NavigableSet<Executor> held = new TreeSet<>(OLDEST_FIRST);
    final Map<String, Integer> runningByProfile = new HashMap<>();
    int running;
  }

  private final Map<String, Executor> byKey = new ConcurrentHashMap<>();
  private final Map<String, Job> jobs = new HashMap<>();

  Set<String> keys() {
    return byKey.keySet();
  }

  /** A pod that has ended or is being deleted makes room at once. */
  synchronized void put(Field pod) {
    Field metadata = pod.get("metadata");
    Field labels = metadata.get("labels");
    String namespace = metadata.get("namespace").text();
    String name = metadata.get("name").text();
    remove(namespace + "/" + name);
    if (FactReader.hasFinished(pod) || metadata.get("deletionTimestamp").isSet()) {
      return;
    }
    Executor executor =
        new Executor(
            namespace,
            name,
            namespace + "/" + labels.get("spark-app-selector").text(""),
            Hold.order(labels.get("spark-exec-id").text("")),
            labels.get("spark-exec-resourceprofile-id").text("0"),
            Hold.order(labels.get(Hold.LABEL).text("")),
            pod.get("spec").get("schedulingGates").items().stream()
                .map(gate -> gate.get("name").text(""))
                .toList()
                .indexOf(Hold.GATE));
    byKey.put(namespace + "/" + name, executor);
    count(executor, 1);
  }

  synchronized void remove(String key) {
    Executor old = byKey.remove(key);
    if (old != null) {
      count(old, -1);
    }
  }

  synchronized int running(String job) {
    return jobs.containsKey(job) ? jobs.get(job).running : 0;
  }

  synchronized int held() {
    return jobs.values().stream().mapToInt(job -> job.held.size()).sum();
  }

  /**
   * The oldest held executors for which there is room. Every replica picks the same ones, so
   * together they release no more than one would. A resource profile always gets one, or its stage
   * would hang.
   */
  synchronized List<Executor> due(Predicate<String> isEnforced) {
    List<Executor> due = new ArrayList<>();
    for (Job job : jobs.values()) {
      Set<String> profiles = new HashSet<>(job.runningByProfile.keySet());
      int running = job.running;
      for (Executor executor : job.held) {
        if (profiles.add(executor.profile())
            || running < job.held.last().cap()
            || !isEnforced.test(executor.namespace())) {
          due.add(executor);
          running++;
        }
      }
    }
    return due;
  }

  private void count(Executor executor, int change) {
    Job job = jobs.computeIfAbsent(executor.job(), absent -> new Job());
    if (!executor.isHeld()) {
      job.running += change;
      job.runningByProfile.merge(executor.profile(), change, (a, b) -> a + b == 0 ? null : a + b);
    } else if (change > 0) {
      job.held.add(executor);
    } else {
      job.held.remove(executor);
    }
    if (job.running == 0 && job.held.isEmpty()) {
      jobs.remove(executor.job());
    }
  }
}
