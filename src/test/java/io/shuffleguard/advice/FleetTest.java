package io.shuffleguard.advice;

import static io.shuffleguard.testing.TestJob.aJob;
import static io.shuffleguard.testing.TestJob.onEbs;
import static io.shuffleguard.testing.TestLog.GIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.TestJob;
import io.shuffleguard.testing.TestLog;
import io.shuffleguard.testing.Trees;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How runs are grouped into jobs, and how many jobs are shown. */
class FleetTest {
  private static final String LABEL = "spark.kubernetes.driver.label.";

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "billing, billing-20261229, billing-20261231",
    "billing, billing_2026-12-29T03:00:00+00:00, billing_2027-01-01T15:30:00Z",
    "billing eu, billing 2026/12/29 eu, billing 29.11.2026 eu",
    "billing, 2026-11-billing, 2026-12-billing",
    "billing, billing (2026-12-29 03:00), billing (2026-12-30 03:00)",
    "billing, billing-1767000000000, billing-29450123",
    "billing, billing-3f2a9c1e-0b7d-4e55-9a10-c0ffee123456,"
        + " billing-9b1deb4d3b7d4bad9bdd2b0d7b3dcb6d",
    "billing, billing-x7k2m9qa, billing-0pzr4tww",
    "tpcds-q72, tpcds-q72-20261229, tpcds-q72"
  })
  void datesAndIdsDoNotMakeAnotherJob(String job, String one, String other) {
    run(one, aJob(), 1).in(folder);
    run(other, aJob(), 1).in(folder);
    assertThat(names()).containsExactly(job);
  }

  @ParameterizedTest
  @CsvSource({
    "tpcds-q72, tpcds-q73",
    "shard-1, shard-2",
    "load-s3, load-ec2",
    "etl-customer, etl-products",
    "etl-defaced, etl",
    "20261229, 20261230",
    "spark-3f2a9c1e, spark-9b1deb4d",
    "Spark shell, Spark shell",
    "PySparkShell, PySparkShell",
    "pyspark-shell, pyspark-shell",
    "SparkR, SparkR"
  })
  void otherNamesDo(String one, String other) {
    run(one, aJob().set(LABEL + "app", "spark"), 1).in(folder);
    run(other, aJob().set(LABEL + "app", "spark"), 1).in(folder);
    assertThat(names()).hasSize(2);
  }

  @Test
  void soDoesAnotherNamespace() {
    run("etl", aJob(), 1).in(folder);
    run("etl", aJob().set(SparkKey.NAMESPACE, "staging"), 1).in(folder);
    assertThat(names()).hasSize(2);
    assertThat(names("--job=staging/etl")).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sparkoperator.k8s.io/scheduled-app-name",
        "sparkoperator.k8s.io/app-name",
        "spark.operator/spark-app-name",
        "app.kubernetes.io/name",
        "app"
      })
  void aLabelComesBeforeTheName(String label) {
    List.of("for Acme", "for Initech")
        .forEach(name -> run(name, aJob().set(LABEL + label, "billing"), 1).in(folder));
    assertThat(names()).containsExactly("billing");
    assertThat(Ran.cli("advise", folder).ok()).contains("The runs have 2 different names");
    assertThat(names("--group-by=spark.app.name")).hasSize(2);
  }

  @Test
  void theUserCanGiveAKeyOrAPattern() {
    List.of("report for Acme", "report for Initech")
        .forEach(
            name ->
                run(name, aJob().set(LABEL + "dag", "reports").set("spark.my.job", "j-1234567"), 1)
                    .in(folder));
    assertThat(names("--group-by=dag")).containsExactly("reports");
    assertThat(names("--group-by=spark.my.job")).containsExactly("j-1234567");
    assertThat(names("--name-pattern=(.*) for ")).containsExactly("report");
  }

  @Test
  void manyJobsGiveOnlyATableWithTheFullestFirst() {
    run("a", onEbs(), 1).in(folder);
    run("b", onEbs(), 9).in(folder);
    IntStream.range(0, 4).forEach(day -> run("c", onEbs(), 2 + day).daysLater(day).in(folder));
    run("d", onEbs(), 1)
        .failing("{Reason: ExceptionFailure, Description: No space left on device}")
        .in(folder);
    assertThat(Ran.cli("advise", folder).ok())
        .isEqualTo(
            """
            4 jobs in 7 runs. Short of disk, or close to it: 2. Other changes advised: 0.
            Job          Runs            Needs     Has  Trend  Advice
            analytics/d     1  at least 40 GiB  20 GiB      -  ran out; grow to 40 GiB
            analytics/b     1           24 GiB  20 GiB      -  grow to 24 GiB
            analytics/c     4           14 GiB  20 GiB  +67 %  no change
            analytics/a     1            4 GiB  20 GiB      -  no change (too few runs)

            Sizes are for each executor. --job NAME shows one job in full, with its conf to paste.
            """);
    assertThat(Ran.cli("advise", folder, "--job=b").ok())
        .startsWith("== analytics/b ==\n\nGrow each executor's volumes to 24 GiB\n  Set:\n")
        .doesNotContain("analytics/a");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      value = {
        "=1+1|'=1+1",
        "@SUM(A1)|'@SUM(A1)",
        "+cmd|'+cmd",
        "007|'007",
        "TRUE|'TRUE",
        "mar-1|'mar-1",
        "a,\"b\"|a,\"\"b\"\"",
        "märz|märz"
      })
  void aNameStaysTextInASpreadsheet(String name, String cell) {
    assertThat(Ran.cli("advise", "-o", "csv", run(name, onEbs(), 9).in(folder)).ok().lines())
        .containsExactly(
            "job,namespace,runs,needs_gib,needs_at_least,has_gib,storage,trend_percent,action,advice",
            "\"" + cell + "\",\"analytics\",1,24,false,20,\"own claims\",,grow,\"grow to 24 GiB\"");
  }

  private List<String> names(String... flags) {
    return Trees.json(Ran.cli("advise", "-o", "json", folder, List.of(flags)).ok())
        .path("jobs")
        .valueStream()
        .map(job -> job.path("name").asText())
        .toList();
  }

  private static TestLog run(String name, TestJob job, long gib) {
    return new TestLog(name, job).executor("1", 0).map(0, "1", 0, 10, gib * GIB).end(10);
  }
}
