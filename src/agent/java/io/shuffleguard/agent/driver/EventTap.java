package io.shuffleguard.agent.driver;

import io.shuffleguard.agent.Internals;
import java.util.concurrent.BlockingQueue;
import java.util.function.Consumer;
import org.apache.spark.SparkContext;

/**
 * Shows the agent each event just before the DAG scheduler handles it, and runs the agent's work on
 * that thread between two events. The scheduler gets every event, in its order.
 */
final class EventTap {
  /** No event of Spark's has this type. */
  private static final class Work {
    final Runnable task;

    Work(Runnable task) {
      this.task = task;
    }
  }

  private static final String QUEUE = "eventQueue";

  private final Object loop;
  private final BlockingQueue<Object> queue;

  /** Until its first event after {@link #install}, the scheduler waits on the queue itself. */
  private volatile boolean isInPlace;

  @SuppressWarnings("unchecked")
  EventTap(SparkContext context) {
    this.loop = context.dagScheduler().eventProcessLoop();
    this.queue = (BlockingQueue<Object>) Internals.get(loop, QUEUE);
  }

  /** The queue behind the tap stays the same one, so no event is lost in the change. */
  void install(Consumer<Object> observer) {
    Internals.set(
        loop,
        QUEUE,
        Internals.overriding(BlockingQueue.class, queue, "take", () -> take(observer)));
  }

  Iterable<?> queuedEvents() {
    return queue;
  }

  /** Runs the task after the events that are queued now, unless the tap is not yet in place. */
  boolean post(Runnable task) {
    return isInPlace && queue.add(new Work(task));
  }

  private Object take(Consumer<Object> observer) throws InterruptedException {
    isInPlace = true;
    Object next = queue.take();
    while (next instanceof Work) {
      ((Work) next).task.run();
      next = queue.take();
    }
    observer.accept(next);
    return next;
  }
}
