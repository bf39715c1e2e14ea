package io.shuffleguard.rules.nodes;

import static io.shuffleguard.testing.TestJob.aJob;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.testing.Recorded;
import io.shuffleguard.testing.TestJob;
import io.shuffleguard.testing.Trees;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** From 4.1, Spark overwrites a template's grace period with its own setting. */
class ShortGracePeriodTest {
  private static final String RULE = "short-grace-period";
  private static final String LONG = "terminationGracePeriodSeconds: 600";

  private static TestJob kubeflow(String executor) {
    return TestJob.ofPod(
        Trees.yaml(
            "{apiVersion: sparkoperator.k8s.io/v1beta2, kind: SparkApplication, spec: {sparkVersion: 4.3.0, sparkConf: {spark.shuffleguard.inject: 'false'}, executor: {%s}}}"
                .formatted(executor)));
  }

  @Test
  void aTemplatesLongerPeriodIsMovedToTheKey() {
    for (TestJob job :
        List.of(
            aJob().version("4.1.0").template(LONG),
            aJob().version("4.3.0").template(LONG).set(SparkKey.DECOMMISSION, true),
            kubeflow("template: {spec: {" + LONG + "}}"))) {
      assertThat(job.finding(RULE).orElseThrow().remedy().set())
          .isEqualTo(Map.of(SparkKey.GRACE_PERIOD, "600s"));
    }
  }

  @Test
  void nothingIsSaidWhereThePeriodHolds() {
    assertThat(
            List.of(
                aJob().version("4.0.1").template(LONG),
                aJob().version("4.3.0").template(LONG).set(SparkKey.GRACE_PERIOD, "600s"),
                aJob().version("4.3.0").template("terminationGracePeriodSeconds: 5").optedOut(),
                aJob().version("4.3.0").template(LONG).policy("gracePeriod: {seconds: 600}"),
                kubeflow(LONG)))
        .allSatisfy(job -> assertThat(job.finding(RULE)).isEmpty());
  }

  @Test
  void theInjectionStartsFromThePeriodThatSparkGives() {
    assertThat(
            aJob()
                .version("4.3.0")
                .template(LONG)
                .set(SparkKey.DECOMMISSION, true)
                .changes("grace-period"))
        .containsValue("115");
  }

  @Test
  void theFixNamesTheValueThatCounts() {
    ObjectNode executor = Recorded.executor();
    executor.withObject("/spec").put("terminationGracePeriodSeconds", 16);
    assertThat(TestJob.ofPod(executor).finding(RULE).orElseThrow().fix())
        .startsWith("set " + SparkKey.GRACE_PERIOD);
    assertThat(
            aJob()
                .version("4.3.0")
                .optedOut()
                .set(SparkKey.DECOMMISSION, true)
                .finding(RULE)
                .orElseThrow()
                .fix())
        .startsWith("set " + SparkKey.GRACE_PERIOD);
    assertThat(kubeflow("terminationGracePeriodSeconds: 16").finding(RULE).orElseThrow().fix())
        .startsWith("set spec.executor.terminationGracePeriodSeconds");
  }
}
