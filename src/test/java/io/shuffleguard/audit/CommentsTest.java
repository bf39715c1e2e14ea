package io.shuffleguard.audit;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.testing.Audited;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Trees;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Closing findings, and testing a policy. */
class CommentsTest {
  private static final String WARNS = "spark.executor.instance: \"2\"";
  private static final String REFUSED = "spark.shuffle.service.enabled: \"true\"";
  private static final String IGNORE = "# shuffleguard: ignore[misspelt-key]";

  @TempDir Path folder;

  private void file(String name, String text) {
    Trees.write(folder.resolve(name), text);
  }

  private static String job(String name, String conf) {
    return """
    apiVersion: sparkoperator.k8s.io/v1beta2
    kind: SparkApplication
    metadata: {name: %s}
    spec:
      sparkVersion: 3.5.6
      sparkConf:
        %s
    """
        .formatted(name, conf);
  }

  private List<String> jobsWithFindings() {
    return Audited.of(folder)
        .report()
        .path("results")
        .valueStream()
        .filter(job -> !job.path("findings").isEmpty())
        .map(job -> job.path("name").asText())
        .toList();
  }

  @Test
  void aCommentSilencesOnlyTheJobThatItStandsInOrAbove() {
    file(
        "jobs.yaml",
        String.join(
            "---\n",
            IGNORE + "\n",
            job("header", WARNS),
            job("a", WARNS),
            IGNORE + "\n" + job("above", WARNS),
            job("inside", WARNS + " " + IGNORE),
            job("b", WARNS)));
    String submit =
        "spark-submit --master k8s://x --name %s --conf spark.executor.instance=2 a.py\n";
    file(
        "run.sh",
        submit.formatted("c") + IGNORE + "\n" + submit.formatted("second") + submit.formatted("d"));

    assertThat(jobsWithFindings()).containsExactly("a", "b", "c", "d");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a.yaml | containers:¶ | %2$s¶- name: %1$s¶  command: [spark-submit, --master, "k8s://x", --name, %1$s, -c, %3$s=%4$s]¶
          a.yaml | steps:¶      | %2$s¶  - name: %1$s¶    run: spark-submit --master k8s://x --name %1$s -c %3$s=%4$s¶
          a.yaml | jobs:¶       | %2$s¶  %1$s:¶    conf: {spark.master: "k8s://x", spark.app.name: %1$s, %3$s: %4$s}¶
          a.yaml | containers:¶ | - image: i %2$s¶  command: [spark-submit, --master, "k8s://x", --name, %1$s, -c, %3$s=%4$s]¶
          a.yaml | containers:¶ | - command:¶    - spark-submit¶  args:¶    - --master=k8s://x¶    - --name=%1$s¶    - --conf=%3$s=%4$s %2$s¶
          a.sh   | set -e¶      | %2$s¶%1$s() {¶  spark-submit --master k8s://x --name %1$s -c %3$s=%4$s¶}¶
          """)
  void aCommentStaysInItsIndentedBlock(String name, String head, String block) {
    for (String marked : List.of("a", "b", "c")) {
      BiFunction<String, List<String>, String> text =
          (comment, conf) ->
              Stream.of("a", "b", "c")
                  .map(
                      job ->
                          block.formatted(
                              job, job.equals(marked) ? comment : "", conf.get(0), conf.get(1)))
                  .collect(Collectors.joining("", head, ""))
                  .replace("¶", "\n");

      file(name, text.apply(IGNORE, List.of("spark.executor.instance", "2")));
      assertThat(jobsWithFindings()).hasSize(2).doesNotContain(marked);

      file(
          name,
          text.apply(
              "# shuffleguard: expect allow", List.of("spark.shuffle.service.enabled", "true")));
      assertThat(Audited.of(folder).report().path("unexpected"))
          .singleElement()
          .asString()
          .contains(" " + marked + " gets deny");
    }
  }

  @Test
  void aCommentOnABlockWithoutAJobDoesNotReachTheJobBeforeIt() {
    String container =
        "- command: [spark-submit, --master, \"k8s://x\", -c, spark.executor.instance=2]\n";
    String named = "- name: job\n " + container.substring(1);
    for (String each : List.of(named, container)) {
      file(
          "a.yaml",
          "metadata: {name: j}\ncontainers:\n" + each.repeat(2) + IGNORE + "\n- name: sidecar");
      assertThat(jobsWithFindings()).hasSize(2);
    }
  }

  @Test
  void aCommentInAPropertiesFileSpeaksForTheCommandThatNamesIt() {
    file("job.conf", IGNORE + "\nspark.executor.instance 2");
    file("run.sh", "spark-submit --master k8s://x --properties-file job.conf a.py");

    assertThat(Audited.of(folder).findings()).isEmpty();
  }

  @Test
  void oneRuleClosesAllThatAreUnknownForTheSameCause() {
    file(
        "job.conf",
        "# shuffleguard: ignore[storage-class-missing]\n" + ProjectFileTest.ON_OWN_CLASS);

    assertThat(Audited.of(folder).findings()).isEmpty();
  }

  @Test
  void aRefusalCannotBeSilenced() {
    file("job.yaml", job("a", REFUSED + " # shuffleguard: ignore[external-shuffle-service]"));

    Ran ran = Ran.cli("audit", folder);
    assertThat(ran.status()).isOne();
    assertThat(ran.out()).contains("a comment cannot silence a refusal");
  }

  @Test
  void unreadCodeAndChartsCanBeClosed() {
    String dag = "SparkKubernetesOperator(application_file=spec)\n";
    file("open.py", dag);
    file("closed.py", "# shuffleguard: ignore[not-read]\n" + dag);
    file("chart/Chart.yaml", "# shuffleguard: ignore[not-read]\nname: a");
    file("chart/templates/job.yaml", job("{{ .Release.Name }}", WARNS));

    assertThat(Audited.of(folder).report().path("skipped").findValuesAsText("file"))
        .singleElement()
        .asString()
        .endsWith("open.py");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "ignore",
        "ignore[no-such-rule]",
        "ignore[misspelt-key",
        "ignor[misspelt-key]",
        "expect refusal",
        "expect deny[a;b]",
        "expect allow[misspelt-key]"
      })
  void aMalformedCommentIsAnError(String words) {
    file("job.yaml", job("a", WARNS + " # shuffleguard: " + words));

    assertThat(Audited.of(folder).gist()).isEqualTo("jobs=1 error:7");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "true|deny|0",
        "true|deny[external-shuffle-service]|0",
        "true|deny[fixed-claim-name]|1",
        "true|allow|1",
        "true|warn|1",
        "false|allow|0",
        "false|warn[misspelt-key]|0",
        "false|warn[dra-churn]|1",
        "false|deny|1"
      })
  void theAuditFailsWhenAVerdictIsNotTheExpectedOne(
      boolean isRefused, String expected, int status) {
    file(
        "job.yaml",
        "# shuffleguard: expect " + expected + "\n" + job("a", isRefused ? REFUSED : WARNS));

    Audited audited = Audited.of(folder);
    assertThat(audited.status()).isEqualTo(status);
    assertThat(audited.report().path("unexpected")).hasSize(status);
  }

  @Test
  void aPolicyThatStopsRefusingFailsItsTest() {
    file("tests/job.yaml", "# shuffleguard: expect deny\n" + job("a", REFUSED));
    file(
        "lax.yaml",
        "{apiVersion: shuffleguard.io/v1alpha1, kind: ShufflePolicy, metadata: {name: lax},"
            + " spec: {rules: {external-shuffle-service: warn}}}");

    Ran ran = Ran.cli("audit", folder.resolve("tests"), "--policy", folder.resolve("lax.yaml"));
    assertThat(ran.status()).isOne();
    assertThat(ran.out())
        .contains("expected deny, but SparkApplication a gets warn[external-shuffle-service]");
  }

  @Test
  void anExpectationWithoutAJobFails() {
    file("job.conf", "# shuffleguard: expect allow\nspark.master yarn");

    Ran ran = Ran.cli("audit", folder);
    assertThat(ran.status()).isOne();
    assertThat(ran.out()).contains("no job was judged here");
  }

  @Test
  void aJobThatIsMeantToBeRefusedIsNotFixed() {
    file("job.yaml", "# shuffleguard: expect deny\n" + job("a", REFUSED));

    assertThat(Ran.cli("audit", folder, "--diff").ok()).isEmpty();
  }

  @Test
  void oneCauseIsReportedOnceWithItsNumberOfJobs() {
    List.of("a", "b", "c").forEach(name -> file(name + ".conf", ProjectFileTest.ON_OWN_CLASS));

    assertThat(Ran.cli("audit", folder).ok())
        .containsOnlyOnce("storageClasses:")
        .contains("Affects 3 jobs")
        .doesNotContain("Not checked");
    assertThat(sarif().findValuesAsText("occurrenceCount")).containsExactly("3");
  }

  @Test
  void fingerprintsOutlastMovedLinesAndNewJobs() {
    String twins = job("a", WARNS) + "---\n" + job("a", WARNS);
    file("jobs.yaml", twins);
    List<String> before = sarif().findValuesAsText("shuffleguard/v1");
    file("jobs.yaml", job("new", WARNS) + "---\n" + twins.replace("\"2\"", "\"3\""));

    assertThat(before).hasSize(2).doesNotHaveDuplicates();
    assertThat(sarif().findValuesAsText("shuffleguard/v1")).hasSize(3).containsAll(before);
  }

  private JsonNode sarif() {
    return Ran.cli("audit", folder, "-o", "sarif").json();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "# Do not add \"# shuffleguard: %s\" here",
        "# Never write # shuffleguard: %s",
        "true # not // shuffleguard: %s",
        "echo \"add # shuffleguard: %s\"",
        "## shuffleguard is told by /* shuffleguard: %s */"
      })
  void aMentionIsNoDirective(String line) {
    String submit = "\nspark-submit --master k8s://x --conf %s a.py";
    file(
        "a.sh",
        line.formatted("expect deny") + submit.formatted("spark.shuffle.service.enabled=true"));
    file(
        "b.sh",
        line.formatted("ignore[misspelt-key]") + submit.formatted("spark.executor.instance=2"));

    Audited audited = Audited.of(folder);
    assertThat(audited.status()).isOne();
    assertThat(audited.findings()).contains("misspelt-key=warn");
  }

  @ParameterizedTest
  @ValueSource(strings = {"# spark-submit old.py\n\n", "# spark-submit old.py\n", "\n"})
  void anExpectationDoesNotMoveToTheNextJob(String gap) {
    file(
        "a.sh",
        "# shuffleguard: expect deny\n"
            + gap
            + "spark-submit --master k8s://x --conf spark.shuffle.service.enabled=true a.py");

    assertThat(Audited.of(folder).gist()).isEqualTo("jobs=1 external-shuffle-service error:1");
  }

  @Test
  void directivesMayBeStacked() {
    file("a.yaml", "# shuffleguard: expect deny\n" + IGNORE + "\n---\n" + job("a", REFUSED));

    assertThat(Audited.of(folder).status()).isZero();
  }

  @Test
  void sarifLeavesOutAJobWhoseVerdictIsExpected() {
    file("a.yaml", "# shuffleguard: expect deny\n" + job("a", REFUSED));
    file("b.yaml", "# shuffleguard: expect allow\n" + job("b", REFUSED));

    assertThat(sarif().findValuesAsText("fullyQualifiedName"))
        .containsExactly("SparkApplication b");
  }

  @ParameterizedTest
  @ValueSource(strings = {"%s\nexport A=1", "%s\nspark-submit --master yarn b.py", "true %s"})
  void aCommentOnOtherCodeDoesNotReachTheCommandBeforeIt(String after) {
    String submit = "spark-submit --master k8s://x \\\n --conf %s a.py\n";
    file(
        "a.sh",
        submit.formatted("spark.shuffle.service.enabled=true")
            + after.formatted("# shuffleguard: expect deny"));
    file("b.sh", submit.formatted("spark.executor.instance=2") + after.formatted(IGNORE));

    Audited audited = Audited.of(folder);
    assertThat(audited.report().path("unexpected")).hasSize(1);
    assertThat(audited.findings()).contains("misspelt-key=warn");
  }

  @Test
  void aCommentMayEndACommandsLastLine() {
    file(
        "a.sh",
        "true\nspark-submit --master k8s://x \\\n --conf spark.executor.instance=2 \\\n a.py "
            + IGNORE);

    assertThat(Audited.of(folder).findings()).isEmpty();
  }

  @Test
  void aVariableIsOneCauseInItsScriptAndItsDefaultIsNotShown() {
    String submit = "spark-submit --master k8s://x %s a.py\n";
    file("a.sh", submit.formatted("$OPTS").repeat(2) + submit.formatted("${MORE_OPTS:-hidden}"));

    assertThat(sarif().findValuesAsText("occurrenceCount")).containsExactly("2", "1");
    assertThat(Ran.cli("audit", folder).ok())
        .contains("$OPTS", "$MORE_OPTS")
        .doesNotContain("hidden");
  }

  @ParameterizedTest
  @CsvSource({
    "'cd /app && spark-submit --master yarn', 1",
    "'cd /app\nspark-submit --master k8s://x', 0",
    "'spark-submit --master yarn', 1"
  })
  void anExpectedRefusalDoesNotExcuseALaterJob(String first, int unexpected) {
    String rest = " --conf spark.shuffle.service.enabled=true a.py\n";
    file(
        "a.sh",
        "# shuffleguard: expect deny\n" + first + rest + "spark-submit --master k8s://x" + rest);

    Audited audited = Audited.of(folder);
    assertThat(audited.status()).isOne();
    assertThat(audited.report().path("unexpected")).hasSize(unexpected);
  }

  @Test
  void aCommentOnAJobForAnotherPlatformStaysWithIt() {
    String submit = "spark-submit --master %s --conf spark.executor.instance=2 a.py\n";
    file("a.sh", IGNORE + "\n" + submit.formatted("yarn") + submit.formatted("k8s://x"));

    assertThat(Audited.of(folder).findings()).containsExactly("misspelt-key=warn");
  }
}
