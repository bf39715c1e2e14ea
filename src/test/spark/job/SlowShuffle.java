package job;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * Runs one shuffle twice: as "calm" with quick map tasks, and as "slow" with map tasks of so many
 * seconds. Each time, the reducers wait for a signal.
 */
public final class SlowShuffle {
  private static final int TASKS = 4;
  private static final List<Integer> ROWS = IntStream.range(0, 1000).boxed().toList();

  private SlowShuffle() {}

  public static void main(String[] args) throws Exception {
    try (JavaSparkContext spark = new JavaSparkContext(new SparkConf())) {
      Tally tally = new Tally(spark);
      run(spark, "calm", 0);
      run(spark, "slow", Long.parseLong(args[0]) * 1000 * TASKS / ROWS.size());
      tally.report("");
    }
  }

  private static void run(JavaSparkContext spark, String name, long rowMillis) throws Exception {
    JavaRDD<Integer> mapped =
        spark
            .parallelize(ROWS, TASKS)
            .map(
                row -> {
                  Thread.sleep(rowMillis);
                  return row;
                });
    List<Integer> rows =
        Shapes.keyed(mapped, 1)
            .mapPartitions(
                some -> {
                  Signals.give(name + "-reducing", "");
                  Signals.await(name + "-go");
                  return some;
                })
            .collect();
    if (!rows.stream().sorted().toList().equals(ROWS)) {
      throw new IllegalStateException("wrong rows: " + rows);
    }
    Signals.give(name + "-end", System.currentTimeMillis());
  }
}
