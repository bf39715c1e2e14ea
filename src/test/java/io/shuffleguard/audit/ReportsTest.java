package io.shuffleguard.audit;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.audit.report.ReportFormat;
import io.shuffleguard.read.OperatorsTest;
import io.shuffleguard.rules.Rules;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.TestJob;
import io.shuffleguard.testing.Trees;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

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
    Trees.write(folder.resolve("broken.json"), "{\"password\": hunter2}");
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
        .hasSize(Rules.ALL.size())
        .allMatch(rule -> rule.at("/help/text").asText().contains("Fix: "));
    assertThat(run.at("/results/0/level").asText()).isEqualTo("error");
    assertThat(run.at("/results/0/message/text").asText()).contains("\\[a\\](b)");
    assertThat(run.at("/results/0/locations/0/physicalLocation").toString())
        .endsWith("/my%20job.json\"},\"region\":{\"startLine\":2}}");
    assertThat(run.at("/invocations/0/executionSuccessful").asBoolean()).isFalse();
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
