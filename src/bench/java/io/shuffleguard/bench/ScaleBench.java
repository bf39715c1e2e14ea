package io.shuffleguard.bench;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.testcluster.Kube;
import io.shuffleguard.testcluster.TestCluster;
import io.shuffleguard.testing.Child;
import io.shuffleguard.testing.Recorded;
import io.shuffleguard.testing.Replica;
import io.shuffleguard.testing.Trees;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Rate and memory with 60,000 claims. */
final class ScaleBench {
  private static final int MANY = ManyClaims.MANY;
  private static final int FEW = 600;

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
                        .mapToObj(ManyClaims::claim)
                        .map(JsonNode::toPrettyString)
                        .collect(joining(",\n", "{\"items\":[", "]}"))));
    try (Replica many = serve.apply(MANY);
        Replica few = serve.apply(FEW)) {
      compare(rig, many, few, "files");
    }
  }

  static void fromWatches() throws IOException {
    Rig rig = new Rig();
    try (TestCluster large = ManyClaims.clusterWith(MANY);
        Replica many = rig.serve(large);
        TestCluster small = ManyClaims.clusterWith(FEW);
        Replica few = rig.serve(small)) {
      relist(large, many);
      compare(rig, many, few, "watches");
    }
  }

  private static void compare(Rig rig, Replica many, Replica few, String source) {
    assertThat(many.metric("shuffleguard_block_claims")).isGreaterThanOrEqualTo(MANY);
    List<List<Load.Round>> rounds =
        Load.compare(
            Load.JVM_WARM_UP,
            Load.SECONDS,
            16,
            rig.load("60,000 claims", many),
            rig.load("600 claims", few));
    Load.ratio(rounds.get(0), rounds.get(1), Load.Round::rate)
        .atLeast(0.9, "rate with 60,000 claims from " + source);
    Spread.once(Rig.peakResidentMiB(many))
        .atMost(320, "peak resident MiB with " + Replica.JVM_FLAGS);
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
                && replica.metric("shuffleguard_facts_age_seconds") < 3);
  }
}
