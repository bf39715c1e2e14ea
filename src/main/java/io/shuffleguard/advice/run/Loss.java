package io.shuffleguard.advice.run;

import io.shuffleguard.eventlog.Event;

/** An executor whose shuffle data went away, and the work that Spark then did twice. */
public final class Loss {
  private final Executor executor;
  private final long time;
  int repeatedTasks;
  long repeatedMillis;
  long interruptedMillis;

  Loss(Executor executor, long time) {
    this.executor = executor;
    this.time = time;
  }

  public Executor executor() {
    return executor;
  }

  /** The first sign of it, which may be a failed fetch long before the executor's removal. */
  public long time() {
    return time;
  }

  /** Map tasks that had succeeded before. */
  public int repeatedTasks() {
    return repeatedTasks;
  }

  public long repeatedMillis() {
    return repeatedMillis;
  }

  /** The time of tasks that died with the executor, or failed to fetch from it. */
  public long interruptedMillis() {
    return interruptedMillis;
  }

  /** An executor that left on purpose is a loss only if that cost something. */
  boolean isWorthTelling() {
    return repeatedTasks > 0
        || interruptedMillis > 0
        || executor
            .departure()
            .filter(how -> how == Event.Departure.LOST || how == Event.Departure.EVICTED)
            .isPresent();
  }
}
