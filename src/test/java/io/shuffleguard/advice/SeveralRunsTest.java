package io.shuffleguard.advice;

import static io.shuffleguard.testing.TestJob.aJob;
import static io.shuffleguard.testing.TestJob.onEbs;
import static io.shuffleguard.testing.TestLog.GIB;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.document.Nodes;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.TestJob;
import io.shuffleguard.testing.TestLog;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The advice for a job's largest run must not harm its other runs. */
class SeveralRunsTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void filesThatOneLogLeavesOutKeepTheStorageAsItIs(boolean hasClaims) {
    TestJob job = hasClaims ? onEbs() : aJob();
    writing(job, 1).stage(1, 2).cachedOnDisk().end(9).in(folder);
    writing(job, 2).end(9).in(folder);
    JsonNode advice = TestLog.adviceOn(folder);
    assertThat(Nodes.texts(advice.path("caveats"))).containsExactly("cache-not-logged");
    assertThat(advice.at("/disk/unusedBytes").asLong()).isZero();
    assertThat(advice.at("/recommendation/set")).isEmpty();
    assertThat(advice.at("/recommendation/remove")).isEmpty();
  }

  @Test
  void aRunThatIsStillGoingDoesNot() {
    writing(onEbs(), 1).in(folder);
    writing(onEbs(), 2).end(9).in(folder);
    assertThat(TestLog.adviceOn(folder).at("/disk/unusedBytes").asLong()).isEqualTo(14 * GIB);
  }

  @Test
  void theBusiestRunSetsTheSpeed() {
    TestJob job = aJob().onDemand(1, "gp2", "500Gi");
    JsonNode alone = TestLog.of(job).map(0, "1", 0, 100, 20 * GIB).end(100).advice(folder);
    TestLog.of(job).map(0, "1", 0, 9000, 21 * GIB).end(9000).in(folder);
    JsonNode both = TestLog.adviceOn(folder);
    assertThat(both.path("shuffleBytesWritten").asLong()).isEqualTo(21 * GIB);
    assertThat(both.path("throughput")).isEqualTo(alone.path("throughput"));
    assertThat(both.at("/disk/set")).isEqualTo(alone.at("/disk/set"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void itSaysSoWhenTheLatestRunHasOtherLocalDirs(boolean hasMoved) {
    writing(onEbs(), 2).startedEarlier().end(9).in(folder);
    writing(hasMoved ? aJob().withHostPath() : onEbs(), 1).end(9).in(folder);
    String report = Ran.cli("advise", folder).ok().replaceAll("\\s+", " ");
    assertThat(report.contains("latest run has other local dirs")).isEqualTo(hasMoved);
  }

  private static TestLog writing(TestJob job, long gib) {
    return TestLog.of(job).map(0, "1", 0, 5, gib * GIB);
  }
}
