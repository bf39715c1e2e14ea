package job;

import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;

/**
 * Lets a test steer the tasks of one round. Unless the round is timed, a task that has run before
 * waits until the test allows it to finish, so the test decides who wins a race with recovery.
 */
final class Pace implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final long TASK_MILLIS = 250;

  final int round;
  private final int executors;
  private final int pausedStage;
  private final long longTaskMillis;

  /** In a timed round each executor gets one long task, which is as long when it runs again. */
  Pace(int round, int executors, int pausedStage, long longTaskMillis) {
    this.round = round;
    this.executors = executors;
    this.pausedStage = pausedStage;
    this.longTaskMillis = longTaskMillis;
  }

  <T> JavaRDD<T> of(int stage, JavaRDD<T> input) {
    return input.mapPartitions(some -> task(stage, some));
  }

  Dataset<Long> of(int stage, Dataset<Long> input) {
    return input.mapPartitions(
        (MapPartitionsFunction<Long, Long>) some -> task(stage, some), Encoders.LONG());
  }

  /** In the paused stage, the second half of the tasks stop. */
  <T> Iterator<T> task(int stage, Iterator<T> input) throws Exception {
    List<T> rows = new ArrayList<>();
    input.forEachRemaining(rows::add);
    int partition = TaskContext.getPartitionId();
    String task = stage + "-" + partition;
    if (longTaskMillis == 0 && Signals.isGiven(round + "-done-" + task)) {
      Signals.give(round + "-again-" + task, "");
      workUntil(
          () ->
              Signals.isGiven(round + "-recompute-" + stage)
                  || Signals.isGiven(round + "-recompute"));
    } else {
      work(stage, partition);
      Signals.give(round + "-done-" + task, "");
    }
    return rows.iterator();
  }

  /** Stops the driver between two actions, if the test asked for this stage. */
  void between(int stage) throws Exception {
    if (stage == pausedStage) {
      pause("driver");
    }
  }

  /** Whether the test stops this round at a stage, and does not just let it run. */
  boolean isSteered() {
    return pausedStage >= 0;
  }

  /** Keeps a slow sink or a slow task busy: until the test says so, or else for a moment. */
  void linger() throws Exception {
    if (isSteered()) {
      Signals.give(round + "-lingering", "");
      Signals.await(round + "-hurry");
    } else {
      Thread.sleep(6 * TASK_MILLIS);
    }
  }

  /** Like a task that reads rows, it looks between two of them whether Spark has killed it. */
  private void workUntil(BooleanSupplier isDone) throws IOException {
    while (!isDone.getAsBoolean()) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(100));
      if (Thread.currentThread().isInterrupted()) {
        Signals.give(round + "-interrupted", "");
      }
      TaskContext.get().killTaskIfInterrupted();
    }
  }

  private void work(int stage, int partition) throws Exception {
    if (stage == 0 && partition < executors && isSteered()) {
      awaitOneTaskOnEachExecutor(partition);
      long end = System.currentTimeMillis() + longTaskMillis;
      workUntil(() -> System.currentTimeMillis() >= end);
    }
    // A straggler gives speculation something to copy.
    Thread.sleep(partition == 4 && !isSteered() ? 4 * TASK_MILLIS : TASK_MILLIS);
    if (stage == pausedStage && partition >= TaskContext.get().numPartitions() / 2) {
      pause(SparkEnv.get().executorId());
    }
  }

  private void awaitOneTaskOnEachExecutor(int partition) throws Exception {
    Signals.give(round + "-began-" + partition, "");
    for (int other = 0; other < Math.min(executors, TaskContext.get().numPartitions()); other++) {
      Signals.await(round + "-began-" + other);
    }
  }

  private void pause(String who) throws Exception {
    Signals.give(round + "-paused-" + who, "");
    Signals.await(round + "-resume");
  }
}
