package io.shuffleguard.agent.outputs;

import io.shuffleguard.agent.Internals;
import io.shuffleguard.agent.Settings;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import org.apache.spark.SparkConf;
import org.apache.spark.scheduler.ShuffleMapStage;
import org.apache.spark.scheduler.TaskInfo;
import org.apache.spark.scheduler.TaskSchedulerImpl;
import org.apache.spark.scheduler.TaskSetManager;
import scala.collection.Map;
import scala.collection.mutable.HashSet;

/** Stops a stage's tasks for some partitions, as Spark does when a speculative copy has won. */
final class Recomputation {
  private static final String REASON = "shuffleguard put the lost output back";
  private static final String SPECULATION = "spark.speculation";

  private Recomputation() {}

  /**
   * A task that is stopped halfway may leave a file or a table half rewritten. So only jobs that
   * say so, or whose tasks Spark stops too, have one cancelled. Without an interrupt, a task may
   * take so long to stop that the reaper kills its executor.
   */
  static boolean mayCancel(SparkConf conf) {
    return conf.getBoolean(SPECULATION, false)
        || (conf.getBoolean(Settings.CANCEL_TASKS, false)
            && !conf.getBoolean("spark.task.reaper.enabled", false));
  }

  /** Returns how long the killed tasks had run. The caller holds the task scheduler's lock. */
  static long cancel(TaskSchedulerImpl scheduler, ShuffleMapStage stage, List<Output> outputs) {
    // This comes first, or after a fault the stage could wait for a task that has been killed.
    outputs.forEach(output -> stage.pendingPartitions().remove(output.partition));
    long wasted = 0;
    for (TaskSetManager attempt : attemptsOf(scheduler, stage)) {
      wasted += cancel(scheduler, attempt, outputs);
    }
    return wasted;
  }

  @SuppressWarnings("unchecked")
  private static long cancel(
      TaskSchedulerImpl scheduler, TaskSetManager attempt, List<Output> outputs) {
    Map<Object, ?> indexes = (Map<Object, ?>) Internals.get(attempt, "partitionToIndex");
    HashSet<Object> overtaken = (HashSet<Object>) Internals.get(attempt, "killedByOtherAttempt");
    // An interrupt closes any channel that the task is using, also for other tasks.
    boolean interrupts = scheduler.sc().conf().getBoolean(SPECULATION, false);
    long wasted = 0;
    for (Output output : outputs) {
      if (!indexes.contains(output.partition)) {
        continue;
      }
      int index = (Integer) indexes.apply(output.partition);
      for (TaskInfo task : Internals.list(attempt.taskAttempts()[index], TaskInfo.class)) {
        // Spark discards such a task's result, and does not repeat it when its executor is lost.
        overtaken.add(task.taskId());
        if (task.running()) {
          wasted += task.timeRunning(System.currentTimeMillis());
          scheduler.backend().killTask(task.taskId(), task.executorId(), interrupts, REASON);
        }
      }
      if (!attempt.successful()[index]) {
        attempt.markPartitionCompleted(output.partition);
      }
    }
    return wasted;
  }

  /** Earlier attempts are among them for as long as they have a task that still runs. */
  @SuppressWarnings("unchecked")
  private static Collection<TaskSetManager> attemptsOf(
      TaskSchedulerImpl scheduler, ShuffleMapStage stage) {
    Map<Object, ?> byStage =
        (Map<Object, ?>) Internals.get(scheduler, "taskSetsByStageIdAndAttempt");
    return Internals.optional(byStage.get(stage.id()), Map.class)
        .map(attempts -> Internals.list(attempts.values(), TaskSetManager.class))
        .orElse(Collections.emptyList());
  }
}
