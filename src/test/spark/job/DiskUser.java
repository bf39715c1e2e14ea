package job;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.expr;

import java.util.Iterator;
import java.util.SplittableRandom;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.storage.StorageLevel;

/** SQL jobs that each fill their executors' disks in another way. The argument names one. */
public final class DiskUser {
  private static final int ROW_BYTES = 2048;
  private static final int NEVER = Integer.MAX_VALUE;

  private final SparkSession sql = SparkSession.builder().getOrCreate();

  private DiskUser() {
    sql.udf().register("noise", (UDF1<Long, byte[]>) DiskUser::noise, DataTypes.BinaryType);
  }

  public static void main(String[] args) throws Exception {
    DiskUser job = new DiskUser();
    Repeats repeats = new Repeats();
    job.sql.sparkContext().addSparkListener(repeats);
    try {
      job.run(args[0]);
    } finally {
      job.sql.stop();
    }
    Signals.give("repeated", repeats.millis.get());
  }

  private void run(String name) throws InterruptedException {
    switch (name) {
      case "join" ->
          drain(
              rows(300, 12)
                  .join(rows(100, 8).withColumnRenamed("payload", "other"), "id")
                  .repartition(8, expr("id % 1000")));
      case "spills" ->
          drain(rows(400, 4).repartition(4, col("id")).sortWithinPartitions("payload"));
      case "skew" ->
          drain(
              rows(300, 12)
                  .repartition(8, expr("if(id % 10 < 8, 0, id)"))
                  .sortWithinPartitions("payload")
                  .repartition(8, col("id")));
      case "dynamic" -> {
        Dataset<Row> spread = paced(rows(150, 12), 2000, NEVER).repartition(6, col("id"));
        drain(paced(spread.coalesce(1), 15_000, NEVER));
      }
      case "cache" -> {
        Dataset<Row> kept = rows(200, 8).persist(StorageLevel.DISK_ONLY());
        drain(kept);
        drain(kept.where("id % 2 = 0").repartition(8, col("id")));
      }
      case "large" -> drain(rows(2400, 24).repartition(8, col("id")));
      case "queries" -> {
        for (int query = 0; query < 4; query++) {
          drain(rows(100, 8).repartition(8, col("id")));
          Thread.sleep(4000);
        }
      }
      case "loss" -> {
        Dataset<Row> first = paced(rows(120, 8), 4000, NEVER).repartition(8, col("id"));
        Dataset<Row> second = paced(first, 3000, NEVER).repartition(12, expr("id % 1000"));
        drain(paced(second, 500, 4));
      }
      default -> throw new IllegalArgumentException(name);
    }
  }

  private Dataset<Row> rows(int megabytes, int tasks) {
    return sql.range(0, megabytes * 1_000_000L / ROW_BYTES, 1, tasks)
        .selectExpr("id", "noise(id) AS payload");
  }

  /** Bytes that no codec makes smaller. */
  private static byte[] noise(long seed) {
    byte[] bytes = new byte[ROW_BYTES];
    new SplittableRandom(seed).nextBytes(bytes);
    return bytes;
  }

  /** Each task also sleeps. From the given partition on, tasks wait until the test lets them go. */
  private static Dataset<Row> paced(Dataset<Row> rows, long millis, int pauseFrom) {
    return rows.mapPartitions(
        (MapPartitionsFunction<Row, Row>) some -> paced(some, millis, pauseFrom), rows.encoder());
  }

  private static Iterator<Row> paced(Iterator<Row> rows, long millis, int pauseFrom)
      throws Exception {
    Thread.sleep(millis);
    if (TaskContext.getPartitionId() >= pauseFrom) {
      Signals.pause();
    }
    return rows;
  }

  private static void drain(Dataset<Row> rows) {
    rows.write().format("noop").mode("overwrite").save();
  }
}
