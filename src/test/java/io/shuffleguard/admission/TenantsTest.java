package io.shuffleguard.admission;

import static io.shuffleguard.testing.TestJob.onEbs;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.document.Field;
import io.shuffleguard.policy.Mode;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.testing.InProcessWebhook;
import io.shuffleguard.testing.TestJob;
import io.shuffleguard.testing.Trees;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A job that asks for thousands of executors and never starts them blocks no other namespace. */
class TenantsTest {

  private final InProcessWebhook webhook =
      new InProcessWebhook("scale: {busyClusterVolumes: 50}", Mode.ENFORCE);

  private boolean admits(TestJob job, String namespace) {
    return webhook
        .validate(job.set(SparkKey.APP_ID, "next").configMap(), namespace)
        .path("allowed")
        .asBoolean();
  }

  @ParameterizedTest
  @ValueSource(ints = {5_000, 29_999})
  void aReservationCountsOnlyInItsOwnNamespace(int executors) {
    JsonNode hog =
        webhook.validate(
            webhook.withDriver(onEbs().set(SparkKey.INSTANCES, executors).configMap(), "hog"),
            "analytics");
    assertThat(hog.path("allowed").asBoolean()).isTrue();
    assertThat(admits(onEbs().dynamic(10), "analytics")).isFalse();
    assertThat(admits(onEbs().dynamic(10), "unlabelled")).isTrue();
    assertThat(admits(onEbs(), "lost")).isTrue();
  }

  @ParameterizedTest
  @CsvSource({
    "gp3,Pending,other,true",
    "gp3,Pending,volume.kubernetes.io/selected-node,false",
    "gp3,Bound,other,false",
    "immediate,Pending,other,false"
  })
  void soDoClaimsThatHaveNoVolumeYet(String type, String phase, String annotation, boolean admits) {
    for (int i = 0; i < 50; i++) {
      webhook
          .store()
          .addState(
              Field.of(
                  "state",
                  Trees.yaml(
                      "{kind: PersistentVolumeClaim, metadata: {name: c%d, namespace: analytics, labels: {spark-app-selector: hog}, annotations: {%s: a}}, spec: {storageClassName: %s}, status: {phase: %s}}"
                          .formatted(i, annotation, type, phase))));
    }
    assertThat(admits(onEbs().dynamic(10), "analytics")).isFalse();
    assertThat(admits(onEbs().dynamic(10), "unlabelled")).isEqualTo(admits);
  }
}
