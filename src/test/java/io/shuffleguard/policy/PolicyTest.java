package io.shuffleguard.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shuffleguard.document.BadInput;
import io.shuffleguard.rules.Rules;
import io.shuffleguard.storage.NodeSize;
import io.shuffleguard.storage.StorageKind;
import io.shuffleguard.testing.Trees;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PolicyTest {
  @Test
  void theReadyPoliciesLoad() {
    Map<String, Policy> ready = Rules.policyReader().readFiles(List.of(Path.of("policies")));
    assertThat(ready)
        .containsOnlyKeys(
            "default", "aws-recipe", "mission-critical", "eks-auto-mode", "provision", "recovery")
        .containsEntry("default", Policy.BUILT_IN);
    assertThat(ready.get("mission-critical").rules())
        .containsEntry("remote-shuffle-required", Action.DENY);
    assertThat(ready.get("eks-auto-mode").nodeSize().provisioner())
        .isEqualTo(NodeProvisioner.AUTO_MODE);
    assertThat(ready.get("provision").provision())
        .isEqualTo(new Policy.Provision("gp3", "100Gi", 185));
    assertThat(Trees.policy("")).isEqualTo(Policy.BUILT_IN);
  }

  /** Users have stored files like this one. Never edit it: every release must read it whole. */
  @Test
  void everyFieldOfV1alpha1StillOpens() {
    assertThat(
            Rules.policyReader()
                .readFiles(List.of(Path.of("src/test/resources/v1alpha1.yaml")))
                .get("every-field"))
        .isEqualTo(
            new Policy(
                "every-field",
                new Policy.Reuse(false, false, false, "3min"),
                Policy.BUILT_IN.recovery(),
                new Policy.GracePeriod(40, 20, 100),
                new Policy.NodeLimit(
                    new NodeSize("8xlarge", 32),
                    false,
                    NodeProvisioner.NODE_GROUPS,
                    List.of("m5"),
                    20,
                    true),
                Policy.BUILT_IN.nodeDisk(),
                new Policy.Scale(1, 1, 2, 3, 4),
                true,
                true,
                new Policy.Provision("io2", "5Gi", 999),
                Map.of("spark.a", "1"),
                Map.of("example.csi.io", StorageKind.SHARED),
                Map.of("dra-churn", Action.DENY),
                List.of(
                    new Exemption(
                        List.of("volume-budget"),
                        "team-*",
                        "etl",
                        "migration",
                        LocalDate.of(2027, 3, 1)))));
  }

  @Test
  void soDoesEveryFieldThatTheSecondReleaseAdded() {
    assertThat(
            Rules.policyReader()
                .readFiles(List.of(Path.of("src/test/resources/v1alpha1-0.2.0.yaml")))
                .get("every-field-of-0.2.0"))
        .isEqualTo(
            new Policy(
                "every-field-of-0.2.0",
                new Policy.Reuse(false, false, true, "3min"),
                new Policy.Recovery(true, "4m", 2, "30s", true),
                new Policy.GracePeriod(40, 20, 100),
                new Policy.NodeLimit(
                    new NodeSize("8xlarge", 32),
                    false,
                    NodeProvisioner.NODE_GROUPS,
                    List.of("m5"),
                    20,
                    true),
                new Policy.NodeDisk("30Gi"),
                new Policy.Scale(1, 5, 2, 3, 4),
                true,
                false,
                new Policy.Provision("io2", "5Gi", 999),
                Map.of("spark.a", "1"),
                Map.of("example.csi.io", StorageKind.SHARED),
                Map.of("client-volume-cap", Action.WARN),
                List.of(
                    new Exemption(
                        List.of("volume-budget"),
                        "team-*",
                        "etl",
                        "migration",
                        LocalDate.of(2027, 3, 1)))));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "scale: {maxVolume: 1}|spec.scale.maxVolume: unknown field",
        "scale: {maxVolumes: -1}|spec.scale.maxVolumes: must be a whole number",
        "reuse: true|spec.reuse: must be a mapping",
        "reuse: {executorTimeout: 120}|spec.reuse.executorTimeout: must be a time",
        "recovery: {maxWait: 10}|spec.recovery.maxWait: must be a time",
        "nodeSize: {max: huge}|16xlarge",
        "nodeSize: {provisioner: nodeGroups}|spec.nodeSize.families: is required",
        "rules: {dra: warn}|no rule is called dra",
        "rules: {dra-churn: off}|deny, warn, ignore",
        "gracePeriod: {seconds: 10}|minSeconds",
        "exceptions: [{rules: [dra-churn], expires: 2027-01-01}]|spec.exceptions[0].reason: is"
            + " required",
        "exceptions: [{rules: [dra-churn], reason: x, expires: 2027-02-30}]|must be a date",
        "sparkDefaults: {spark.executor.instances: many}|would break every job"
      })
  void aWrongFieldIsNamed(String spec, String message) {
    assertThatThrownBy(() -> Trees.policy(spec))
        .isInstanceOf(BadInput.class)
        .hasMessageStartingWith("policy.yaml:1: ")
        .hasMessageContaining(message);
  }

  @Test
  void theGeneratedFilesAreWhatTheCodeSays() {
    Generate.files()
        .forEach(
            (file, text) ->
                assertThat(Trees.text(file)).as("%s: run mvn -Pgenerate", file).isEqualTo(text));
  }
}
