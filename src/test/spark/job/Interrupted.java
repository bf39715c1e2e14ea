package job;

import java.util.Iterator;
import java.util.stream.IntStream;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.SparkSession;
import scala.Tuple2;

/**
 * A job that pauses at the point that its argument names, so that its test can take executors away.
 * Its first stage has one slow task for each of three executors; two more shuffles and the result
 * stage have twelve quick ones each.
 */
public final class Interrupted {
  private static final int TASKS = 12;

  private Interrupted() {}

  public static void main(String[] args) throws Exception {
    try (JavaSparkContext spark = new JavaSparkContext(new SparkConf())) {
      Tally tally = new Tally(spark);
      String point = args[0];
      long slow = spark.getConf().getTimeAsMs("spark.job.slowTask", "0s");
      if (point.equals("many-files")) {
        tally.report(manyFiles(spark));
        return;
      }
      tally.awaitExecutors(3, 3);
      if (point.equals("start")) {
        Signals.pause();
      }
      tally.report(point.equals("join") ? join(slow) : shuffles(spark, point, slow));
      if (!point.equals("join")) {
        IntStream.range(0, 3).forEach(id -> spark.sc().cleaner().get().doCleanupShuffle(id, true));
      }
    }
  }

  private static long shuffles(JavaSparkContext spark, String point, long slow) throws Exception {
    JavaPairRDD<Integer, Long> pairs =
        Work.numbers(spark, 3).mapToPair(n -> new Tuple2<>(n, (long) n));
    pairs = stage(pairs, slow, TASKS).reduceByKey(Long::sum, TASKS);
    pairs = stage(pairs, 400, point.equals("map") ? 6 : TASKS).reduceByKey(Long::sum, TASKS);
    pairs =
        stage(pairs, 400, point.equals("last-task") ? TASKS - 1 : TASKS)
            .reduceByKey(Long::sum, TASKS);
    if (!point.equals("between")) {
      return Work.digest(stage(pairs, 400, point.equals("result") ? 6 : TASKS));
    }
    pairs.count();
    Signals.pause();
    // One task, for which dynamic allocation would ask for no executor.
    return Work.digest(stage(pairs, 0, TASKS).coalesce(1));
  }

  private static JavaPairRDD<Integer, Long> stage(
      JavaPairRDD<Integer, Long> input, long millis, int pauseFrom) {
    return input
        .mapPartitionsToPair(pairs -> paced(pairs, millis, pauseFrom))
        .mapToPair(pair -> new Tuple2<>((pair._1() * 7 + pair._1() / TASKS) % 600, pair._2()));
  }

  /** From the given partition on, tasks stop until the test lets them go. Each says where it is. */
  private static <T> Iterator<T> paced(Iterator<T> rows, long millis, int pauseFrom)
      throws Exception {
    Thread.sleep(millis);
    if (TaskContext.getPartitionId() >= pauseFrom && !Signals.isGiven("resume")) {
      Signals.give("paused", SparkEnv.get().executorId());
      Signals.await("resume");
    }
    return rows;
  }

  /**
   * Pauses in the stage that joins two shuffles, which adaptive execution ran as jobs of their own.
   */
  private static String join(long slow) {
    SparkSession sql =
        SparkSession.builder()
            .config("spark.sql.adaptive.enabled", true)
            .config("spark.sql.adaptive.advisoryPartitionSizeInBytes", "4k")
            .config("spark.sql.adaptive.coalescePartitions.minPartitionSize", "1k")
            .config("spark.sql.autoBroadcastJoinThreshold", -1)
            .config("spark.sql.shuffle.partitions", TASKS)
            .getOrCreate();
    paced(sql.range(0, 20_000, 1, 3), slow, TASKS).toDF("id").createOrReplaceTempView("orders");
    Dataset<Long> joined =
        sql.sql(
                "SELECT orders.id * customers.id FROM orders JOIN range(0, 500, 1, 6) customers ON"
                    + " orders.id % 500 = customers.id")
            .as(Encoders.LONG());
    return paced(joined, 200, 3).selectExpr("sum(value)").collectAsList().get(0).mkString();
  }

  private static Dataset<Long> paced(Dataset<Long> rows, long millis, int pauseFrom) {
    return rows.mapPartitions(
        (MapPartitionsFunction<Long, Long>) some -> paced(some, millis, pauseFrom),
        Encoders.LONG());
  }

  /** Many tiny tasks, on which any cost for each task shows most. */
  private static long manyFiles(JavaSparkContext spark) throws Exception {
    JavaPairRDD<Integer, Long> sums =
        Work.shuffled(Work.numbers(spark, spark.getConf().getInt("spark.job.tasks", 0)));
    long start = System.currentTimeMillis();
    sums.count();
    Signals.give("millis", System.currentTimeMillis() - start);
    Signals.pause();
    return Work.digest(sums);
  }
}
