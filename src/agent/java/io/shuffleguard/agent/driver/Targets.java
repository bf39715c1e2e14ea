package io.shuffleguard.agent.driver;

import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The allocator's number of executors for each profile, with a floor. Dynamic allocation sees
 * little work in a stage that waits, and would not ask for the very executor that it waits for.
 */
final class Targets extends ConcurrentHashMap<Object, Object> {
  private static final long serialVersionUID = 1L;

  private final Map<Object, Integer> wanted = new HashMap<>();
  private Map<Integer, Integer> floors = Collections.emptyMap();

  @Override
  public synchronized Object put(Object profile, Object count) {
    wanted.put(profile, (Integer) count);
    return super.put(profile, Math.max((Integer) count, floors.getOrDefault(profile, 0)));
  }

  synchronized void setFloors(Map<Integer, Integer> newFloors) {
    floors = newFloors;
    new HashMap<>(wanted).forEach(this::put);
  }

  /** What Spark itself asks for, in all. */
  synchronized int wanted() {
    return wanted.values().stream().mapToInt(Integer::intValue).sum();
  }
}
