package io.shuffleguard.agent;

import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;

/** Turns the agent off at its first fault, so that no fault of ours reaches a thread of Spark's. */
public final class Fuse {
  private final AtomicBoolean isBlown = new AtomicBoolean();
  private volatile Runnable onBlow = () -> {};

  public boolean isBlown() {
    return isBlown.get();
  }

  public void onBlow(Runnable handOver) {
    onBlow = handOver;
  }

  /**
   * The agent's answer, or the fallback once it is off. Scala throws checked exceptions
   * unannounced. An interrupt is kept, since that is how Spark stops its threads.
   */
  public <T> T guard(Callable<T> work, T fallback) {
    try {
      return isBlown() ? fallback : work.call();
    } catch (Exception | LinkageError | StackOverflowError fault) {
      if (!isBlown.getAndSet(true)) {
        Log.off(fault);
        onBlow.run();
      }
      for (Throwable cause = fault; cause != null; cause = cause.getCause()) {
        if (cause instanceof InterruptedException) {
          Thread.currentThread().interrupt();
        }
      }
      return fallback;
    }
  }

  public void guard(Runnable work) {
    guard(Executors.callable(work, true), false);
  }
}
