package io.shuffleguard.storage;

import io.shuffleguard.document.Quantities;

/**
 * An EC2 instance type, or any type of one size.
 *
 * @param family empty for any
 * @param volumes how many claims it attaches beside its root volume; 0 where that is not known
 */
public record InstanceType(String family, NodeSize size, int volumes) {
  /** A node keeps about a tenth of its memory for the system and its daemons. */
  private static final double ALLOCATABLE = 0.9;

  public boolean isAnyFamily() {
    return family.isEmpty();
  }

  /** The most pods that it can hold. A node of any family may be a memory-optimised one. */
  public long podsAtMost(long milliCpu, long bytes) {
    return pods(milliCpu, bytes, isAnyFamily() ? 8 : gibPerVcpu());
  }

  /** Whether it certainly holds one. A node of any family may be a compute-optimised one. */
  public boolean holds(long milliCpu, long bytes) {
    return pods(milliCpu, bytes, isAnyFamily() ? 2 : gibPerVcpu()) > 0;
  }

  private long pods(long milliCpu, long bytes, int gibPerVcpu) {
    double memory = ALLOCATABLE * size.vcpus() * gibPerVcpu * Quantities.GIB;
    return Math.min(size.podsOf(milliCpu), (long) (memory / Math.max(1, bytes)));
  }

  private int gibPerVcpu() {
    if (family.startsWith("m") || family.equals("d3en")) {
      return 4;
    }
    return family.startsWith("c") ? 2 : 8;
  }

  @Override
  public String toString() {
    return isAnyFamily() ? size.name() : family + "." + size;
  }
}
