package job;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Proxy;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.MapOutputTrackerMaster;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.MapFunction;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.scheduler.MapStatus;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.SparkSession;
import scala.Tuple2;

/** More {@link Shapes}: jobs that survive a loss on plain Spark, and that recovery could break. */
final class FragileShapes {
  private static final int REDUCERS = 6;

  /** An id is a random multiple of this, plus the number of its row. */
  private static final long ROW_RANGE = 10_000;

  /** Opened once in each executor, as a file with a lookup table would be. */
  private static final class Shared {
    static final FileChannel CHANNEL = open();

    private static FileChannel open() {
      try {
        return FileChannel.open(Files.createTempFile("table", ""));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  private final JavaSparkContext spark;
  private final Pace pace;
  private final int rows;

  /** A steered round has one map task that finishes, and one that pauses. */
  private final int mapTasks;

  FragileShapes(JavaSparkContext spark, Pace pace, int rows) {
    this.spark = spark;
    this.pace = pace;
    this.rows = rows;
    this.mapTasks = pace.isSteered() ? 2 : 6;
  }

  List<Integer> run(String shape) throws Exception {
    return switch (shape) {
      case "CACHED" -> cached();
      case "CACHED_DATASET" -> cachedDataset();
      case "CACHED_LATER" -> cachedLater();
      case "READ_TWICE" -> readTwice();
      case "SLOW_READER" -> slowReader();
      case "SLOW_ACTIONS" -> slowActions();
      case "UNEVEN_JOIN" -> unevenJoin();
      case "FAILING_TASK" -> failingTask();
      case "SHARED_CHANNEL" -> sharedChannel();
      case "REWRITING" -> rewriting();
      case "AGENT_FAULT" -> agentFault();
      default -> throw new IllegalArgumentException(shape);
    };
  }

  private List<Integer> cached() {
    JavaRDD<Long> ids = numbers().map(FragileShapes::randomId).cache();
    return join(ids, counted(pace.of(0, ids)));
  }

  private List<Integer> cachedDataset() {
    Dataset<Long> ids =
        Shapes.adaptiveSql()
            .range(0, rows, 1, mapTasks)
            .map((MapFunction<Long, Long>) FragileShapes::randomId, Encoders.LONG())
            .cache();
    try {
      JavaRDD<Long> distinct = pace.of(0, ids).distinct().toJavaRDD();
      return join(ids.toJavaRDD(), distinct.mapToPair(id -> new Tuple2<>(id, 1)));
    } finally {
      ids.unpersist();
    }
  }

  private List<Integer> cachedLater() throws Exception {
    JavaRDD<Long> ids = numbers().map(FragileShapes::randomId);
    JavaPairRDD<Long, Integer> counts = counted(pace.of(0, ids));
    pace.between(1);
    return join(ids.cache(), counts);
  }

  /** Here a shuffle, and no cache, holds the ids that both sides of the join come from. */
  private List<Integer> readTwice() throws Exception {
    JavaRDD<Long> ids =
        pace.of(0, numbers())
            .mapToPair(n -> new Tuple2<>(n, randomId(n)))
            .partitionBy(new HashPartitioner(mapTasks))
            .values();
    JavaPairRDD<Long, Integer> counts = counted(pace.of(1, ids));
    pace.between(2);
    return join(ids, counts);
  }

  private List<Integer> slowReader() throws Exception {
    List<Integer> read = new ArrayList<>();
    for (Iterator<Integer> next = pace.of(1, salted()).toLocalIterator(); next.hasNext(); ) {
      read.add(next.next());
      if (read.size() == rows / 2) {
        pace.linger();
      }
    }
    return read;
  }

  /** Each of three actions reads the whole shuffle, and keeps a third of the rows. */
  private List<Integer> slowActions() throws Exception {
    JavaRDD<Integer> shuffled = salted();
    List<Integer> read = new ArrayList<>();
    for (int third : List.of(0, 1, 2)) {
      if (third > 0) {
        pace.linger();
      }
      read.addAll(pace.of(1 + third, shuffled).filter(n -> n % 3 == third).collect());
    }
    return read;
  }

  /** Adaptive execution runs each side as a job of its own, and one ends long before the other. */
  private List<Integer> unevenJoin() {
    SparkSession sql = Shapes.adaptiveSql();
    Pace steps = pace;
    MapPartitionsFunction<Long, Long> slowly =
        some -> {
          steps.linger();
          return some;
        };
    Dataset<Long> quick = pace.of(0, sql.range(0, rows, 1, mapTasks));
    Dataset<Long> slow = sql.range(0, rows, 1, 1).mapPartitions(slowly, Encoders.LONG());
    return pace.of(2, quick.join(slow, "value").as(Encoders.LONG())).collectAsList().stream()
        .map(Long::intValue)
        .toList();
  }

  /**
   * In a steered round a task fails as often as Spark allows, and each time excludes an executor.
   */
  private List<Integer> failingTask() throws Exception {
    int failures = pace.isSteered() ? 3 : 1;
    List<Integer> read = pace.of(1, Shapes.keyed(pace.of(0, numbers()), 1)).collect();
    pace.linger();
    // Plain Spark gets through this only if it finds an idle executor that the task can do without.
    spark
        .parallelize(List.of(0), 1)
        .foreach(
            n -> {
              if (TaskContext.get().attemptNumber() < failures) {
                throw new IOException("a passing fault");
              }
            });
    return read;
  }

  /** A channel closes for good when a thread that has been interrupted uses it. */
  private List<Integer> sharedChannel() {
    Pace steps = pace;
    JavaRDD<Integer> mapped =
        numbers()
            .mapPartitions(
                some -> {
                  try {
                    return steps.task(0, some);
                  } finally {
                    Shared.CHANNEL.size();
                  }
                });
    JavaRDD<Integer> reduced =
        Shapes.keyed(mapped, 1)
            .mapPartitions(
                some -> {
                  Shared.CHANNEL.size();
                  Thread.sleep(2000);
                  return some;
                });
    return reduced.collect();
  }

  /** Each map task empties a file of its own, and fills it. The result is what the files hold. */
  private List<Integer> rewriting() throws Exception {
    Pace steps = pace;
    String prefix = pace.round + "-file-";
    JavaRDD<Integer> written =
        numbers()
            .mapPartitions(
                some -> {
                  Signals.give(prefix + TaskContext.getPartitionId(), "");
                  List<Integer> all = new ArrayList<>();
                  steps.task(0, some).forEachRemaining(all::add);
                  Signals.give(prefix + TaskContext.getPartitionId(), all);
                  return all.iterator();
                });
    JavaRDD<Integer> shuffled = Shapes.keyed(written, 1);
    shuffled.count();
    pace.between(1);
    shuffled.count();
    List<Integer> stored = new ArrayList<>();
    for (int file = 0; file < mapTasks; file++) {
      Pattern.compile("\\d+")
          .matcher(Signals.read(prefix + file))
          .results()
          .forEach(row -> stored.add(Integer.valueOf(row.group())));
    }
    return stored;
  }

  /** The lost outputs refuse a new location, which is set after their copies are cancelled. */
  private List<Integer> agentFault() throws Exception {
    JavaRDD<Integer> shuffled = Shapes.keyed(pace.of(0, numbers()), 1);
    shuffled.count();
    ((MapOutputTrackerMaster) spark.env().mapOutputTracker())
        .shuffleStatuses()
        .foreach(
            shuffle -> {
              MapStatus[] statuses = shuffle._2().mapStatuses();
              for (int i = 0; i < statuses.length; i++) {
                statuses[i] = immovable(statuses[i]);
              }
              return shuffle;
            });
    pace.between(1);
    return shuffled.collect();
  }

  private static MapStatus immovable(MapStatus status) {
    return (MapStatus)
        Proxy.newProxyInstance(
            MapStatus.class.getClassLoader(),
            new Class<?>[] {MapStatus.class},
            (proxy, method, arguments) -> {
              if (method.getName().equals("updateLocation")) {
                throw new IllegalStateException("a planted fault");
              }
              return method.invoke(status, arguments);
            });
  }

  private JavaRDD<Integer> numbers() {
    return spark.parallelize(IntStream.range(0, rows).boxed().toList(), mapTasks);
  }

  private JavaRDD<Integer> salted() {
    return Shapes.salted(pace.of(0, numbers()), REDUCERS);
  }

  private static long randomId(long row) {
    return ThreadLocalRandom.current().nextLong(1L << 40) * ROW_RANGE + row;
  }

  /** Runs an action, so that the shuffle is written before the join asks for it. */
  private static JavaPairRDD<Long, Integer> counted(JavaRDD<Long> ids) {
    JavaPairRDD<Long, Integer> counts =
        ids.mapToPair(id -> new Tuple2<>(id, 1)).reduceByKey(Integer::sum, REDUCERS);
    counts.count();
    return counts;
  }

  private List<Integer> join(JavaRDD<Long> ids, JavaPairRDD<Long, Integer> counts) {
    JavaRDD<Long> matched = ids.keyBy(id -> id).join(counts, REDUCERS).keys();
    return pace.of(3, matched).map(id -> (int) (id % ROW_RANGE)).collect();
  }
}
