package job;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerExecutorAdded;
import org.apache.spark.scheduler.SparkListenerExecutorRemoved;
import org.apache.spark.scheduler.SparkListenerTaskEnd;

/** Counts a job's finished tasks and its executors. */
final class Tally extends SparkListener {
  private final JavaSparkContext spark;
  private final Set<String> alive = ConcurrentHashMap.newKeySet();
  private final Set<String> seen = ConcurrentHashMap.newKeySet();
  private final AtomicInteger tasks = new AtomicInteger();

  Tally(JavaSparkContext spark) {
    this.spark = spark;
    spark.sc().addSparkListener(this);
    // The context waits for its first executors before anyone can listen.
    spark.sc().getExecutorIds().foreach(id -> alive.add(id) && seen.add(id));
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
    }
  }

  /** Waits until so many executors have come in all, and so many of them are left. */
  void awaitExecutors(int inAll, int left) throws InterruptedException {
    while (seen.size() < inAll || alive.size() != left) {
      Thread.sleep(100);
    }
  }

  void report(Object result) throws Exception {
    spark.sc().listenerBus().waitUntilEmpty();
    Signals.give(
        "outcome",
        "{result: '%s', tasks: %s, executors: %s}".formatted(result, tasks, seen.size()));
  }
}
