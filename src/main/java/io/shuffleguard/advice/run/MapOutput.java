package io.shuffleguard.advice.run;

import java.util.BitSet;
import java.util.List;

/** What the stages that compute one RDD write for a shuffle, and when other stages read it. */
public final class MapOutput {
  private final int rdd;
  private List<MapOutput> parents = List.of();
  private long lastRead;
  private long referencedUntil;

  /** The partitions that have been computed at least once. */
  final BitSet done = new BitSet(0);

  /** The stage attempt that ran first. Only there is a task's index also its partition. */
  long firstAttempt = -1;

  boolean isComputed;

  MapOutput(int rdd) {
    this.rdd = rdd;
  }

  /** An RDD has a higher id than those that it is made from. */
  public int rdd() {
    return rdd;
  }

  public List<MapOutput> parents() {
    return parents;
  }

  /** When the last task that depends on it ended; 0 if there was none. */
  public long lastRead() {
    return lastRead;
  }

  /** Until when the driver must have held on to it, for its own sake or as part of a lineage. */
  public long referencedUntil() {
    return referencedUntil;
  }

  void dependOn(List<MapOutput> outputs) {
    if (outputs.size() > parents.size()) {
      parents = outputs;
    }
  }

  void readAt(long time) {
    lastRead = Math.max(lastRead, time);
    referenceUntil(time);
  }

  void referenceUntil(long time) {
    referencedUntil = Math.max(referencedUntil, time);
  }
}
