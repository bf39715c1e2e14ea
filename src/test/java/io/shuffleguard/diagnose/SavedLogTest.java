package io.shuffleguard.diagnose;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Trees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code diagnose --log}, on the logs of real drivers. */
class SavedLogTest {
  @TempDir Path folder;

  private static String logOf(String recording) {
    return String.join("\n", RecordedCluster.of(recording).log);
  }

  private Ran diagnose(byte[] log) throws IOException {
    return Ran.cli("diagnose", "-o", "json", "--log", Files.write(folder.resolve("log"), log));
  }

  private String cause(byte[] log) throws IOException {
    Ran ran = diagnose(log);
    String cause = ran.json().at("/jobs/0/problem/cause").asText();
    assertThat(ran.status()).as(ran.err()).isEqualTo(cause.isEmpty() ? 0 : 1);
    return cause;
  }

  @ParameterizedTest
  @CsvSource({
    "quota-spark-3, quota",
    "quota-spark-4, quota",
    "no-rights-spark-4, no-rights",
    "full, volume-full",
    "unwritable, executors-exit",
    "waits, waits-for-claim",
    "drained, node-drained",
    "selector, unknown",
    "drained-and-finished, ''",
    "idle-removal, ''"
  })
  void theCauseIsTheSameHoweverTheLogWasSaved(String recording, String cause) throws IOException {
    String stamped = logOf(recording);
    String plain = stamped.replaceAll("(?m)^\\S+Z ", "");
    String asJson =
        stamped
            .lines()
            .map(line -> line.split(" ", 2))
            .map(p -> Trees.JSON.createObjectNode().put("ts", p[0]).put("msg", p[1]).put("l", ""))
            .map(Object::toString)
            .collect(joining("\n"));

    assertThat(
            List.of(
                cause(stamped.getBytes(UTF_8)),
                cause(plain.getBytes(UTF_8)),
                cause(asJson.getBytes(UTF_8)),
                cause(("\uFEFF" + plain.replace("\n", "\r\n")).getBytes(UTF_16LE))))
        .containsOnly(cause);
  }

  @Test
  void aJobThatEndedWellHasNoProblemInALogOfWarningsAlone() throws IOException {
    String warnings =
        logOf("drained").replaceAll(".* INFO .*\n", "")
            + "\nWARN ExecutorPodsWatchSnapshotSource: Kubernetes client has been closed.";

    assertThat(cause(warnings.getBytes(UTF_8))).isEmpty();
  }

  @Test
  void onlyTheEndOfALongLogIsRead() throws IOException {
    String filler = ("INFO SparkContext: " + "x".repeat(4_000) + "\n").repeat(4_500);

    assertThat(cause((filler + logOf("full")).getBytes(UTF_8))).isEqualTo("volume-full");
    assertThat(cause((logOf("full") + "\n" + filler).getBytes(UTF_8))).isEmpty();
  }

  @Test
  void whatIsNoDriversLogIsAnError() throws IOException {
    for (String text : List.of("", "apiVersion: v1", "\u001f\u008b\b\0")) {
      Ran ran = diagnose(text.getBytes(UTF_8));
      assertThat(ran.status()).isEqualTo(2);
      assertThat(ran.err()).contains("is not the log of a Spark driver");
    }
    assertThat(Ran.cli("diagnose", "--log", folder.resolve("none")).err()).contains("no such file");
  }

  @Test
  void aLogThatIsCutOrShuffledNeverCrashes() throws IOException {
    Random random = new Random(1);
    List<String> lines =
        Stream.of("quota-spark-4", "drained", "full", "waits", "unwritable")
            .flatMap(name -> logOf(name).lines())
            .toList();
    for (int round = 0; round < 200; round++) {
      String log =
          random
              .ints(12, 0, lines.size())
              .mapToObj(lines::get)
              .map(line -> line.substring(0, Math.min(line.length(), random.nextInt(400))))
              .collect(joining("\n", "SparkContext\n", ""));
      assertThat(diagnose(log.getBytes(UTF_8)).err()).as(log).isEmpty();
    }
  }

  private String answerTo(String... lines) throws IOException {
    return diagnose(("INFO SparkContext: Running\n" + String.join("\n", lines)).getBytes(UTF_8))
        .out();
  }

  @ParameterizedTest
  @CsvSource({
    "Unable to create executor: mysql -pHunter2x",
    "Executor decommission: -pHunter2x",
    "The API gave the following message: rate exceeded for Hunter2x",
    "The API gave the following message: The node was low on resource: memory. Hunter2x"
  })
  void anApplicationsOwnTextIsNotQuoted(String text) throws IOException {
    assertThat(
            answerTo(
                "Lost executor 1 on 10.0.0.5: " + text,
                "Max number of executor failures (3) reached"))
        .contains("evidence")
        .doesNotContain("Hunter2x");
  }

  @Test
  void anUncaughtExceptionIsNamedByItsClass() throws IOException {
    String traceback =
        "Traceback (most recent call last):\n  File \"etl.py\"\nKeyError: Hunter2x\n";
    String stopped = "Successfully stopped SparkContext";
    assertThat(answerTo(traceback + stopped)).contains("KeyError").doesNotContain("Hunter2x");
    assertThat(answerTo("Exception in thread \"main\" java.sql.SQLException: Hunter2x"))
        .contains("java.sql.SQLException")
        .doesNotContain("Hunter2x");
    assertThat(
            List.of(
                answerTo("ERROR:root:ignored", traceback + stopped),
                answerTo(traceback + "Job 1 finished: count", stopped),
                answerTo(traceback)))
        .noneMatch(answer -> answer.contains("evidence"));
  }

  @ParameterizedTest
  @CsvSource({
    "Lost task 0.0 in stage 0.0, org.apache.spark.storage.TimeTrackingOutputStream, true",
    "Lost task 0.0 in stage 0.0, org.apache.spark.shuffle.IndexShuffleBlockResolver, true",
    "Lost task 0.0 in stage 0.0: /data/blockmgr-1/0c/temp_shuffle_1, org.example.Any, true",
    "Lost task 0.0 in stage 0.0, org.postgresql.core.v3.QueryExecutorImpl, false",
    "java.io.IOException, org.apache.spark.deploy.history.EventLogFileWriter, false"
  })
  void theLocalDirIsBlamedOnlyIfSparkWasWritingToIt(String start, String writer, boolean isLocalDir)
      throws IOException {
    assertThat(
            answerTo(
                start + ": No space left on device",
                "\tat java.base/java.io.FileOutputStream.writeBytes(Native Method)",
                "\tat " + writer + ".write()",
                "\tat org.apache.spark.shuffle.ShuffleWriteProcessor.write()"))
        .contains("volume-full", isLocalDir ? "a larger volume" : "does not show which");
  }

  @Test
  void oneRefusalByARuleIsEnoughBecauseItWouldRecur() throws IOException {
    String log =
        """
        26/12/31 11:00:00 INFO SparkContext: Running Spark version 3.5.6
        26/12/31 11:00:05 WARN ExecutorPodsSnapshotsStoreImpl: Exception when notifying snapshot subscriber.
        io.fabric8.kubernetes.client.KubernetesClientException: Failure executing: POST at: https://kubernetes.default.svc/api/v1/namespaces/a/pods. Message: %s.
        """;
    String refusal =
        "admission webhook \"validate-executors.shuffleguard.io\" denied the request: shuffleguard:"
            + " [shared-single-attach-claim] claim c attaches in one place only";

    assertThat(cause(log.formatted(refusal).getBytes(UTF_8))).isEqualTo("refused");
    assertThat(cause(log.formatted("etcdserver: leader changed").getBytes(UTF_8))).isEmpty();
  }
}
