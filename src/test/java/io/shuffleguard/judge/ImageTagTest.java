package io.shuffleguard.judge;

import static io.shuffleguard.testing.TestJob.onEbs;
import static org.assertj.core.api.Assertions.assertThat;

import io.shuffleguard.document.Field;
import io.shuffleguard.read.resource.DriverConfigMap;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.testing.Audited;
import io.shuffleguard.testing.InProcessWebhook;
import io.shuffleguard.testing.TestJob;
import io.shuffleguard.testing.Trees;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Teams tag their own images with their own release numbers. */
class ImageTagTest {

  private static final String OWN = "registry.example/team/spark-etl:3.2.0";
  private static final String TOO_OLD = "reuse-needs-spark-3-4";

  private static TestJob reusing(String image) {
    return onEbs()
        .version("")
        .set(SparkKey.IMAGE, image)
        .set(SparkKey.OWN_CLAIMS, true)
        .set(SparkKey.REUSE_CLAIMS, true);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "spark:3.2.0",
        "apache/spark:v3.2.0",
        "mirror.example/apache/spark-py:v3.2.1",
        "bitnami/spark:3.2.0-debian-10-r73",
        "registry.example/spark/emr-6.6.0:latest"
      })
  void aPublishersTagIsEvidence(String image) {
    assertThat(reusing(image).verdict().refuses()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {OWN, "team/spark:3.2.0", "pyspark-jobs:v3.1", "spark-etl:spark3.2.0"})
  void anyOtherTagLeadsToNoRefusalAndNoEdit(String image) {
    for (TestJob job :
        List.of(reusing(image), reusing(image).submitted(), reusing(image).dynamic(5))) {
      assertThat(job.verdict().refuses()).isFalse();
      Finding finding = job.finding(TOO_OLD).orElseThrow();
      assertThat(finding.message()).contains("if the image's tag");
      assertThat(finding.remedy().hasEdits()).isFalse();
    }
  }

  @Test
  void aRefusalThatNeedsNoVersionStays() {
    assertThat(reusing(OWN).dynamic(500).finding("dra-block-storage-at-scale").orElseThrow())
        .matches(finding -> finding.refuses() && finding.remedy().hasEdits());
  }

  @Test
  void itLosesToTheResourcesVersion() {
    TestJob job = reusing(OWN).version("3.5.6").policy("reuse: {plugin: true}");
    assertThat(job.verdict().findings()).isEmpty();
    assertThat(job.changes("pvc-reuse")).containsKey(SparkKey.SHUFFLE_PLUGIN);
  }

  @Test
  void itLosesToTheAuditsFlag(@TempDir Path folder) {
    Path file = Trees.write(folder.resolve("job.yaml"), reusing(OWN).resource().toString());
    assertThat(Audited.of(file, "--spark-version", "3.5.6").findings())
        .noneMatch(finding -> finding.startsWith(TOO_OLD));
  }

  @ParameterizedTest
  @CsvSource({
    "3.2.0,3.5.6,'',true",
    "3.2.0,4.0.1,etl,true",
    "3.5.0,3.3.4,'',false",
    "3.5.0,'','',false"
  })
  void whenTheConfArrivesItLosesToTheDriverAndItsApplication(
      String tag, String label, String application, boolean injects) {
    InProcessWebhook webhook = new InProcessWebhook();
    webhook
        .store()
        .addState(
            Field.of(
                "state",
                Trees.yaml(
                    "{kind: Pod, metadata: {name: d, namespace: analytics, labels: {spark-role: driver, spark-version: '%s', sparkoperator.k8s.io/app-name: '%s'}}}"
                        .formatted(label, application))));
    webhook
        .store()
        .putApplication(
            Field.of(
                "state",
                Trees.yaml(
                    "{metadata: {name: etl, namespace: analytics}, spec: {sparkVersion: 3.5.6}}")));
    TestJob job =
        onEbs().set(SparkKey.IMAGE, "team/spark-etl:" + tag).set(SparkKey.DRIVER_POD_NAME, "d");
    assertThat(
            DriverConfigMap.conf(webhook.stored(job.configMap()))
                .containsKey(SparkKey.REUSE_CLAIMS))
        .isEqualTo(injects);
  }
}
