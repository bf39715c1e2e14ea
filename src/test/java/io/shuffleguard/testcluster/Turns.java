package io.shuffleguard.testcluster;

import com.sun.management.OperatingSystemMXBean;
import io.shuffleguard.testing.Waiting;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.junit.jupiter.api.DynamicTest;

/**
 * Runs Spark jobs side by side, since each spends much of its time waiting for a timer. The next
 * one starts when the processors have time to spare.
 */
public final class Turns {
  private static final OperatingSystemMXBean SYSTEM =
      ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);

  private final ExecutorService threads = Executors.newCachedThreadPool();

  private final ExecutorService queue = Executors.newSingleThreadExecutor();
  private final CompletableFuture<Void> begun = new CompletableFuture<>();
  private final AtomicInteger running = new AtomicInteger();

  private final int most;

  /** Jobs that sleep leave the processors idle, and may then all wake together. */
  public Turns(int most) {
    this.most = most;
  }

  /**
   * Fetching a version keeps the processors from the runs that have begun, so it comes before them
   * all.
   */
  public <T> CompletableFuture<T> start(String version, Supplier<T> run) {
    SparkHome.of(version).archiveOnce();
    return CompletableFuture.runAsync(this::awaitTurn, queue)
        .thenApplyAsync(turn -> run.get(), threads)
        .whenComplete((result, failure) -> running.decrementAndGet());
  }

  /** Lets the runs begin, and returns the tests that wait for them. */
  public List<DynamicTest> begin(List<DynamicTest> tests) {
    begun.complete(null);
    return tests;
  }

  private void awaitTurn() {
    begun.join();
    do {
      Waiting.pause(Duration.ofMillis(1500));
    } while (running.get() >= most || (SYSTEM.getCpuLoad() > 0.8 && running.get() > 1));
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
