package job;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerBlockManagerRemoved;
import org.apache.spark.scheduler.SparkListenerStageSubmitted;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.scheduler.SparkListenerTaskStart;

/**
 * Runs one small job after another, as its test orders them. Sharing a driver makes a round cost
 * seconds. The Python program {@code rounds.py} uses the public methods.
 */
public final class Rounds extends SparkListener {
  private final JavaSparkContext spark;
  private final Tally tally;
  private final Set<Integer> shuffles = ConcurrentHashMap.newKeySet();
  private final Set<String> workers = ConcurrentHashMap.newKeySet();
  private final Set<String> lostInResultStage = ConcurrentHashMap.newKeySet();
  private volatile boolean isInResultStage;
  private int round;

  public Rounds(JavaSparkContext spark) throws ReflectiveOperationException {
    this.tally = new Tally(spark);
    this.spark = spark;
    spark.sc().addSparkListener(this);
  }

  public static void main(String[] args) throws Exception {
    try (JavaSparkContext spark = new JavaSparkContext(new SparkConf())) {
      Rounds rounds = new Rounds(spark);
      for (List<String> order = rounds.next(); !order.isEmpty(); order = rounds.next()) {
        Pace pace =
            new Pace(
                rounds.round,
                spark.getConf().getInt("spark.executor.instances", 0),
                Integer.parseInt(order.get(2)),
                Long.parseLong(order.get(3)));
        try {
          rounds.report(
              new Shapes(spark, pace, Integer.parseInt(order.get(1))).run(order.get(0)), "");
        } catch (Exception failure) {
          rounds.report(List.of(), failure.toString());
        }
      }
    }
  }

  /** The next job's shape, rows, paused stage and time for a long task; empty at the end. */
  public List<String> next() throws Exception {
    round++;
    Signals.give(round + "-ready", "");
    String order = Signals.read(round + "-order");
    workers.clear();
    lostInResultStage.clear();
    isInResultStage = false;
    return order.isEmpty() ? new ArrayList<>() : new ArrayList<>(List.of(order.split(" ")));
  }

  /** Gives the test the rows, and cleans up the job's shuffles when the test has looked at them. */
  public void report(List<Integer> rows, String failure) throws Exception {
    long now = System.currentTimeMillis();
    Signals.give(round + "-recompute", "");
    spark.sc().listenerBus().waitUntilEmpty();
    Signals.give(
        round + "-outcome",
        "{rows: %s, workers: %s, lostInResultStage: %s, reruns: %s, at: %s, failure: '%s'}"
            .formatted(
                rows,
                workers,
                lostInResultStage,
                tally.reruns.getAndSet(0),
                now,
                failure.replaceAll("['\\p{Cntrl}]", " ")));
    Signals.await(round + "-clean");
    shuffles.forEach(id -> spark.sc().cleaner().get().doCleanupShuffle(id, true));
    shuffles.clear();
  }

  @Override
  public void onStageSubmitted(SparkListenerStageSubmitted stage) {
    if (stage.stageInfo().shuffleDepId().isEmpty()) {
      isInResultStage = true;
    } else {
      shuffles.add((Integer) stage.stageInfo().shuffleDepId().get());
    }
  }

  @Override
  public void onTaskStart(SparkListenerTaskStart task) {
    workers.add(task.taskInfo().executorId());
  }

  @Override
  public void onTaskEnd(SparkListenerTaskEnd task) {
    if (task.taskType().equals("ShuffleMapTask") && !Signals.isGiven(round + "-mapped")) {
      try {
        Signals.give(round + "-mapped", task.taskInfo().executorId());
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  /** The driver posts this when it first learns of a loss, whatever an agent does about it. */
  @Override
  public void onBlockManagerRemoved(SparkListenerBlockManagerRemoved removed) {
    if (isInResultStage) {
      lostInResultStage.add(removed.blockManagerId().executorId());
    }
  }
}
