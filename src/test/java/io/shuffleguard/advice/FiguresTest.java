package io.shuffleguard.advice;

import static io.shuffleguard.testing.TestJob.aJob;
import static io.shuffleguard.testing.TestJob.onEbs;
import static io.shuffleguard.testing.TestLog.GIB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.document.Nodes;
import io.shuffleguard.spark.ConfVolume;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Recorded;
import io.shuffleguard.testing.TestJob;
import io.shuffleguard.testing.TestLog;
import io.shuffleguard.testing.Trees;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FiguresTest {
  private static final String RELEASED = "Executor killed by driver.";
  private static final String KILLED = "The executor with id 1 exited with exit code 137";

  @TempDir Path folder;

  @Test
  void shuffleFilesAddUpAndOnlySpillsThatCanOverlapDo() {
    TestLog log =
        TestLog.of(onEbs())
            .stage(0, 1)
            .map(0, "1", 0, 10, 4 * GIB)
            .map(0, "2", 0, 10, GIB)
            .stage(1, 2, 0);
    for (int task = 1; task <= 3; task++) {
      log.result(1, "1", 10L * task, 10L * task + 10).spilling(task * GIB);
    }
    JsonNode advice = log.end(50).advice(folder);
    assertThat(advice.at("/disk/estimatedPeakBytes").asLong()).isEqualTo((4 + 2 + 3) * GIB);
    assertThat(advice.at("/disk/upperBoundBytes").asLong()).isEqualTo(9 * GIB);
    assertThat(advice.at("/disk/neededBytes").asLong())
        .as("9 * 1.25 + 1, rounded up")
        .isEqualTo(13 * GIB);
    assertThat(advice.path("executors").findValuesAsText("diskBytesSpilled"))
        .containsExactly("" + 6 * GIB, "0");
    assertThat(log.advice(folder, "--headroom=100").at("/disk/neededBytes").asLong())
        .isEqualTo(19 * GIB);
  }

  @Test
  void theEstimateFreesAShuffleAtTheNextGarbageCollectionAndTheBoundNever() {
    TestLog log = TestLog.of(aJob());
    for (int hour = 0; hour < 10; hour++) {
      long at = 3600L * hour;
      log.stage(2 * hour, 2 * hour)
          .map(2 * hour, "1", at, at + 10, GIB)
          .stage(2 * hour + 1, 2 * hour + 1, 2 * hour)
          .result(2 * hour + 1, "1", at + 10, at + 20);
    }
    JsonNode disk = log.end(36_000).advice(folder).path("disk");
    assertThat(disk.path("estimatedPeakBytes").asLong()).isEqualTo(2 * GIB);
    assertThat(disk.path("upperBoundBytes").asLong())
        .as("with the last task's copy")
        .isEqualTo(11 * GIB);
  }

  @Test
  void cachedBlocksCountWhereTheLogHasThem() {
    TestLog log = TestLog.of(aJob()).stage(0, 1).cachedOnDisk().result(0, "1", 0, 5);
    assertThat(caveats(log.advice(folder))).contains("cache-not-logged");

    log.block("1", "rdd_1_0", 2 * GIB, true)
        .block("1", "rdd_1_1", GIB, true)
        .result(0, "1", 5, 10)
        .block("1", "rdd_1_0", 2 * GIB, false)
        .result(0, "1", 10, 15)
        .block("1", "rdd_1_2", GIB, true)
        .end(20);
    assertThat(log.advice(folder).at("/disk/upperBoundBytes").asLong()).isEqualTo(3 * GIB);
    assertThat(caveats(log.advice(folder))).isEmpty();
  }

  @Test
  void aRunThatFilledItsDiskSaysSo() {
    TestLog failed =
        TestLog.of(aJob())
            .map(0, "1", 0, 5, GIB)
            .failing("{Reason: ExceptionFailure, Description: No space left on device}");
    TestLog evicted =
        TestLog.of(aJob())
            .map(0, "1", 0, 5, GIB)
            .removed("1", 6, "The node was low on resource: ephemeral-storage.");
    assertThat(List.of(failed, evicted))
        .allMatch(log -> caveats(log.advice(folder)).contains("disk-full"));
  }

  @Test
  void aVolumeThatRanFullIsNeverMadeSmaller() {
    JsonNode advice =
        TestLog.of(onEbs())
            .map(0, "1", 0, 5, GIB)
            .failing("{Reason: ExceptionFailure, Description: No space left on device}")
            .advice(folder);
    assertThat(
            advice
                .at("/recommendation/set")
                .path(TestJob.claimKey(1, ConfVolume.SIZE_LIMIT))
                .asText())
        .isEqualTo("40Gi");
  }

  @ParameterizedTest
  @CsvSource({"100, 3, 2", "700, 2, 3"})
  void aClaimIsReusedOnceItIsOldEnoughAndKeepsALostExecutorsFiles(
      long lostAt, int volumes, long boundGib) {
    JsonNode advice =
        TestLog.of(onEbs())
            .map(0, "1", 0, 10, GIB)
            .removed("1", lostAt, KILLED)
            .executor("3", lostAt + 5)
            .map(0, "3", lostAt + 5, lostAt + 15, GIB)
            .end(800)
            .advice(folder);
    assertThat(advice.at("/allocation/volumes").asInt()).isEqualTo(volumes);
    assertThat(advice.at("/disk/upperBoundBytes").asLong()).isEqualTo(boundGib * GIB);
  }

  @ParameterizedTest
  @CsvSource({"5, 0, enough", "5, 20, tight", "20, 0, too-slow"})
  void throughputIsComparedWithTheVolumes(long writtenGib, long readGib, String outcome) {
    TestLog log =
        TestLog.of(onEbs()).map(0, "2", 0, 100, writtenGib * GIB).reading(readGib * GIB).end(1000);
    JsonNode throughput = log.advice(folder, "--cluster-state", Recorded.STATE).path("throughput");
    assertThat(throughput.path("executor").asText()).isEqualTo("2");
    assertThat(throughput.path("writtenBytesPerSecond").asLong())
        .isCloseTo(writtenGib * GIB / 100, within(1L));
    assertThat(throughput.path("volumeBytesPerSecond").asLong()).isEqualTo(125 << 20);

    assertThat(throughput.path("outcome").asText()).isEqualTo(outcome);
    assertThat(log.advice(folder, "--volume-throughput=1000").at("/throughput/outcome").asText())
        .isEqualTo("enough");
  }

  @Test
  void aLossCostsTheShufflesThatAreStillNeededAndThoseBehindThem() {
    JsonNode loss =
        TestLog.of(aJob())
            .stage(0, 1)
            .map(0, "1", 0, 100, 1)
            .stage(1, 2, 0)
            .result(1, "1", 100, 110)
            .stage(2, 3)
            .map(2, "1", 110, 310, 1)
            .stage(3, 4, 2)
            .map(3, "1", 310, 500, 1)
            .stage(4, 5, 3)
            .result(4, "2", 500, 1000)
            .end(1000)
            .advice(folder)
            .path("loss");
    assertThat(loss.path("peakTaskMillis").asLong())
        .as("stages 2 and 3, and not 0")
        .isEqualTo(390_000);
    assertThat(loss.path("reattach").findValues("payingShare"))
        .extracting(share -> Math.round(100 * share.asDouble()))
        .containsExactly(70L, 69L, 50L);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, -1})
  void onlyTasksThatRanBeforeCountAsRepeated(int partition) {
    JsonNode losses =
        TestLog.of(aJob())
            .stage(0, 1)
            .map(0, "1", 0, 40, 1)
            .map(0, "2", 0, 30, 1)
            .stage(1, 2, 0)
            .result(1, "2", 40, 45)
            .failing("{Reason: FetchFailed, Block Manager Address: {Executor ID: '1'}}")
            .stage(2, 1)
            .map(2, "2", 45, 80, 1)
            .again(partition)
            .removed("1", 81, KILLED)
            .stage(3, 3, 2)
            .map(3, "2", 82, 90, 1)
            .end(90)
            .advice(folder)
            .at("/loss/losses");
    assertThat(losses)
        .containsExactly(
            Trees.yaml(
                "{executor: '1', atMillis: 45000, predictedTaskMillis: 40000, repeatedTasks: 1,"
                    + " repeatedTaskMillis: 35000, interruptedTaskMillis: 5000}"));
  }

  @ParameterizedTest
  @CsvSource({"0, 930000", "2, 0"})
  void anIdleExecutorCountsIfOnlyItsShuffleDataKeptIt(int minExecutors, long millis) {
    JsonNode advice =
        TestLog.of(aJob().dynamic(5).set(SparkKey.MIN_EXECUTORS, minExecutors))
            .executor("3", 0)
            .stage(0, 1)
            .map(0, "1", 0, 10, 1)
            .map(0, "3", 0, 10, 1)
            .removed("3", 71, RELEASED)
            .stage(1, 2, 0)
            .result(1, "2", 10, 1000)
            .end(1000)
            .advice(folder);
    assertThat(advice.at("/allocation/idleWithShuffleMillis").asLong())
        .isCloseTo(millis, within(1000L));
    assertThat(advice.at("/allocation/peakExecutors").asInt()).isEqualTo(3);
    assertThat(advice.at("/loss/losses")).isEmpty();
  }

  @Test
  void theGainIsWhatAllRunsSpentOnTheRoomThatIsGivenUp() {
    for (int gib : List.of(1, 8, 2)) {
      new TestLog("b", aJob().onDemand(1, "gp3", "500Gi"))
          .executor("1", 0)
          .map(0, "1", 0, 10, gib * GIB)
          .end(3600)
          .in(folder);
    }
    JsonNode job = TestLog.adviceOn(folder, "--min-runs=3", "--cluster-state", Recorded.STATE);
    assertThat(job.at("/disk/set").path(TestJob.claimKey(1, ConfVolume.SIZE_LIMIT)).asText())
        .isEqualTo("21Gi");
    assertThat(job.at("/disk/unusedBytes").asLong()).isEqualTo(479 * GIB);
    assertThat(job.at("/gainDollars/total").asDouble())
        .isCloseTo(3 * 479 * 0.08 / 730, within(1e-9));
  }

  @Test
  void twoCopiesOfALogAreOneRunAndTheLongerCounts() {
    TestLog log = TestLog.of(aJob()).map(0, "1", 0, 10, GIB);
    log.in(folder);
    log.end(20).in(folder);
    log.in(folder);
    JsonNode job = TestLog.adviceOn(folder);
    assertThat(job.path("runs")).hasSize(1);
    assertThat(caveats(job)).isEmpty();
  }

  @Test
  void twoLogsInOneFileAreRefused() {
    Ran ran =
        Ran.cli("advise", Trees.write(folder.resolve("both"), TestLog.exampleText().repeat(2)));
    assertThat(ran.status()).isEqualTo(2);
    assertThat(ran.err()).contains("both: holds the logs of several applications");
  }

  private static List<String> caveats(JsonNode advice) {
    return Nodes.texts(advice.path("caveats"));
  }
}
