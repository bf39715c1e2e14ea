package io.shuffleguard.testcluster;

import com.sun.management.OperatingSystemMXBean;
import io.shuffleguard.testing.Waiting;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/**
 * Runs Spark jobs side by side, since each spends much of its time waiting for a timer. The next
 * one starts when the processors have time to spare.
 */
public final class Turns {
  private static final OperatingSystemMXBean SYSTEM =
      ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);

  /** Each job takes about a gigabyte. */
  private final ExecutorService threads = Executors.newFixedThreadPool(10);

  private final ExecutorService queue = Executors.newSingleThreadExecutor();
  private final AtomicInteger running = new AtomicInteger();

  public <T> CompletableFuture<T> start(Supplier<T> run) {
    return CompletableFuture.runAsync(this::awaitTurn, queue)
        .thenApplyAsync(turn -> run.get(), threads)
        .whenComplete((result, failure) -> running.decrementAndGet());
  }

  private void awaitTurn() {
    do {
      Waiting.pause(Duration.ofMillis(1500));
    } while (running.get() >= 10 || (SYSTEM.getCpuLoad() > 0.8 && running.get() > 1));
    running.incrementAndGet();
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
