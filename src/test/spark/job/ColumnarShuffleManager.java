package job;

import org.apache.spark.SparkConf;
import org.apache.spark.shuffle.sort.SortShuffleManager;

/** Stands for Comet or Gluten: another manager, which still writes to the local dirs. */
public final class ColumnarShuffleManager extends SortShuffleManager {
  public ColumnarShuffleManager(SparkConf conf) {
    super(conf);
  }
}
