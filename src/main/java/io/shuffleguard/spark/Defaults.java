package io.shuffleguard.spark;

import java.util.Map;
import java.util.Set;

/** What Spark takes for an unset key. A test compares every value with Spark's own jars. */
public final class Defaults {
  public static final Map<String, String> ALWAYS =
      Map.ofEntries(
          Map.entry(SparkKey.DYNAMIC, "false"),
          Map.entry(SparkKey.STREAMING_DYNAMIC, "false"),
          Map.entry(SparkKey.INSTANCES, "2"),
          Map.entry(SparkKey.MIN_EXECUTORS, "0"),
          Map.entry(SparkKey.MAX_EXECUTORS, "2147483647"),
          Map.entry(SparkKey.STREAMING_MAX_EXECUTORS, "2147483647"),
          Map.entry(SparkKey.CORES, "1"),
          Map.entry(SparkKey.MEMORY, "1g"),
          Map.entry(SparkKey.ALLOCATOR, "direct"),
          Map.entry(SparkKey.WAIT_TO_REUSE, "false"),
          Map.entry(SparkKey.EXECUTOR_TIMEOUT, "600s"),
          Map.entry(SparkKey.SHUFFLE_MANAGER, "sort"),
          Map.entry(SparkKey.SHUFFLE_SERVICE, "false"),
          Map.entry(SparkKey.MIGRATE, "false"),
          Map.entry(SparkKey.TMPFS, "false"),
          Map.entry(SparkKey.DECOMMISSION, "false"));

  /** Switches that are off before Spark 3.4, and on from it. */
  public static final Set<String> ON_FROM_3_4 =
      Set.of(
          SparkKey.OWN_CLAIMS,
          SparkKey.REUSE_CLAIMS,
          SparkKey.SHUFFLE_TRACKING,
          SparkKey.MIGRATE_SHUFFLE,
          SparkKey.MIGRATE_CACHE);

  private Defaults() {}
}
