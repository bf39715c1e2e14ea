package io.shuffleguard.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.shuffleguard.testcluster.TestCluster;
import io.shuffleguard.testing.Replica;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** A new replica's first minutes at AWS's load, while claims come and go. */
final class SoakBench {
  private static final int HELD = ManyClaims.MANY;

  /**
   * 2,232 jobs a minute, each with two calls for its driver, two for its conf, and 30 executors.
   */
  private static final int AWS_RATE = 2_232 * 34 / 60;

  private static final int MINUTES =
      Integer.parseInt(System.getenv().getOrDefault("BENCH_MINUTES", "10"));

  private SoakBench() {}

  static void run() throws IOException {
    Rig rig = new Rig();
    try (TestCluster cluster = ManyClaims.clusterWith(HELD)) {
      AtomicInteger replaced = new AtomicInteger();
      ScheduledExecutorService churn = Executors.newSingleThreadScheduledExecutor();
      ScheduledFuture<?> churning =
          churn.scheduleAtFixedRate(
              () -> {
                cluster.kube.post(ManyClaims.PATH, ManyClaims.claim(HELD + replaced.get())).ok();
                cluster
                    .kube
                    .deleteNow(ManyClaims.PATH + "/" + ManyClaims.name(replaced.getAndIncrement()))
                    .ok();
              },
              0,
              20,
              TimeUnit.MILLISECONDS);
      long start = System.nanoTime();
      try (Replica replica = rig.serve(cluster)) {
        Spread.once((System.nanoTime() - start) / 1e9).show("seconds to ready with 60,000 claims");
        // The API server would otherwise take both cores for that, in one minute and not another.
        soak(rig.load("soak", replica), replica, cluster::collectGarbage);
        System.out.printf(
            "  %,d claims replaced, %,.0f Events dropped%n",
            replaced.get(), replica.metric("shuffleguard_events_dropped_total"));
      }
      assertThat(churning.isDone()).as("the churn failed").isFalse();
      churn.shutdown();
    }
  }

  private static void soak(Load load, Replica replica, Runnable beforeMinute) {
    List<Load.Round> minutes = new ArrayList<>();
    List<Double> heaps = new ArrayList<>();
    for (int minute = 1; minute <= MINUTES; minute++) {
      beforeMinute.run();
      double compiled = Rig.compilingSeconds(replica);
      // A little more, as wrk's own start and end are counted in its minute.
      Load.Round round = load.run(60, 64, AWS_RATE + 13);
      double heap = Rig.liveHeapMiB(replica);
      minutes.add(round);
      heaps.add(heap);
      System.out.printf(
          "  minute %d: %,.0f a second, p99 %.1f ms, %.0f us of CPU each, %.1f s of compiling, live"
              + " heap %.1f MiB%n",
          minute,
          round.rate(),
          round.p99Millis(),
          round.cpuMicros(),
          Rig.compilingSeconds(replica) - compiled,
          heap);
    }
    Spread.once(Spread.of(minutes, Load.Round::rate).min())
        .atLeast(AWS_RATE, "reviews a second in the slowest minute");
    Spread.once(
            minutes.get(0).p99Millis()
                / Spread.of(minutes.subList(1, MINUTES), Load.Round::p99Millis).median())
        .show("the first minute's p99 against later minutes'");
    Spread.once(replica.metric("shuffleguard_errors_total")).atMost(0, "errors in the soak");
    // Promises to admitted jobs pile up for two minutes before the first expires.
    Spread.once(heaps.get(MINUTES - 1) / heaps.get(2))
        .atMost(1.05, "live heap in the last minute against minute 3");
    Spread.once(Rig.peakResidentMiB(replica)).atMost(240, "peak resident MiB after the soak");
  }
}
