package io.shuffleguard.testcluster;

import io.shuffleguard.testing.Waiting;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** Lets a few Spark jobs run side by side: each spends much of its time waiting for a timer. */
public final class Turns {
  private final Semaphore running =
      new Semaphore(Runtime.getRuntime().availableProcessors() + 1, true);

  /** A job that idles keeps its thread, and its memory. */
  private final ExecutorService threads = Executors.newFixedThreadPool(12);

  public <T> CompletableFuture<T> start(Supplier<T> run) {
    return CompletableFuture.supplyAsync(
        () -> {
          running.acquireUninterruptibly();
          try {
            return run.get();
          } finally {
            running.release();
          }
        },
        threads);
  }

  public void idle(Duration time) {
    running.release();
    Waiting.pause(time);
    running.acquireUninterruptibly();
  }

  /** Whether {@code -Pspark} asked for every combination, and not just a sample. */
  public static boolean isExhaustive() {
    return Boolean.getBoolean("spark.exhaustive");
  }

  /** {@code -Dspark.only=REGEX} picks runs by their names. */
  public static boolean isWanted(String name) {
    return Pattern.compile(System.getProperty("spark.only", "")).matcher(name).find();
  }
}
