package io.shuffleguard.agent.driver;

import static org.assertj.core.api.Assertions.assertThat;

import io.shuffleguard.agent.Messages;
import io.shuffleguard.agent.Reason;
import io.shuffleguard.agent.outputs.MapOutputs;
import io.shuffleguard.agent.outputs.Output;
import io.shuffleguard.agent.outputs.Output.Demand;
import io.shuffleguard.agent.pods.FakeCluster;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntToLongFunction;
import org.apache.spark.storage.BlockManagerId;
import org.junit.jupiter.api.Test;

/** Half of a job's executors are lost at once, each with one map output. */
class SpotWaveTest {
  private static final int LIMIT = 2;
  private static final long ATTACH_MILLIS = 30_000;
  private static final long LONG_TASK = 60_000;

  private static final class Wave implements MapOutputs {
    final FakeCluster cluster;
    final Losses losses;
    final int size;
    final Map<String, Output> lost = new HashMap<>();

    /** Each reads all of Spark's map outputs. */
    int passes;

    Wave(int size, IntToLongFunction taskMillis) {
      this.size = size;
      cluster = new FakeCluster(2 * size);
      losses = new Losses(this, cluster.recoveryPods(LIMIT), 600_000, ATTACH_MILLIS);
      for (int id = 1; id <= size; id++) {
        long millis = taskMillis.applyAsLong(id);
        lost.put("" + id, new Output(0, id, id, millis, Demand.NOW, Optional.empty()));
        cluster.end("" + id);
        cluster.start("" + (2 * size + id), "" + (2 * size + id));
        losses.executorLost("" + id);
      }
    }

    Wave review(int times) {
      for (int i = 0; i < times; i++) {
        cluster.pass();
        losses.review(size);
        assertThat(cluster.alive()).isLessThanOrEqualTo(2L * size + LIMIT);
      }
      return this;
    }

    void report(int finder, int owner) {
      losses.found(
          new Messages.Found(
              "" + finder,
              null,
              new Messages.Wanted(List.of("" + owner), losses.wantedFrom("" + owner))));
    }

    @Override
    public Map<String, List<Output>> lostOn(Set<String> executors) {
      passes++;
      Map<String, List<Output>> outputs = new HashMap<>();
      lost.forEach((executor, output) -> outputs.put(executor, List.of(output)));
      return outputs;
    }

    @Override
    public Map<Output, Long> putBack(Map<Output, BlockManagerId> offers) {
      passes++;
      lost.values().removeAll(offers.keySet());
      Map<Output, Long> saved = new HashMap<>();
      offers.keySet().forEach(output -> saved.put(output, output.millis));
      return saved;
    }
  }

  @Test
  void theTwoCostliestOf500LossesGetAPodAndNoOtherCostsACall() {
    Wave wave = new Wave(500, id -> id == 123 || id == 321 ? 2 * LONG_TASK : LONG_TASK).review(20);
    assertThat(wave.cluster.done)
        .containsExactlyInAnyOrder(
            "reserve 123", "reserve 321", "create for 123", "create for 321");
    assertThat(wave.losses.counters.losses.getCount()).isEqualTo(500);
  }

  @Test
  void podsThatPutOutputsBackStillCountAsExtra() {
    Wave wave = new Wave(500, id -> LONG_TASK + id).review(2);
    wave.report(10_001, 499);
    wave.report(10_002, 500);
    wave.review(20);
    assertThat(wave.losses.counters.outputsPutBack.getCount()).isEqualTo(2);
    assertThat(wave.cluster.done)
        .contains("promote 10001", "promote 10002")
        .filteredOn(call -> call.matches("create.*|delete.*"))
        .hasSize(2);
  }

  @Test
  void aPodThatSparkOvertakesMakesRoomForTheNextCostliestLoss() {
    Wave wave = new Wave(500, id -> LONG_TASK + id).review(2);
    wave.cluster.done.clear();
    wave.lost.put("500", new Output(0, 0, 0, 0, Demand.NOW, Optional.of(Reason.RECOMPUTED)));
    wave.review(20);
    assertThat(wave.cluster.done)
        .hasSize(4)
        .endsWith("delete the claims of 500", "reserve 498", "create for 498");
  }

  @Test
  void workThatSparkRepeatsBeforeAVolumeAttachesGetsNoPod() {
    assertThat(new Wave(500, id -> ATTACH_MILLIS - 1000).review(20).cluster.done).isEmpty();
  }

  @Test
  void shortTasksAreWorthAPodWhereFewCoresAreLeftForThem() {
    Wave wave = new Wave(500, id -> 1000);
    wave.cluster.pass();
    wave.losses.review(10);
    assertThat(wave.cluster.done).hasSize(LIMIT);
  }

  @Test
  void theSchedulersWorkGrowsWithTheLossesAndNotWithTheirSquare() {
    Wave small = everyVolumeComesBack(50);
    Wave large = everyVolumeComesBack(500);
    assertThat(large.losses.counters.outputsPutBack.getCount()).isEqualTo(500);
    assertThat(large.passes).isEqualTo(small.passes);
    assertThat(large.cluster.podsRead).isLessThanOrEqualTo(10 * small.cluster.podsRead);
    assertThat(large.cluster.done).hasSameSizeAs(small.cluster.done);
  }

  /** As where Spark has given each old claim to a replacement. */
  private static Wave everyVolumeComesBack(int size) {
    Wave wave = new Wave(size, id -> LONG_TASK).review(5);
    for (int id = 1; id <= size; id++) {
      wave.report(2 * size + id, id);
    }
    return wave.review(5);
  }
}
