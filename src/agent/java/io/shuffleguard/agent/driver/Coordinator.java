package io.shuffleguard.agent.driver;

import static java.util.stream.Collectors.toList;

import io.shuffleguard.agent.Fuse;
import io.shuffleguard.agent.Messages;
import io.shuffleguard.agent.Settings;
import io.shuffleguard.agent.outputs.Shuffles;
import io.shuffleguard.agent.pods.RecoveryPods;
import io.shuffleguard.agent.pods.SparkCluster;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.Success$;
import org.apache.spark.scheduler.BeginEvent;
import org.apache.spark.scheduler.CompletionEvent;
import org.apache.spark.scheduler.ExecutorLost;

/** Brings what the scheduler and the executors say to {@link Losses}, on the scheduler's thread. */
final class Coordinator {
  /** Without a message from an executor, only every fifth tick is a review. */
  private static final int QUIET_TICKS = 5;

  final SparkCluster cluster;
  private final Fuse fuse;
  private final EventTap tap;
  private final Shuffles shuffles;
  private final RecoveryPods pods;
  private final Losses losses;
  private final AtomicBoolean isTickQueued = new AtomicBoolean();

  /** Each waits for the next review, so that many messages cost no more than one. */
  private final List<Runnable> answers = new ArrayList<>();

  private int ticksToReview;

  Coordinator(SparkContext context, Fuse fuse) {
    SparkConf conf = context.conf();
    long maxWait = conf.getTimeAsMs(Settings.MAX_WAIT);
    this.fuse = fuse;
    this.tap = new EventTap(context);
    this.shuffles = new Shuffles(context, tap.queuedEvents());
    this.cluster = new SparkCluster(context, tap.queuedEvents(), maxWait, fuse);
    this.pods = new RecoveryPods(cluster, Integer.parseInt(conf.get(Settings.MAX_EXTRA_EXECUTORS)));
    this.losses = new Losses(shuffles, pods, maxWait, conf.getTimeAsMs(Settings.ATTACH_TIME));
    context.env().metricsSystem().registerSource(losses.counters);
    fuse.onBlow(() -> tap.post(() -> new Fuse().guard(pods::handOver)));
  }

  void start() {
    cluster.start();
    tap.install(event -> fuse.guard(() -> observe(event)));
  }

  /** A busy scheduler has at most one tick in its queue. */
  void tick() {
    if (!isTickQueued.getAndSet(true) && !post(this::reviewIfDue)) {
      isTickQueued.set(false);
    }
  }

  /** False means that there will be no reply. */
  boolean search(String[] owners, Consumer<Object> reply) {
    return post(() -> answers.add(() -> reply.accept(wanted(owners))));
  }

  void found(Messages.Found report) {
    post(
        () -> {
          pods.reported(report.executor);
          losses.found(report);
          ticksToReview = 0;
        });
  }

  /** Called when the scheduler has stopped. */
  void stop() {
    cluster.stop();
    losses.summarize();
  }

  private void reviewIfDue() {
    isTickQueued.set(false);
    // Spark offers a released executor its first task within a second, and so after this review.
    if (cluster.releaseExecutors(pods.millisToHold())
        || --ticksToReview <= 0
        || !answers.isEmpty()) {
      ticksToReview = QUIET_TICKS;
      losses.review(cluster.taskSlots());
      answers.forEach(Runnable::run);
      answers.clear();
    }
  }

  private Messages.Wanted wanted(String[] owners) {
    List<String> lost =
        Stream.of(owners).filter(owner -> !cluster.isRegistered(owner)).collect(toList());
    return new Messages.Wanted(
        lost, lost.stream().flatMap(owner -> losses.wantedFrom(owner).stream()).collect(toList()));
  }

  private boolean post(Runnable work) {
    return tap.post(() -> fuse.guard(work));
  }

  private void observe(Object event) {
    if (event instanceof ExecutorLost) {
      losses.executorLost(((ExecutorLost) event).execId());
      ticksToReview = 0;
    } else if (event instanceof BeginEvent) {
      BeginEvent start = (BeginEvent) event;
      pods.keep(start.taskInfo().executorId());
      shuffles.taskBegan(start.task(), start.taskInfo());
    } else if (event instanceof CompletionEvent) {
      CompletionEvent end = (CompletionEvent) event;
      if (end.reason() instanceof Success$) {
        shuffles.taskSucceeded(end.task(), end.taskInfo());
      }
    }
  }
}
