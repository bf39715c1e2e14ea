package io.shuffleguard.advice;

import static io.shuffleguard.testing.TestJob.aJob;
import static io.shuffleguard.testing.TestLog.GIB;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.document.Quantities;
import io.shuffleguard.spark.ConfVolume;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Recorded;
import io.shuffleguard.testing.TestJob;
import io.shuffleguard.testing.TestLog;
import io.shuffleguard.testing.Trees;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Whatever happens to a log, the advice from it takes no room that the job needs. */
class DamagedLogsTest {
  private static final Path FOLDER = Path.of("target/damaged-logs");

  /** The log of a real run that lost an executor. */
  private static final List<String> REAL = TestLog.exampleText().lines().toList();

  /** A job of two quiet runs and a busy one, of which the busy one is damaged. */
  @Property(seed = "30", tries = 300)
  void theAdviceIsNeverBelowBothTheWholeLogsAndWhatTheJobHas(@ForAll long seed) {
    Random random = new Random(seed);
    long has = random.nextInt(5) == 0 ? Long.MAX_VALUE : (50 + random.nextInt(2000)) * GIB;
    TestJob job = has == Long.MAX_VALUE ? aJob() : aJob().onDemand(1, "gp3", has / GIB + "Gi");
    Trees.write(FOLDER.resolve("a"), run(job, random, 1).text());
    Trees.write(FOLDER.resolve("b"), run(job, random, 1).daysLater(1).text());
    List<String> busy =
        run(job, random, 20).daysLater(random.nextInt(3) - 1).text().lines().toList();
    String nodeDisk = random.nextBoolean() ? "--min-runs=2" : "--node-disk=60Gi --min-runs=2";

    long whole = advisedRoom(String.join("\n", busy), has, nodeDisk);

    assertThat(advisedRoom(damaged(busy, random), has, nodeDisk))
        .isGreaterThanOrEqualTo(Math.min(whole, has));
  }

  /** Sizes are whole GiB, which is all of this run, so its exact bound is compared. */
  @Property(seed = "31", tries = 150)
  void aRealLogThatLosesBytesIsNotCalledWhole(@ForAll long seed) {
    JsonNode whole = TestLog.adviceOn(TestLog.EXAMPLE);
    String text = damaged(REAL, new Random(seed));
    JsonNode damaged = TestLog.adviceOn(Trees.write(FOLDER.resolveSibling("damaged-log"), text));
    assertThat(whole.at("/runs/0/whole").asBoolean()).isTrue();
    if (damaged.at("/runs/0/whole").asBoolean() && !isThatOfAShorterRun(text)) {
      assertThat(damaged.path("shuffleBytesWritten")).isEqualTo(whole.path("shuffleBytesWritten"));
      assertThat(damaged.at("/disk/upperBoundBytes").asLong())
          .isGreaterThanOrEqualTo(whole.at("/disk/upperBoundBytes").asLong());
    }
  }

  /**
   * Nothing counts a run's jobs, so its last ones can go without a trace if no query is cut in two.
   */
  private static boolean isThatOfAShorterRun(String text) {
    return REAL.stream()
            .filter(line -> line.contains("SparkListenerJobEnd"))
            .reduce((earlier, later) -> later)
            .filter(text::contains)
            .isEmpty()
        && text.contains("SQLExecutionStart") == text.contains("SQLExecutionEnd");
  }

  private static TestLog run(TestJob job, Random random, int mostGib) {
    TestLog log = TestLog.of(job);
    for (int stage = 0; stage < 3; stage++) {
      for (int task = random.nextInt(4); task >= 0; task--) {
        log.map(
                stage,
                "" + (1 + random.nextInt(2)),
                900L * stage,
                900L * stage + 800,
                1 + random.nextLong(mostGib * GIB))
            .spilling(random.nextLong(mostGib * GIB));
      }
    }
    return log.end(3000);
  }

  private static String damaged(List<String> whole, Random random) {
    List<String> lines = new ArrayList<>(whole);
    int at = 1 + random.nextInt(lines.size() - 1);
    switch (random.nextInt(6)) {
      case 0 -> lines.remove(at);
      case 1 -> lines.subList(1, lines.size()).removeIf(line -> random.nextInt(5) == 0);
      case 2 -> lines.subList(at, at + random.nextInt(lines.size() - at)).clear();
      case 3 -> lines.subList(0, at).clear();
      case 4 -> {
        String half = lines.get(at).substring(0, lines.get(at).length() / 2);
        lines.subList(at, lines.size()).clear();
        lines.add(half);
      }
      default -> failEarly(lines, random);
    }
    return String.join("\n", lines);
  }

  /**
   * As Spark logs it: the stages that were cut off have failed, and their totals are what did run.
   */
  private static void failEarly(List<String> lines, Random random) {
    lines.removeIf(line -> line.contains("SparkListenerTaskEnd") && random.nextBoolean());
    lines.replaceAll(
        line ->
            line.replace("JobSucceeded", "JobFailed")
                .replace(
                    "\"Number of Tasks\"", "\"Failure Reason\":\"aborted\",\"Number of Tasks\"")
                .replace("internal.metrics.", "gone."));
  }

  /**
   * What an executor may write once the lines are pasted in. On its node's disk, that is its
   * request.
   */
  private static long advisedRoom(String busy, long has, String flags) {
    Trees.write(FOLDER.resolve("c"), busy);
    JsonNode set =
        Ran.cli(
                "advise",
                "-o",
                "json",
                FOLDER,
                "--job=analytics/etl",
                "--cluster-state",
                Recorded.STATE,
                List.of(flags.split(" ", -1)))
            .json()
            .at("/jobs/0/recommendation/set");
    assertThat(set.isObject()).isTrue();
    return Quantities.units(
            set.path(TestJob.claimKey(1, ConfVolume.SIZE_LIMIT))
                .asText(set.path(SparkKey.NODE_DISK_REQUEST).asText()))
        .orElse(has);
  }
}
