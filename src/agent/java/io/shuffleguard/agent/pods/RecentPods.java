package io.shuffleguard.agent.pods;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The job's pods. One that has gone is forgotten once no loss can be waiting for its volume. */
final class RecentPods {
  /** The recovery pods that Spark does not count, including those that never came to exist. */
  final Set<String> hidden = ConcurrentHashMap.newKeySet();

  private final Map<String, ExecutorPod> pods = new HashMap<>();
  private final Map<String, Long> lastSeen = new HashMap<>();
  private final long keepMillis;

  RecentPods(long keepMillis) {
    this.keepMillis = keepMillis;
  }

  /** Returns all that it knows, given the pods that exist now. */
  Map<String, ExecutorPod> update(Map<String, ExecutorPod> present, long now) {
    pods.replaceAll(
        (id, pod) ->
            pod.isAlive && !present.containsKey(id) ? new ExecutorPod(id, pod.pod, false) : pod);
    pods.putAll(present);
    present.keySet().forEach(id -> lastSeen.put(id, now));
    hidden.forEach(id -> lastSeen.putIfAbsent(id, now));
    new HashMap<>(lastSeen)
        .forEach(
            (id, time) -> {
              if (now - time > keepMillis) {
                lastSeen.remove(id);
                pods.remove(id);
                hidden.remove(id);
              }
            });
    return new HashMap<>(pods);
  }
}
