package job;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerExecutorAdded;
import org.apache.spark.scheduler.SparkListenerExecutorRemoved;
import org.apache.spark.scheduler.SparkListenerStageSubmitted;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.scheduler.SparkListenerTaskStart;

/** Counts a job's executors, its finished tasks, and the finished map tasks that start again. */
final class Tally extends SparkListener {
  private final JavaSparkContext spark;
  private final Set<String> alive = ConcurrentHashMap.newKeySet();
  private final Set<String> seen = ConcurrentHashMap.newKeySet();
  private final AtomicInteger tasks = new AtomicInteger();
  private final AtomicInteger reruns = new AtomicInteger();
  private final Map<Integer, Object> shuffleOfStage = new HashMap<>();
  private final Set<String> written = new HashSet<>();

  /**
   * Tasks that were still running when their stage was retried. Spark plans a second copy of each.
   */
  private final Set<String> overtaken = new HashSet<>();

  private final Map<Integer, Integer> attemptOfStage = new HashMap<>();

  Tally(JavaSparkContext spark) throws ReflectiveOperationException {
    this.spark = spark;
    spark.sc().addSparkListener(this);
    // The context waits for its first executors before anyone can listen.
    // The type of their list differs between Scala 2.12 and 2.13.
    Object ids = spark.sc().getClass().getMethod("getExecutorIds").invoke(spark.sc());
    ((scala.collection.Iterable<?>) ids)
        .foreach(id -> alive.add(id.toString()) && seen.add(id.toString()));
  }

  @Override
  public void onExecutorAdded(SparkListenerExecutorAdded added) {
    alive.add(added.executorId());
    seen.add(added.executorId());
  }

  @Override
  public void onExecutorRemoved(SparkListenerExecutorRemoved removed) {
    alive.remove(removed.executorId());
  }

  @Override
  public void onTaskEnd(SparkListenerTaskEnd task) {
    if (task.taskInfo().successful()) {
      tasks.incrementAndGet();
      String output = shuffleOfStage.get(task.stageId()) + "/" + task.taskInfo().partitionId();
      written.add(output);
      if (task.stageAttemptId() < attemptOfStage.getOrDefault(task.stageId(), 0)) {
        overtaken.add(output);
      }
    }
  }

  @Override
  public void onStageSubmitted(SparkListenerStageSubmitted stage) {
    attemptOfStage.put(stage.stageInfo().stageId(), stage.stageInfo().attemptNumber());
    stage
        .stageInfo()
        .shuffleDepId()
        .foreach(id -> shuffleOfStage.put(stage.stageInfo().stageId(), id));
  }

  @Override
  public void onTaskStart(SparkListenerTaskStart task) {
    Object shuffle = shuffleOfStage.get(task.stageId());
    String output = shuffle + "/" + task.taskInfo().partitionId();
    if (shuffle != null && !overtaken.remove(output) && written.remove(output)) {
      reruns.incrementAndGet();
    }
  }

  /** Waits until so many executors have come in all, and so many of them are left. */
  void awaitExecutors(int inAll, int left) throws InterruptedException {
    while (seen.size() < inAll || alive.size() != left) {
      Thread.sleep(100);
    }
  }

  void report(Object result) throws Exception {
    long now = System.currentTimeMillis();
    spark.sc().listenerBus().waitUntilEmpty();
    Signals.give(
        "outcome",
        "{result: '%s', tasks: %s, executors: %s, reruns: %s, at: %s}"
            .formatted(result, tasks, seen.size(), reruns, now));
  }
}
