package io.shuffleguard.advice;

import static io.shuffleguard.testing.TestJob.aJob;
import static io.shuffleguard.testing.TestJob.onEbs;
import static io.shuffleguard.testing.TestLog.GIB;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.spark.ConfVolume;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Recorded;
import io.shuffleguard.testing.TestJob;
import io.shuffleguard.testing.TestLog;
import io.shuffleguard.testing.Trees;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The advice for a job must harm none of its runs. */
class SeveralRunsTest {
  private static final String CLAIM_SIZE = TestJob.claimKey(1, ConfVolume.SIZE_LIMIT);

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"4, keep, 200", "5, shrink, 6"})
  void shrinkingTakesFiveWholeRuns(int runs, String action, long gib) {
    IntStream.range(0, runs).forEach(day -> run("200Gi", day == 1 ? 2 : 1, day).in(folder));
    assertThat(advice().at("/recommendation/action").asText()).isEqualTo(action);
    assertThat(advice().at("/disk/recommendedBytes").asLong()).isEqualTo(gib * GIB);
  }

  @Test
  void growingTakesOneRunEvenIfItFailed() {
    run("200Gi", 90, 0).withFailedJob().in(folder);
    assertThat(advice().at("/recommendation/set").path(CLAIM_SIZE).asText()).isEqualTo("226Gi");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "nonsense\n"})
  void aLogThatBelongsToNoKnownJobMayBeItsLargestRun(String damage) {
    IntStream.range(0, 5).forEach(day -> run("200Gi", 1, day).in(folder));
    Trees.write(
        folder.resolve("stray"),
        run("200Gi", 50, 9).text().lines().skip(3).collect(joining("\n" + damage)));
    JsonNode jobs =
        Ran.cli("advise", "-o", "json", folder, "--cluster-state", Recorded.STATE, "--job=etl")
            .json()
            .path("jobs");
    assertThat(jobs.at("/0/recommendation/set")).isEmpty();
    assertThat(jobs.at("/0/recommendation/reasons").toString())
        .contains("stray may be one of them");
  }

  @Test
  void aLargeRunIsScaledToTheFewerExecutorsOfTheLatestConf() {
    for (int day = 0; day < 4; day++) {
      TestLog wide =
          new TestLog("etl", aJob().onDemand(1, "gp3", "200Gi").set(SparkKey.INSTANCES, 16));
      IntStream.range(0, 16)
          .forEach(id -> wide.executor("" + id, 0).map(0, "" + id, 0, 100, 2 * GIB));
      wide.end(100).daysLater(day).in(folder);
    }
    run("200Gi", 1, 4).in(folder);
    assertThat(advice().at("/disk/neededBytes").asLong())
        .as("8 * 4 * 1.25 + 1")
        .isEqualTo(41 * GIB);
  }

  @Test
  void runsThatShareOnlyALabelAreNoEvidenceUntilTheUserSaysSo() {
    TestJob job = onEbs().set("spark.kubernetes.driver.label.app", "airflow");
    IntStream.range(0, 5)
        .forEach(
            i ->
                new TestLog("job-" + i, job)
                    .executor("1", 0)
                    .map(0, "1", 0, 99, GIB)
                    .end(99)
                    .in(folder));
    assertThat(advice().at("/recommendation/set")).isEmpty();
    assertThat(
            TestLog.adviceOn(folder, "--cluster-state", Recorded.STATE, "--group-by=app")
                .at("/recommendation/action")
                .asText())
        .isEqualTo("shrink");
  }

  @Test
  void aJobThatGrowsKeepsItsRoom() {
    IntStream.range(0, 6).forEach(day -> run("200Gi", 1 + day, day).in(folder));
    assertThat(advice().at("/recommendation/action").asText()).isEqualTo("keep");
    assertThat(advice().at("/disk/trend").asDouble())
        .as("(2 * 5 + 1) / (2 * 2 + 1) - 1")
        .isBetween(1.19, 1.21);
  }

  @Test
  void theBusiestRunSetsTheSpeed() {
    JsonNode alone =
        TestLog.of(onEbs())
            .map(0, "1", 0, 10, 2 * GIB)
            .end(100)
            .advice(folder, "--cluster-state", Recorded.STATE);
    TestLog.of(onEbs()).map(0, "1", 0, 9000, 3 * GIB).end(9000).in(folder);
    assertThat(advice().path("shuffleBytesWritten").asLong()).isEqualTo(3 * GIB);
    assertThat(advice().path("throughput")).isEqualTo(alone.path("throughput"));
  }

  @Test
  void theLinesAreForTheLatestConf() {
    run("20Gi", 1, 0)
        .failing("{Reason: ExceptionFailure, Description: No space left on device}")
        .in(folder);
    assertThat(advice().at("/recommendation/set").path(CLAIM_SIZE).asText()).isEqualTo("40Gi");
    run("500Gi", 1, 1).in(folder);
    assertThat(advice().at("/recommendation/set")).isEmpty();
  }

  private JsonNode advice() {
    return TestLog.adviceOn(folder, "--cluster-state", Recorded.STATE);
  }

  private static TestLog run(String size, long gib, int day) {
    return TestLog.of(aJob().onDemand(1, "gp3", size))
        .map(0, "1", 0, 100, gib * GIB)
        .end(100)
        .daysLater(day);
  }
}
