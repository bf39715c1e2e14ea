package job;

import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerExecutorAdded;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import scala.Tuple2;

/**
 * Sums 1 to 10,000 through three shuffles of 8, 8 and 4 map tasks. With the argument "twice" it
 * then waits for a second executor, collects again, and says how many map tasks that took.
 */
public final class ThreeShuffles {
  private ThreeShuffles() {}

  public static void main(String[] args) throws Exception {
    try (JavaSparkContext spark = new JavaSparkContext(new SparkConf())) {
      AtomicInteger mapTasks = new AtomicInteger();
      CountDownLatch replaced = new CountDownLatch(1);
      spark
          .sc()
          .addSparkListener(
              new SparkListener() {
                @Override
                public void onExecutorAdded(SparkListenerExecutorAdded added) {
                  if (!added.executorId().equals("1")) {
                    replaced.countDown();
                  }
                }

                @Override
                public void onTaskEnd(SparkListenerTaskEnd task) {
                  if (task.taskType().equals("ShuffleMapTask") && task.taskInfo().successful()) {
                    mapTasks.incrementAndGet();
                  }
                }
              });
      List<Integer> numbers = IntStream.rangeClosed(1, 10_000).boxed().toList();
      JavaPairRDD<Integer, Long> sums =
          spark
              .parallelize(numbers, 8)
              .mapToPair(n -> new Tuple2<>(n % 1000, (long) n))
              .reduceByKey(Long::sum, 8)
              .mapToPair(pair -> new Tuple2<>(pair._1() % 100, pair._2()))
              .reduceByKey(Long::sum, 4)
              .mapToPair(pair -> new Tuple2<>(pair._1() % 10, pair._2()))
              .reduceByKey(Long::sum, 2);
      collect("FIRST", spark, sums, mapTasks);
      if (args.length > 0 && args[0].equals("twice")) {
        replaced.await();
        collect("SECOND", spark, sums, mapTasks);
      }
    }
  }

  private static void collect(
      String label, JavaSparkContext spark, JavaPairRDD<Integer, Long> sums, AtomicInteger mapTasks)
      throws Exception {
    long sum = sums.collect().stream().mapToLong(Tuple2::_2).sum();
    spark.sc().listenerBus().waitUntilEmpty();
    System.out.println(label + " sum=" + sum + " mapTasks=" + mapTasks.getAndSet(0) + ";");
  }
}
