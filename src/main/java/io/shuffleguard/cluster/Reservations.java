package io.shuffleguard.cluster;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Volumes promised to jobs that were admitted and have not made their claims yet. Not thread-safe.
 */
final class Reservations {
  /**
   * Long enough for a driver to start on a new node, short enough to forgive one that never does.
   */
  static final Duration LIFETIME = Duration.ofMinutes(2);

  private record Promise(long volumes, Instant expires) {}

  /** In the order in which they expire. */
  private final Map<String, Promise> promises = new LinkedHashMap<>();

  private final InstantSource clock;
  private long total;

  Reservations(InstantSource clock) {
    this.clock = clock;
  }

  void add(String job, long volumes) {
    expire();
    if (volumes > 0
        && promises.putIfAbsent(job, new Promise(volumes, clock.instant().plus(LIFETIME)))
            == null) {
      total += volumes;
    }
  }

  void redeem(String job) {
    Promise promise = promises.get(job);
    if (promise != null && promise.volumes() > 0) {
      promises.put(job, new Promise(promise.volumes() - 1, promise.expires()));
      total--;
    }
  }

  long beside(String job) {
    expire();
    Promise own = promises.get(job);
    return total - (own == null ? 0 : own.volumes());
  }

  private void expire() {
    Instant now = clock.instant();
    for (Iterator<Promise> oldest = promises.values().iterator(); oldest.hasNext(); ) {
      Promise promise = oldest.next();
      if (promise.expires().isAfter(now)) {
        return;
      }
      total -= promise.volumes();
      oldest.remove();
    }
  }
}
