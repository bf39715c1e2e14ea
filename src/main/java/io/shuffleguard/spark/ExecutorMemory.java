package io.shuffleguard.spark;

import java.util.Locale;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The memory that Spark requests for an executor's container. */
final class ExecutorMemory {
  private static final Pattern SIZE = Pattern.compile("([0-9]{1,9})([kmgt]?)b?");
  private static final long MIN_OVERHEAD_MIB = 384;

  private ExecutorMemory() {}

  /** As a Kubernetes quantity; unset where the heap cannot be read. */
  static Setting request(SparkConf conf) {
    OptionalLong heap = mebibytes(conf.orDefault(SparkKey.MEMORY));
    if (heap.isEmpty()) {
      return new Setting(SparkKey.MEMORY, null);
    }
    Setting factor =
        conf.get("spark.executor.memoryOverheadFactor")
            .or(conf.get("spark.kubernetes.memoryOverheadFactor"));
    double share = Unknown.orElse(() -> factor.decimal().orElse(0.1), 0.1);
    long overhead =
        mebibytes(conf.get("spark.executor.memoryOverhead"))
            .orElse(Math.max(MIN_OVERHEAD_MIB, (long) (heap.getAsLong() * share)));
    long offHeap =
        conf.label("spark.memory.offHeap.enabled", "").equalsIgnoreCase("true")
            ? offHeap(conf.label("spark.memory.offHeap.size", "0"))
            : 0;
    long python = mebibytes(conf.get("spark.executor.pyspark.memory")).orElse(0);
    return new Setting(SparkKey.MEMORY, (heap.getAsLong() + overhead + offHeap + python) + "Mi");
  }

  /** For this key alone, a bare number is bytes. */
  private static long offHeap(String size) {
    return size.matches("[0-9]{1,18}")
        ? Long.parseLong(size) >> 20
        : mebibytes(new Setting("", size)).orElse(0);
  }

  /** Spark's units are binary, and a bare number is MiB. */
  private static OptionalLong mebibytes(Setting size) {
    Matcher match = SIZE.matcher(size.shown().toLowerCase(Locale.ROOT));
    if (!match.matches()) {
      return OptionalLong.empty();
    }
    int unit = match.group(2).isEmpty() ? 1 : "kmgt".indexOf(match.group(2));
    return OptionalLong.of((Long.parseLong(match.group(1)) << (10 * unit)) >> 10);
  }
}
