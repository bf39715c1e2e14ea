package io.shuffleguard.admission;

import static io.shuffleguard.testing.TestJob.aJob;
import static io.shuffleguard.testing.TestJob.claimKey;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.document.Field;
import io.shuffleguard.policy.Mode;
import io.shuffleguard.read.resource.DriverConfigMap;
import io.shuffleguard.spark.ConfVolume;
import io.shuffleguard.spark.Role;
import io.shuffleguard.testing.InProcessWebhook;
import io.shuffleguard.testing.Recorded;
import io.shuffleguard.testing.TestJob;
import io.shuffleguard.testing.Trees;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * kubeflow's operator names a pod template in every conf, and makes its resource each pod's first
 * owner.
 */
class KubeflowJobsTest {
  private static final String PROVISION = "provision: {}";

  private static ObjectNode resource(String fields) {
    ObjectNode resource =
        Trees.yaml(
            "{apiVersion: sparkoperator.k8s.io/v1beta2, kind: SparkApplication, metadata: {name:"
                + " etl, namespace: analytics}, spec: {image: 'spark:3.5.10'}}");
    resource.withObject("/spec").setAll(Trees.yaml("{" + fields + "}"));
    return resource;
  }

  private static ObjectNode submitted(TestJob job) {
    return job.set(Role.DRIVER.templateKey(), "/tmp/spark/6f1c/driver-pod-template.yaml")
        .set(Role.EXECUTOR.templateKey(), "/opt/spark/pod-template/pod-spec-template.yml")
        .set(Role.DRIVER.key("label.sparkoperator.k8s.io/app-name"), "etl")
        .configMap();
  }

  private static boolean isProvisioned(JsonNode configMap) {
    return DriverConfigMap.conf(configMap).containsKey(claimKey(1, ConfVolume.CLAIM_NAME));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          executor: {instances: 3}                                                            | true
          executor: {template: {spec: {volumes: [{name: spark-local-dir-1, emptyDir: {}}]}}}  | false
          sparkConf: {spark.kubernetes.executor.podTemplateFile: /t.yaml}                     | false
          volumes: [{name: k, secret: {}}], executor: {volumeMounts: [{name: k, mountPath: /k}]} | false
          volumes: [{name: k, configMap: {}}], executor: {volumeMounts: [{name: k, mountPath: /k}]} | true
          executor: {secrets: [{name: s, path: /s, secretType: Generic}]}                     | false
          executor: {env: [{name: SPARK_LOCAL_DIRS, value: /nvme}]}                           | false
          executor: {envVars: {SPARK_LOCAL_DIRS: /nvme}}                                      | false
          executor: {env: [{name: TZ, value: UTC}]}                                           | true
          executor: {nodeSelector: {eks.amazonaws.com/compute-type: fargate}}                 | false
          """)
  void theSubmittedJobGetsAVolumeExactlyWhenAnAuditOfItsResourceSaysSo(
      String fields, boolean getsOne) {
    InProcessWebhook webhook = new InProcessWebhook(PROVISION, Mode.DISABLED);
    webhook.store().putApplication(Field.of("state", resource(fields)));
    assertThat(
            TestJob.ofPod(resource(fields)).policy(PROVISION).changes("provision-volume").isEmpty())
        .isNotEqualTo(getsOne);
    assertThat(isProvisioned(webhook.stored(submitted(aJob())))).isEqualTo(getsOne);
  }

  @Test
  void aJobWhoseResourceCannotBeReadGetsNoVolume() {
    assertThat(
            isProvisioned(new InProcessWebhook(PROVISION, Mode.DISABLED).stored(submitted(aJob()))))
        .isFalse();
  }

  @Test
  void aBlankTemplateIsNoReasonToChangeAJobOrToKeepQuiet() {
    InProcessWebhook webhook = new InProcessWebhook();
    webhook.store().putApplication(Field.of("state", resource("")));
    ObjectNode conf = submitted(aJob().dynamic(50));
    assertThat(webhook.stored(conf)).isEqualTo(conf);
    assertThat(webhook.validate(conf, "analytics").path("warnings").toString())
        .contains("[unbounded-node-disk]");
  }

  @Test
  void eventsAboutTheExecutorsGoToTheDriver() {
    ObjectNode executor = Recorded.executor();
    String driver = executor.at("/metadata/ownerReferences/0/name").asText();
    executor
        .withArray("/metadata/ownerReferences")
        .insert(0, Trees.yaml("{kind: SparkApplication, name: etl, uid: of-etl}"));
    InProcessWebhook webhook = new InProcessWebhook();
    webhook.stored(executor);
    assertThat(webhook.events)
        .isNotEmpty()
        .allMatch(event -> event.pod().equals(driver) && !event.podUid().equals("of-etl"));
  }
}
