package io.shuffleguard.audit;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.audit.report.ReportFormat;
import io.shuffleguard.read.OperatorsTest;
import io.shuffleguard.rules.Rules;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Schemas;
import io.shuffleguard.testing.TestJob;
import io.shuffleguard.testing.Trees;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReportsTest {
  private static final String HOSTILE = "<img src=x>\033[31m\n[a](b)";

  @TempDir Path folder;

  @BeforeEach
  void writeJobs() {
    ObjectNode job =
        TestJob.onEbs()
            .dynamic(500)
            .set("spark.hadoop.fs.s3a.secret.key", "hunter2")
            .set("spark.dynamicAllocation.enable", "hunter2")
            .resource();
    job.withObject("/metadata").put("name", HOSTILE);
    Trees.write(folder.resolve("my job.json"), "\n" + job);
    Trees.write(folder.resolve("broken.json"), "{\"spark.ssl.keyPassword\": hunter2}");
  }

  private String report(Object format) {
    return Ran.cli("audit", folder, "-o", format).out();
  }

  @ParameterizedTest
  @EnumSource(ReportFormat.class)
  void noFormatPrintsACredentialOrAControlCharacter(ReportFormat format) {
    assertThat(report(format))
        .contains("dra-block-storage-at-scale")
        .doesNotContain("hunter2")
        .doesNotContain("\033");
  }

  @Test
  void textHasThePlaceTheFixAndASummaryLast() {
    assertThat(report("text"))
        .contains("my job.json:2: SparkApplication analytics/<img src=x>\\u001b[31m\\u000a")
        .containsPattern("deny .*\n +Fix: set ")
        .endsWith("Errors: 1. Files skipped: 0.\n");
  }

  @Test
  void refusalsComeFirstAndPodTemplatesAreNoJobs() {
    Trees.write(folder.resolve("a.conf"), "spark.master k8s://c\nspark.executor.core 2");
    Trees.write(
        folder.resolve("b.yaml"),
        "{kind: Pod, spec: {containers: [{name: spark-kubernetes-executor}]}}");
    assertThat(report("text"))
        .startsWith(folder + "/my job.json")
        .contains(
            "a.conf:1", "do not count as jobs: 1,", "2 judged: 1 would be refused, 1 allowed");
  }

  @Test
  void htmlCallsOnlyANamespaceSafeInWhichItHasSeenAJob() {
    Path own = folder.resolve("own");
    String job =
        "{apiVersion: spark.stackable.tech/v1alpha1, kind: SparkApplication, metadata: {%s}, spec:"
            + " {sparkImage: {productVersion: 3.5.5}}}";
    Trees.write(own.resolve("a.yaml"), job.formatted(""));
    Trees.write(own.resolve("b.json"), "{\"jobDriver\": {\"sparkSubmitJobDriver\": {}}}");
    Trees.write(
        own.resolve("c.yaml"),
        "{kind: Pod, metadata: {namespace: finance}, spec: {containers: [{name:"
            + " spark-kubernetes-executor}]}}");
    assertThat(Ran.cli("audit", own, "-o", "html").ok())
        .contains("not stated</a>", "No job seen", "<b>0 of 1</b>")
        .doesNotContain("Safe to enforce", ">default<");

    Trees.write(own.resolve("a.yaml"), job.formatted("namespace: finance"));
    assertThat(Ran.cli("audit", own, "-o", "html").ok())
        .contains("Safe to enforce", "<b>0</b>would be repaired");
    assertThat(Ran.cli("audit", own).ok()).doesNotContain("a.yaml");
  }

  @Test
  void jsonKeepsANameWhole() {
    assertThat(Trees.json(report("json")).at("/results/0/name").asText()).isEqualTo(HOSTILE);
  }

  @Test
  void htmlShowsANameAsText() {
    assertThat(report("html"))
        .contains("&lt;img src=x&gt;")
        .doesNotContain("<img")
        .doesNotContain("http://", "https://");
  }

  @Test
  void sarifHasHelpAndLines() {
    JsonNode run = Trees.json(report("sarif")).at("/runs/0");
    assertThat(run.at("/tool/driver/rules"))
        .hasSize(Rules.ALL.size() + 1)
        .allMatch(rule -> rule.at("/help/text").asText().contains("Fix: "));
    assertThat(run.at("/results/0/level").asText()).isEqualTo("error");
    assertThat(run.at("/results/0/message/text").asText()).contains("\\[a\\](b)");
    assertThat(run.at("/results/0/locations/0/physicalLocation").toString())
        .endsWith("/my%20job.json\"},\"region\":{\"startLine\":2}}");
    assertThat(run.at("/invocations/0/executionSuccessful").asBoolean()).isFalse();
  }

  @Test
  void sarifMatchesItsSchemaAndItsFixMendsTheFile() {
    Trees.write(folder.resolve("dag.py"), "SparkKubernetesOperator()");
    JsonNode sarif = Trees.json(report("sarif"));
    assertThat(Schemas.sarifFaults(sarif)).isEmpty();
    assertThat(sarif.findValuesAsText("ruleId")).containsOnlyOnce("not-read");
    JsonNode edit = sarif.at("/runs/0/results/0/fixes/0/artifactChanges/0/replacements/0");
    String line =
        Trees.text(folder.resolve("my job.json"))
            .lines()
            .toList()
            .get(edit.at("/deletedRegion/startLine").asInt() - 1);
    assertThat(
            new StringBuilder(line)
                .replace(
                    edit.at("/deletedRegion/startColumn").asInt() - 1,
                    edit.at("/deletedRegion/endColumn").asInt() - 1,
                    edit.at("/insertedContent/text").asText())
                .toString())
        .isEqualTo(line.replace("maxExecutors\":\"500", "maxExecutors\":\"100"))
        .isNotEqualTo(line);
    sarif.withObject("/runs/0/results/0").put("level", "fatal");
    assertThat(Schemas.sarifFaults(sarif)).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"text", "sarif", "html", "report"})
  void oneMissingClassIsSaidOnce(String format) {
    assertThat(
            report(format)
                .replaceAll("\\\\\n *\\\\", "")
                .split("storage class gp3 could not be looked up", -1))
        .hasSize(2);
  }

  @Test
  void aNamespacesReportIsBoundedAndCountsWhatItLeavesOut() {
    Trees.write(
        folder.resolve("many.yaml"),
        ("---\n" + OperatorsTest.KUBEFLOW).repeat(600)
            + "---\n"
            + OperatorsTest.KUBEFLOW.replace("analytics", "other"));
    List<JsonNode> reports = Trees.all(report("report"));
    assertThat(reports)
        .extracting(each -> each.at("/metadata/namespace").asText())
        .containsExactly("analytics", "other");
    assertThat(reports.get(0).toString()).hasSizeLessThan(256 * 1024);
    assertThat(reports.get(0).at("/summary/fail").asInt()).isEqualTo(601);
    assertThat(reports.get(0).path("results"))
        .allMatch(result -> result.path("result").asText().equals("fail"));
    assertThat(reports.get(0).at("/metadata/annotations/shuffleguard.io~1omitted-results").asInt())
        .isPositive();
  }
}
