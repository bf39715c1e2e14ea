package io.shuffleguard.bench;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.shuffleguard.server.Example;
import io.shuffleguard.testcluster.Kube;
import io.shuffleguard.testcluster.TestCluster;
import io.shuffleguard.testing.Child;
import io.shuffleguard.testing.Recorded;
import io.shuffleguard.testing.Replica;
import io.shuffleguard.testing.Trees;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Rate and memory with 60,000 claims, and ten minutes at AWS's load. */
final class ScaleBench {
  private static final int MANY = 60_000;
  private static final int FEW = 600;
  private static final String CLAIMS = Kube.path(Example.NAMESPACE, "persistentvolumeclaims");

  private ScaleBench() {}

  static void fromFiles() {
    Rig rig = new Rig();
    IntFunction<Replica> serve =
        count ->
            rig.serve(
                Map.of(),
                "--cluster-state",
                Recorded.STATE,
                "--cluster-state",
                Trees.write(
                    rig.folder.resolve(count + ".json"),
                    IntStream.range(0, count)
                        .mapToObj(Rig::claim)
                        .collect(joining(",\n", "{\"items\":[", "]}"))));
    try (Replica many = serve.apply(MANY);
        Replica few = serve.apply(FEW)) {
      compare(rig, many, few, "files");
    }
  }

  static void fromWatches(boolean soaks) throws IOException {
    Rig rig = new Rig();
    try (TestCluster large = filled(MANY);
        Replica many = serve(rig, large)) {
      try (TestCluster small = filled(FEW);
          Replica few = serve(rig, small)) {
        relist(large, many);
        compare(rig, many, few, "watches");
      }
      if (soaks) {
        soak(rig, large, many);
      }
    }
  }

  private static void compare(Rig rig, Replica many, Replica few, String source) {
    assertThat(many.metric("shuffleguard_block_claims")).isGreaterThanOrEqualTo(MANY);
    List<List<Load.Round>> rounds =
        Load.compare(15, 16, rig.load("60,000 claims", many), rig.load("600 claims", few));
    Load.ratio(rounds.get(0), rounds.get(1), Load.Round::rate)
        .atLeast(0.9, "rate with 60,000 claims from " + source);
    Spread.of(List.of(many), Rig::peakResidentMiB)
        .atMost(320, "peak resident MiB with " + Replica.JVM_FLAGS);
  }

  private static Replica serve(Rig rig, TestCluster cluster) {
    return rig.serve(
        Map.of(
            "KUBECONFIG", cluster.kube.as("shuffleguard", "shuffleguard").kubeconfig.toString()));
  }

  private static TestCluster filled(int claims) {
    TestCluster cluster = new TestCluster();
    cluster
        .kube
        .post(
            "/api/v1/namespaces",
            Trees.yaml("metadata: {name: analytics, labels: {shuffleguard.io/mode: enforce}}"))
        .ok();
    cluster
        .kube
        .kubectl(
            "",
            "create",
            "rolebinding",
            "spark",
            "-n",
            Example.NAMESPACE,
            "--clusterrole=spark-driver",
            "--serviceaccount=analytics:spark")
        .ok();
    IntStream.range(0, 4)
        .mapToObj(
            lane ->
                CompletableFuture.runAsync(
                    () ->
                        IntStream.range(0, claims / 4)
                            .forEach(i -> cluster.kube.post(CLAIMS, Rig.claim(4 * i + lane)).ok()),
                    task -> new Thread(task).start()))
        .toList()
        .forEach(CompletableFuture::join);
    return cluster;
  }

  /**
   * A change made behind the replica's back, and then compacted away, can only be learnt by listing
   * again.
   */
  private static void relist(TestCluster cluster, Replica replica) {
    System.out.printf("  live heap after loading: %.0f MiB%n", Rig.liveHeapMiB(replica));
    cluster.controlPlane.killApiServer(cluster.kube.port);
    int port = Child.freePort();
    Kube other = cluster.controlPlane.startApiServer(port);
    IntStream.range(MANY, MANY + 2).forEach(i -> other.post(CLAIMS, Rig.claim(i)).ok());
    cluster.controlPlane.killApiServer(port);
    cluster.controlPlane.compact();
    cluster.controlPlane.startApiServer(cluster.kube.port);
    replica.child.awaitWhileAlive(
        "the relist",
        () ->
            replica.metric("shuffleguard_block_claims") == MANY + 2
                && replica.metric("shuffleguard_facts_age_seconds") < 3);
  }

  private static void soak(Rig rig, TestCluster cluster, Replica replica) {
    AtomicInteger replaced = new AtomicInteger();
    ScheduledExecutorService churn = Executors.newSingleThreadScheduledExecutor();
    ScheduledFuture<?> churning =
        churn.scheduleAtFixedRate(
            () -> {
              cluster.kube.post(CLAIMS, Rig.claim(MANY + 2 + replaced.get())).ok();
              cluster
                  .kube
                  .deleteNow(
                      CLAIMS
                          + "/"
                          + Trees.json(Rig.claim(replaced.getAndIncrement()))
                              .at("/metadata/name")
                              .asText())
                  .ok();
            },
            0,
            20,
            TimeUnit.MILLISECONDS);
    Load load = rig.load("soak", replica);
    List<Load.Round> minutes = new ArrayList<>();
    List<Double> heaps = new ArrayList<>();
    for (int minute = 1; minute <= 10; minute++) {
      minutes.add(load.run(60, 52, 20));
      heaps.add(Rig.liveHeapMiB(replica));
      System.out.printf(
          "  minute %d: %s, live heap %.1f MiB%n",
          minute, minutes.get(minute - 1), heaps.get(minute - 1));
    }
    assertThat(churning.isDone()).as("the churn failed").isFalse();
    churn.shutdown();
    System.out.printf("  %,d claims replaced%n", replaced.get());
    Spread.of(minutes, Load.Round::rate).atLeast(2400, "reviews a second in the soak");
    Spread.of(List.of(replica), each -> each.metric("shuffleguard_errors_total"))
        .atMost(0, "errors in the soak");
    // Promises to the jobs of the rate rounds take two minutes to expire.
    Spread.of(List.of(heaps), all -> all.get(9) / all.get(2))
        .atMost(1.05, "live heap at minute 10 against minute 3");
    Spread.of(List.of(replica), Rig::peakResidentMiB)
        .atMost(320, "peak resident MiB after the soak");
  }
}
