package io.shuffleguard.inject;

import static io.shuffleguard.testing.TestJob.aJob;
import static io.shuffleguard.testing.TestJob.onEbs;
import static org.assertj.core.api.Assertions.assertThat;

import io.shuffleguard.document.Field;
import io.shuffleguard.policy.Mode;
import io.shuffleguard.spark.Role;
import io.shuffleguard.testing.InProcessWebhook;
import io.shuffleguard.testing.TestJob;
import io.shuffleguard.testing.Trees;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Nothing is injected that the namespace's LimitRange or quota would then refuse. */
class NamespaceLimitsTest {

  private static String object(String kind, String spec) {
    return "{kind: %s, metadata: {name: a, namespace: analytics}, spec: {%s}}"
        .formatted(kind, spec);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          LimitRange    | limits: [{type: Container, max: {ephemeral-storage: 10Gi}}]               | false
          LimitRange    | limits: [{type: Container, min: {ephemeral-storage: 30Gi}}]               | false
          LimitRange    | limits: [{type: Container, default: {ephemeral-storage: 10Gi}}]           | false
          LimitRange    | limits: [{type: Container, maxLimitRequestRatio: {ephemeral-storage: 2}}] | false
          LimitRange    | limits: [{type: Pod, max: {ephemeral-storage: 21Gi}}]                     | false
          LimitRange    | limits: [{type: Container, max: {ephemeral-storage: 20Gi}}]               | true
          LimitRange    | limits: [{type: Pod, max: {cpu: 1}}]                                      | true
          ResourceQuota | hard: {requests.ephemeral-storage: 10Gi}                                  | false
          ResourceQuota | hard: {ephemeral-storage: 199Gi}, scopes: [NotTerminating]                | false
          ResourceQuota | hard: {requests.ephemeral-storage: 200Gi}                                 | true
          ResourceQuota | hard: {pods: 5}                                                           | true
          """)
  void theRequestForNodeDisk(String kind, String spec, boolean isInjected) {
    TestJob job = aJob().policy("nodeDisk: {request: 20Gi}").state(object(kind, spec));
    assertThat(!job.changes("node-disk-request").isEmpty()).isEqualTo(isInjected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          LimitRange    | limits: [{type: PersistentVolumeClaim, max: {storage: 20Gi}}] | false
          LimitRange    | limits: [{type: PersistentVolumeClaim, max: {storage: 21Gi}}] | true
          ResourceQuota | hard: {requests.storage: 40Gi}                                | false
          ResourceQuota | hard: {requests.storage: 84Gi}                                | true
          """)
  void aProvisionedOrAnEnlargedClaim(String kind, String spec, boolean isInjected) {
    TestJob bare = aJob().policy("provision: {size: 21Gi}").state(object(kind, spec));
    TestJob alike =
        onEbs()
            .claim(Role.DRIVER, "spark-local-dir-1", "OnDemand", "gp3", "20Gi")
            .state(object(kind, spec));
    assertThat(!bare.changes("provision-volume").isEmpty()).isEqualTo(isInjected);
    assertThat(!alike.changes("distinct-claim-size").isEmpty()).isEqualTo(isInjected);
  }

  @Test
  void anEnlargedClaimMayFillTheQuota() {
    assertThat(
            onEbs()
                .claim(Role.DRIVER, "spark-local-dir-1", "OnDemand", "gp3", "20Gi")
                .state(object("ResourceQuota", "hard: {requests.storage: 42Gi}"))
                .changes("distinct-claim-size"))
        .isNotEmpty();
  }

  @Test
  void aQuotaIsNotPromisedToTwoJobsThatStartTogether() {
    String quota = object("ResourceQuota", "hard: {requests.storage: 250Gi}");
    assertThat(aJob().policy("provision: {}").state(quota).changes("provision-volume"))
        .as("on two replicas")
        .isEmpty();

    InProcessWebhook webhook = new InProcessWebhook("provision: {size: 50Gi}", Mode.DISABLED);
    webhook.store().addState(Field.of("quota", Trees.yaml(quota)));
    assertThat(
            Stream.of("a", "b")
                .map(id -> webhook.stored(webhook.withDriver(aJob().configMap(), id)))
                .map(
                    job ->
                        webhook
                            .validate(job, "analytics")
                            .path("auditAnnotations")
                            .toString()
                            .contains("provision-volume")))
        .containsExactly(true, false);
  }

  @ParameterizedTest
  @ValueSource(strings = {"secrets.keys", "volumes.persistentVolumeClaim.data.options.claimName"})
  void noVolumeIsProvisionedWhoseGroupWouldChangeOtherFiles(String key) {
    TestJob job = aJob().policy("provision: {}").set(Role.EXECUTOR.key(key), "fsx-many");
    if (key.startsWith("volumes")) {
      job.set(Role.EXECUTOR.key("volumes.persistentVolumeClaim.data.mount.path"), "/input");
    }
    assertThat(job.changes("provision-volume")).isEmpty();
  }
}
