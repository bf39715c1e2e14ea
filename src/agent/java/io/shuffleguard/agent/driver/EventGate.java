package io.shuffleguard.agent.driver;

import io.shuffleguard.agent.Internals;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import org.apache.spark.FetchFailed;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.CompletionEvent;
import org.apache.spark.scheduler.ExecutorLost;
import org.apache.spark.scheduler.MapStatus;
import org.apache.spark.shuffle.api.ShuffleDriverComponents;

/**
 * Stands between the DAG scheduler and its queue of events. It keeps back an executor's loss, and
 * the fetch failures that follow from it, while {@link Losses} waits. Every event arrives in the
 * end, so whatever was not recovered Spark computes again in its usual way.
 */
final class EventGate {
  private static final long POLL_MILLIS = 100;

  private final BlockingQueue<Object> events;
  private final Queue<Runnable> work = new ConcurrentLinkedQueue<>();
  private final Losses losses;
  private final Fuse fuse;
  private long nextReview = System.nanoTime();

  private EventGate(BlockingQueue<Object> events, Losses losses, Fuse fuse) {
    this.events = events;
    this.losses = losses;
    this.fuse = fuse;
  }

  @SuppressWarnings("unchecked")
  static EventGate install(SparkContext context, Losses losses, Fuse fuse) {
    Object loop = context.dagScheduler().eventProcessLoop();
    EventGate gate =
        new EventGate((BlockingQueue<Object>) Internals.get(loop, "eventQueue"), losses, fuse);
    // The queue behind stays the same one, so no event is lost in the change.
    Internals.set(
        loop,
        "eventQueue",
        Internals.overriding(BlockingQueue.class, gate.events, "take", gate::take));
    keepFinishedTasks(context, Internals.call(loop, "eventThread"), fuse);
    return gate;
  }

  /**
   * A running stage learns of a loss before the scheduler, and at once queues the lost executor's
   * finished tasks again, unless it is told that shuffle storage is reliable. Spark 3.4 never asks.
   */
  private static void keepFinishedTasks(SparkContext context, Object schedulerThread, Fuse fuse) {
    String field = "_shuffleDriverComponents";
    Object real = Internals.get(context, field);
    fuse.onBlow(
        Internals.set(
            context,
            field,
            Internals.overriding(
                ShuffleDriverComponents.class,
                real,
                "supportsReliableStorage",
                () -> !Thread.currentThread().equals(schedulerThread))));
  }

  /** Runs the work on the scheduler's thread, which alone may touch {@link Losses}. */
  void execute(Runnable task) {
    work.add(task);
  }

  private Object take() throws InterruptedException {
    while (true) {
      for (Runnable task = work.poll(); task != null; task = work.poll()) {
        task.run();
      }
      if (fuse.isBlown()) {
        losses.releaseAll();
      } else if (System.nanoTime() - nextReview >= 0) {
        nextReview = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(POLL_MILLIS);
        fuse.guard(losses::review);
      }
      Object released = losses.released();
      if (released != null) {
        return released;
      }
      Object event = events.poll(POLL_MILLIS, TimeUnit.MILLISECONDS);
      if (event != null && !fuse.guard(() -> holds(event), false)) {
        return event;
      }
    }
  }

  private boolean holds(Object event) {
    if (event instanceof ExecutorLost) {
      ExecutorLost lost = (ExecutorLost) event;
      return losses.holdsLoss(
          event,
          lost.execId(),
          lost.reason().getClass().getSimpleName().matches("Executor(Killed.|Decommission)"));
    }
    if (!(event instanceof CompletionEvent)) {
      return false;
    }
    CompletionEvent end = (CompletionEvent) event;
    long millis = end.taskInfo().finishTime() - end.taskInfo().launchTime();
    if (end.result() instanceof MapStatus) {
      losses.finished(end.task().stageId(), end.task().partitionId(), millis);
    }
    return end.reason() instanceof FetchFailed
        && losses.holdsFailure(event, end.task().stageId(), millis);
  }
}
