package io.shuffleguard.advice;

import static io.shuffleguard.testing.TestJob.aJob;
import static io.shuffleguard.testing.TestJob.onEbs;
import static io.shuffleguard.testing.TestLog.GIB;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.document.Nodes;
import io.shuffleguard.spark.ConfVolume;
import io.shuffleguard.spark.Role;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.TestJob;
import io.shuffleguard.testing.TestLog;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs that the obvious advice would make worse. */
class DoesNoHarmTest {
  private static final String CLAIM_SIZE = TestJob.claimKey(1, ConfVolume.SIZE_LIMIT);
  private static final String EMPTY_DIR =
      "spark.kubernetes.executor.volumes.emptyDir.spark-local-dir-1.";

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "st1, 4000Gi, 10, 3277Gi",
    "st1, 2000Gi, 10, ",
    "sc1, 9000Gi, 5, 5462Gi",
    "gp2, 500Gi, 20, 334Gi",
    "gp2, 500Gi, 14, 239Gi",
    "gp2, 500Gi, 4, 69Gi",
    "gp2, 500Gi, 1, 4Gi",
    "gp3, 500Gi, 15, 39Gi"
  })
  void aVolumeKeepsTheSizeThatItsSpeedNeeds(String type, String size, long gib, String expected) {
    JsonNode disk =
        TestLog.of(aJob().onDemand(1, type, size))
            .map(0, "1", 0, 100, gib * GIB)
            .end(100)
            .advice(folder)
            .path("disk");
    assertThat(disk.path("set").path(CLAIM_SIZE).asText())
        .isEqualTo(expected == null ? size : expected);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Usage of EmptyDir volume \"spark-local-dir-1\" exceeds the limit \"8Gi\". ",
        "Pod ephemeral local storage usage exceeds the total limit of containers 8Gi. ",
        "Container spark-kubernetes-executor exceeded its local ephemeral storage limit \"8Gi\". ",
        "The node was low on resource: ephemeral-storage. Threshold quantity: 20Gi, available:"
            + " 19Gi. Container spark-kubernetes-executor was using 8388608Ki, request is 0."
      })
  void anEvictedExecutorGetsMoreThanItWasEvictedFor(String reason) {
    JsonNode advice =
        TestLog.of(aJob()).map(0, "1", 0, 5, GIB).removed("1", 6, reason).end(9).advice(folder);
    assertThat(advice.at("/disk/recommendedBytes").asLong()).isEqualTo(11 * GIB);
  }

  @Test
  void anEvictionThatNamesNoSizeGivesAtLeastTheRoomThatANodeOffers() {
    JsonNode advice =
        small(aJob())
            .removed("1", 6, "The node was low on resource: ephemeral-storage.")
            .end(9)
            .advice(folder, "--node-disk", "30Gi");
    assertThat(advice.at("/recommendation/set").path(CLAIM_SIZE).asText()).isEqualTo("30Gi");
  }

  @Test
  void aNewLocalDirAvoidsThePathOfADataVolume() {
    String data = "spark.kubernetes.executor.volumes.emptyDir.data.mount.path";
    JsonNode set = small(aJob().set(data, "/shuffle")).end(9).advice(folder);
    assertThat(set.at("/recommendation/set").path(EMPTY_DIR + "mount.path").asText())
        .isEqualTo("/local-shuffle");
  }

  @Test
  void aTemplateMayHoldTheLocalDirs() {
    TestJob job = aJob().set(Role.EXECUTOR.templateKey(), "executor.yaml");
    assertThat(small(job).end(9).advice(folder).at("/recommendation/set")).isEmpty();
    assertThat(text(TestLog.of(job).map(0, "1", 0, 5, 100 * GIB).end(9).in(folder)))
        .contains("If the pod template has local dirs, remove them from it");
  }

  @Test
  void aNewLocalDirTakesThePathOfTheOldOne() {
    JsonNode set = small(onEbs()).end(9).advice(folder).at("/recommendation/set");
    assertThat(set.path(EMPTY_DIR + "mount.path").asText()).isEqualTo("/data1");
  }

  @Test
  void aSharedVolumeStaysMountedSinceItMayHoldData() {
    String claims = "spark.kubernetes.executor.volumes.persistentVolumeClaim.";
    TestJob job =
        aJob()
            .set(claims + "spark-local-dir-1.options.claimName", "fsx-many")
            .set(claims + "spark-local-dir-1.mount.path", "/fsx");
    assertThat(Nodes.textMap(small(job).end(9).advice(folder).at("/recommendation/set")))
        .containsEntry(claims + "shared-1.options.claimName", "fsx-many")
        .containsEntry(claims + "shared-1.mount.path", "/fsx")
        .containsEntry(EMPTY_DIR + "mount.path", "/shuffle");
  }

  @ParameterizedTest
  @CsvSource({
    "spark.shuffle.manager, org.apache.spark.shuffle.sort.S3ShuffleManager",
    "spark.shuffle.sort.io.plugin.class, com.amazonaws.spark.shuffle.io.cloud.ChopperPlugin"
  })
  void noStorageIsRecommendedForAShuffleThatMayGoElsewhere(String key, String value) {
    JsonNode advice = small(aJob().set(key, value)).end(9).advice(folder);
    assertThat(Nodes.texts(advice.path("caveats"))).containsExactly("unfamiliar-shuffle");
    assertThat(advice.at("/recommendation/storage").isNull()).isTrue();
  }

  @Test
  void aLogThatShowsOnlyAPartOfTheDiskShrinksNothing() {
    TestJob streaming =
        onEbs()
            .set(
                "spark.sql.streaming.stateStore.providerClass",
                "org.apache.spark.sql.execution.streaming.state.RocksDBStateStoreProvider");
    for (TestLog log :
        List.of(
            small(onEbs()),
            small(streaming).end(9),
            small(onEbs()).stage(1, 2).cachedOnDisk().end(9))) {
      JsonNode advice = log.advice(folder);
      assertThat(advice.at("/disk/recommendedBytes").asLong()).isEqualTo(20 * GIB);
      assertThat(advice.at("/disk/unusedBytes").asLong()).isZero();
      assertThat(advice.at("/recommendation/set")).isEmpty();
      assertThat(advice.at("/recommendation/remove")).isEmpty();
    }
  }

  @Test
  void norDoesItLowerTheLimitOfANodesDiskOrGiveItOne() {
    TestJob limited =
        aJob()
            .set(EMPTY_DIR + "mount.path", "/shuffle")
            .set(EMPTY_DIR + "options.sizeLimit", "50Gi");
    for (TestJob job : List.of(limited, aJob())) {
      JsonNode recommendation = small(job).advice(folder).path("recommendation");
      assertThat(recommendation.path("storage").asText()).isEqualTo("node-disk");
      assertThat(recommendation.path("set")).isEmpty();
    }
  }

  @Test
  void aRequestForTheNodesDiskGrowsWithItsLimit() {
    JsonNode set =
        small(aJob().set(SparkKey.NODE_DISK_REQUEST, "1Gi"))
            .end(9)
            .advice(folder)
            .at("/recommendation/set");
    assertThat(set.path(SparkKey.NODE_DISK_REQUEST).asText()).isEqualTo("4Gi");
  }

  @Test
  void noRunOfTheJobLosesExecutors() {
    TestLog.of(onEbs().dynamic(500)).map(0, "1", 0, 5, 100 * GIB).end(9).in(folder);
    TestLog wide = small(onEbs().dynamic(500));
    for (int executor = 3; executor <= 150; executor++) {
      wide.executor("" + executor, 0);
    }
    wide.end(9).in(folder);
    JsonNode recommendation = TestLog.adviceOn(folder).path("recommendation");
    assertThat(recommendation.path("storage").asText()).isEqualTo("shared");
    assertThat(recommendation.path("set").has(SparkKey.MAX_EXECUTORS)).isFalse();
  }

  @ParameterizedTest
  @ValueSource(strings = {"2.4.8", "3.0.3"})
  void anOldSparkIsToldToUpgrade(String version) {
    TestJob job =
        aJob().dynamic(5).set(SparkKey.MASTER, "yarn").set(SparkKey.SHUFFLE_SERVICE, true);
    JsonNode advice =
        TestLog.of(job).version(version).map(0, "1", 0, 5, 100 * GIB).end(9).advice(folder);
    assertThat(Nodes.texts(advice.path("caveats"))).contains("old-spark");
    assertThat(advice.at("/recommendation/storage").asText()).isEqualTo("block");
    assertThat(advice.at("/recommendation/set").path(SparkKey.SHUFFLE_SERVICE).asText())
        .isEqualTo("false");
  }

  @Test
  void celebornTakesThePlaceOfYarnsShuffleService() {
    TestJob job =
        aJob().dynamic(5).set(SparkKey.MASTER, "yarn").set(SparkKey.SHUFFLE_SERVICE, true);
    JsonNode recommendation =
        small(job).result(1, "2", 10, 7200).end(7200).advice(folder).path("recommendation");
    assertThat(recommendation.path("storage").asText()).isEqualTo("remote");
    assertThat(recommendation.path("set").path(SparkKey.SHUFFLE_SERVICE).asText())
        .isEqualTo("false");
  }

  @Test
  void onlySpillsLoadTheDiskOfAJobOnARemoteService() {
    TestJob job =
        onEbs().set(SparkKey.SHUFFLE_MANAGER, "org.apache.spark.shuffle.RssShuffleManager");
    JsonNode throughput =
        TestLog.of(job)
            .map(0, "1", 0, 10, 100 * GIB)
            .spilling(10 << 20)
            .end(10)
            .advice(folder)
            .path("throughput");
    assertThat(throughput.path("writtenBytesPerSecond").asLong()).isEqualTo(1 << 20);
    assertThat(throughput.path("outcome").asText()).isEqualTo("enough");
  }

  @Test
  void aVolumeThatWouldBeTooSlowIsNotRecommendedInSilence() {
    Path log = TestLog.of(aJob()).map(0, "1", 0, 10, 100 * GIB).end(10).in(folder);
    assertThat(text(log))
        .contains("Such a volume would limit the job", "Provision more than 12.5 GiB/s")
        .doesNotContain("use local NVMe");
  }

  @Test
  void norIsANodesDisk() {
    assertThat(text(TestLog.of(aJob()).map(0, "1", 0, 10, 2 * GIB).end(10).in(folder)))
        .contains("Recommendation: the node's own disk", "must give more than 256 MiB/s");
  }

  private static String text(Path log) {
    return Ran.cli("advise", log).ok().replaceAll("\\s+", " ");
  }

  private static TestLog small(TestJob job) {
    return TestLog.of(job).map(0, "1", 0, 5, GIB);
  }
}
