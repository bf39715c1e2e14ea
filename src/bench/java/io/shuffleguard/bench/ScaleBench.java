package io.shuffleguard.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.shuffleguard.testcluster.Kube;
import io.shuffleguard.testcluster.TestCluster;
import io.shuffleguard.testing.Child;
import io.shuffleguard.testing.Recorded;
import io.shuffleguard.testing.Replica;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Rate and memory with 60,000 claims. */
final class ScaleBench {
  private static final int MANY = ManyClaims.MANY;
  private static final int FEW = 600;

  private ScaleBench() {}

  static void fromWatches() throws IOException {
    Rig rig = new Rig();
    try (TestCluster large = ManyClaims.clusterWith(MANY);
        Replica many = rig.serve(large);
        TestCluster small = ManyClaims.clusterWith(FEW);
        Replica few = rig.serve(small)) {
      relist(large, many);
      compare(rig, many, few);
    }
  }

  /** From a file, because the API server here would take hours to store them. */
  static void tenTimesAsMany() throws IOException {
    Rig rig = new Rig();
    Path file = rig.folder.resolve("claims.json");
    try (PrintWriter out = new PrintWriter(file.toFile(), UTF_8)) {
      IntStream.range(0, 10 * MANY).mapToObj(ManyClaims::claim).forEach(out::println);
    }
    try (Replica replica =
        rig.serve(
            Map.of("_JAVA_OPTIONS", "-Xmx320m"),
            "--cluster-state",
            Recorded.STATE,
            "--cluster-state",
            file)) {
      assertThat(replica.metric("shuffleguard_block_claims")).isGreaterThanOrEqualTo(10 * MANY);
      rig.load("600,000 claims", replica).warmUp(5, 16);
      Spread.once(Rig.peakResidentMiB(replica))
          .show("peak resident MiB with 600,000 claims in a 320 MiB heap");
      Spread.once(Rig.liveHeapMiB(replica)).show("its live heap, MiB");
    } finally {
      Files.delete(file);
    }
  }

  private static void compare(Rig rig, Replica many, Replica few) {
    assertThat(many.metric("shuffleguard_block_claims")).isGreaterThanOrEqualTo(MANY);
    List<List<Load.Round>> rounds =
        Load.compare(
            Load.JVM_WARM_UP,
            Load.SECONDS,
            16,
            rig.load("60,000 claims", many),
            rig.load("600 claims", few));
    Load.ratio(rounds.get(0), rounds.get(1), Load.Round::rate)
        .atLeast(0.9, "rate with 60,000 claims");
    Spread.once(Rig.peakResidentMiB(many))
        .atMost(240, "peak resident MiB with " + Replica.JVM_FLAGS);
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
    IntStream.range(MANY, MANY + 2)
        .forEach(i -> other.post(ManyClaims.PATH, ManyClaims.claim(i)).ok());
    cluster.controlPlane.killApiServer(port);
    cluster.controlPlane.compact();
    cluster.controlPlane.startApiServer(cluster.kube.port);
    replica.child.awaitWhileAlive(
        "the relist",
        () ->
            replica.metric("shuffleguard_block_claims") == MANY + 2
                // Each watch confirms that it is current once in 10 s.
                && replica.metric("shuffleguard_facts_age_seconds") < 12);
  }
}
