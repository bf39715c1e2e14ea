package job;

import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import scala.Tuple2;

/** The computations that the test jobs are made of. */
final class Work {
  private Work() {}

  static JavaRDD<Integer> numbers(JavaSparkContext spark, int partitions) {
    return spark.parallelize(IntStream.rangeClosed(1, 10_000).boxed().toList(), partitions);
  }

  /** One shuffle, with a map task for each partition of the numbers. */
  static JavaPairRDD<Integer, Long> shuffled(JavaRDD<Integer> numbers) {
    return numbers.mapToPair(n -> new Tuple2<>(n % 100, (long) n)).reduceByKey(Long::sum, 2);
  }

  /** A number that changes if any value is lost, doubled or under another key. */
  static long digest(JavaPairRDD<Integer, Long> pairs) {
    return pairs.collect().stream().mapToLong(pair -> (pair._1() + 1) * pair._2()).sum();
  }

  /** A join and an aggregation, which adaptive execution runs as a job for each shuffle. */
  static String join(String selected) {
    return SparkSession.builder()
        .config("spark.sql.adaptive.enabled", true)
        .config("spark.sql.autoBroadcastJoinThreshold", -1)
        .config("spark.sql.shuffle.partitions", 6)
        .getOrCreate()
        .sql(
            """
            SELECT sum(total * (shop + 1)) FROM (
              SELECT customers.id %% 7 AS shop, sum(%s) AS total
              FROM range(0, 20000, 1, 6) orders JOIN range(0, 500, 1, 6) customers
              ON orders.id %% 500 = customers.id GROUP BY shop)
            """
                .formatted(selected))
        .collectAsList()
        .get(0)
        .mkString();
  }
}
