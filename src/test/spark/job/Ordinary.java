package job;

import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaFutureAction;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.StorageLevels;
import org.apache.spark.resource.ExecutorResourceRequests;
import org.apache.spark.resource.ResourceProfileBuilder;
import scala.Tuple2;

/** Jobs that finish on plain Spark, and that nothing in Shuffleguard was made for. */
public final class Ordinary {
  private final JavaSparkContext spark;
  private final Tally tally;

  private Ordinary(JavaSparkContext spark) throws ReflectiveOperationException {
    this.spark = spark;
    this.tally = new Tally(spark);
  }

  public static void main(String[] args) throws Exception {
    try (JavaSparkContext spark = new JavaSparkContext(new SparkConf())) {
      Ordinary job = new Ordinary(spark);
      job.tally.report(job.run(args[0]));
    }
  }

  private Object run(String name) throws Exception {
    return switch (name) {
      case "second-profile" -> secondProfile();
      case "request-executors" -> requestExecutors();
      case "scale-up" -> scaleUp();
      case "lose-executor" -> loseExecutor();
      case "cached-random-keys" -> cachedRandomKeys();
      case "decommission" -> decommission();
      case "local-checkpoint" -> localCheckpoint();
      case "two-executors" -> twoExecutors();
      case "backlog" -> backlog();
      case "sql" -> Work.join("orders.id");
      default -> throw new IllegalArgumentException(name);
    };
  }

  private JavaPairRDD<Integer, Long> shuffled() {
    return Work.shuffled(Work.numbers(spark, 10));
  }

  private long secondProfile() {
    long first = Work.digest(shuffled());
    ResourceProfileBuilder larger =
        new ResourceProfileBuilder().require(new ExecutorResourceRequests().memory("600m"));
    return first + Work.numbers(spark, 2).withResources(larger.build()).count();
  }

  private long requestExecutors() throws Exception {
    tally.awaitExecutors(1, 1);
    // On Kubernetes the first executors do not count as requested, so this makes two in all.
    spark.sc().requestExecutors(2);
    return twoExecutors();
  }

  private long twoExecutors() throws Exception {
    tally.awaitExecutors(2, 2);
    return Work.digest(shuffled());
  }

  /** A backlog that lasts until dynamic allocation has brought a second executor. */
  private long scaleUp() throws Exception {
    tally.awaitExecutors(1, 1);
    Signals.pause();
    JavaFutureAction<Void> backlog =
        Work.numbers(spark, 16).foreachPartitionAsync(numbers -> Signals.await("scaled"));
    tally.awaitExecutors(2, 2);
    Signals.give("scaled", "");
    backlog.get();
    return Work.digest(shuffled());
  }

  /** More tasks than any number of executors could finish before the test says so. */
  private long backlog() {
    Work.numbers(spark, 16).foreachPartition(numbers -> Signals.await("resume"));
    return Work.digest(shuffled());
  }

  private long loseExecutor() throws Exception {
    JavaPairRDD<Integer, Long> sums = shuffled();
    long first = Work.digest(sums);
    Signals.pause();
    tally.awaitExecutors(2, 1);
    return first + Work.digest(sums);
  }

  /**
   * Joins cached rows with their own shuffled copy, after the executor that held both is lost. The
   * cache is computed again with other keys, so old shuffle files would match none of its rows.
   */
  private long cachedRandomKeys() throws Exception {
    JavaPairRDD<Long, Integer> rows =
        spark
            .parallelize(IntStream.range(0, 1000).boxed().toList(), 4)
            .mapToPair(n -> new Tuple2<>(ThreadLocalRandom.current().nextLong(), n))
            .cache();
    JavaPairRDD<Long, Integer> shuffled =
        rows.reduceByKey(Integer::sum, 4).reduceByKey(Integer::sum, 3).reduceByKey(Integer::sum, 2);
    shuffled.count();
    Signals.pause();
    tally.awaitExecutors(2, 1);
    return rows.join(shuffled).count();
  }

  /** The first executor's blocks move to the second, which has written none of its own yet. */
  private long decommission() throws Exception {
    JavaPairRDD<Integer, Long> moved = shuffled();
    long first = Work.digest(moved);
    Signals.give("written", "");
    tally.awaitExecutors(2, 2);
    Signals.pause();
    tally.awaitExecutors(2, 1);
    return first + Work.digest(shuffled()) + Work.digest(moved);
  }

  /** Blocks that cannot be computed again lie in the local dir before the first shuffle write. */
  private long localCheckpoint() {
    JavaRDD<Integer> numbers = Work.numbers(spark, 10).persist(StorageLevels.DISK_ONLY);
    numbers.rdd().localCheckpoint();
    return numbers.count()
        + Work.digest(Work.shuffled(numbers))
        + Work.digest(Work.shuffled(numbers));
  }
}
