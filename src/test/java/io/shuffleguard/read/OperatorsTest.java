package io.shuffleguard.read;

import static io.shuffleguard.testing.TestJob.aJob;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.read.resource.Workloads;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.spark.Volume;
import io.shuffleguard.testing.Trees;
import org.junit.jupiter.api.Test;

public class OperatorsTest {
  public static final String KUBEFLOW =
      """
      apiVersion: sparkoperator.k8s.io/v1beta2
      kind: SparkApplication
      metadata: {name: etl, namespace: analytics}
      spec:
        sparkVersion: 3.5.3
        image: spark:3.5.3
        sparkConf:
          spark.executor.instances: "9"
          spark.dynamicAllocation.enabled: "true"
          spark.dynamicAllocation.shuffleTracking.enabled: "false"
          spark.kubernetes.executor.volumes.persistentVolumeClaim.spark-local-dir-1.options.storageClass: gp3
          spark.kubernetes.executor.volumes.persistentVolumeClaim.spark-local-dir-1.options.sizeLimit: 20Gi
        dynamicAllocation: {enabled: true, maxExecutors: 500}
        volumes:
          - {name: spark-local-dir-1, persistentVolumeClaim: {claimName: OnDemand}}
          - {name: spark-local-dir-2, hostPath: {path: /unmounted}}
          - {name: data, persistentVolumeClaim: {claimName: fsx-many}}
        driver: {serviceAccount: etl}
        executor:
          instances: 3
          terminationGracePeriodSeconds: 5
          volumeMounts: [{name: spark-local-dir-1, mountPath: /data1}, {name: data, mountPath: /in}]
          template: {spec: {terminationGracePeriodSeconds: 99, securityContext: {runAsUser: 185}}}
      """;

  private static SparkJob read(JsonNode object) {
    return Workloads.application(
            Workloads.group(object), object.path("kind").asText(), object, "analytics")
        .orElseThrow();
  }

  @Test
  void kubeflowsTypedFieldsWinAndItsVolumesBecomeConf() {
    SparkJob job = read(Trees.yaml(KUBEFLOW));
    assertThat(job.startingExecutors()).isEqualTo(3);
    assertThat(job.peakExecutors()).contains(500);
    assertThat(job.conf().get(SparkKey.SHUFFLE_TRACKING).isTrue()).isTrue();
    assertThat(job.executor().volumes())
        .extracting(Volume::name)
        .containsExactly("data", "spark-local-dir-1");
    assertThat(job.executor().onDemandClaims()).hasSize(1);
    assertThat(job.executor().graceSeconds()).isEqualTo(5);
    assertThat(job.executor().container().user().isNonRoot()).isTrue();
    assertThat(job.driver().volumes()).isEmpty();
    assertThat(job.driver().container().serviceAccount()).isEqualTo("etl");
  }

  @Test
  void aDisabledBlockSetsNothing() {
    SparkJob job = read(Trees.yaml(KUBEFLOW.replace("enabled: true", "enabled: false")));
    assertThat(job.isDynamic()).isTrue();
    assertThat(job.peakExecutors()).isEmpty();
  }

  @Test
  void kubeflowStartsOneExecutorUnlessItIsToldOtherwise() {
    String resource =
        "{apiVersion: sparkoperator.k8s.io/v1beta2, kind: SparkApplication, spec: {%s}}";
    assertThat(read(Trees.yaml(resource.formatted(""))).peakExecutors()).contains(1);
    assertThat(
            read(Trees.yaml(resource.formatted("sparkConf: {spark.executor.instances: 7}")))
                .peakExecutors())
        .contains(7);
    assertThat(
            read(Trees.yaml(resource.formatted("dynamicAllocation: {enabled: true}")))
                .startingExecutors())
        .isZero();
  }

  @Test
  void aScheduleIsJudgedByItsTemplate() {
    ObjectNode scheduled = Trees.yaml(KUBEFLOW).put("kind", "ScheduledSparkApplication");
    scheduled.putObject("spec").set("template", Trees.yaml(KUBEFLOW).get("spec"));
    assertThat(read(scheduled).peakExecutors()).contains(500);
  }

  @Test
  void apachesInstanceConfigIsNoSparkSetting() {
    ObjectNode resource =
        aJob()
            .set(SparkKey.DYNAMIC, true)
            .set(SparkKey.IMAGE, "spark:{{SPARK_VERSION}}")
            .resource();
    resource.withObject("/spec/applicationTolerations/instanceConfig").put("maxExecutors", 3);
    assertThat(read(resource).peakExecutors()).isEmpty();
    assertThat(read(resource).versions()).hasToString("3.5.10");
  }
}
