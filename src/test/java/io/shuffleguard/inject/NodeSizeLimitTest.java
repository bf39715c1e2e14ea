package io.shuffleguard.inject;

import static io.shuffleguard.testing.TestJob.onEbs;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.document.Field;
import io.shuffleguard.testing.InProcessWebhook;
import io.shuffleguard.testing.Recorded;
import io.shuffleguard.testing.TestJob;
import io.shuffleguard.testing.Trees;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The node-size limit leaves every executor a node, and names a label that the nodes have. */
class NodeSizeLimitTest {
  private static final String REQUIRED = "nodeSize: {required: true}";
  private static final String KARPENTER = "karpenter.k8s.aws/instance-size";
  private static final String AUTO_MODE = "eks.amazonaws.com/instance-size";
  private static final String PREFERENCES =
      "/spec/affinity/nodeAffinity/preferredDuringSchedulingIgnoredDuringExecution";

  private static TestJob executorWith(String fields) {
    ObjectNode pod = Recorded.executor();
    pod.withObject("/spec").setAll(Trees.yaml("{" + fields + "}"));
    return TestJob.ofPod(pod);
  }

  private static String node(String type, String moreLabels) {
    return "{kind: Node, metadata: {name: %1$s, labels: {node.kubernetes.io/instance-type: %1$s, %2$s}}}"
        .formatted(type, moreLabels);
  }

  private static String pool(String spec) {
    return "{kind: NodePool, metadata: {name: p}, spec: {template: {spec: {%s}}}}".formatted(spec);
  }

  private static JsonNode storedIn(String... state) {
    InProcessWebhook webhook = new InProcessWebhook();
    Stream.of(state)
        .forEach(object -> webhook.store().addState(Field.of("state", Trees.yaml(object))));
    JsonNode stored = webhook.stored(Recorded.executor());
    assertThat(webhook.mutate(stored, "analytics").has("patch")).as("a second call").isFalse();
    assertThat(webhook.validate(stored, "analytics").path("warnings").toString())
        .doesNotContain("oversized-node");
    return stored;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "requirements: [{key: karpenter.k8s.aws/instance-cpu, operator: Gte, values: ['96']}]",
        "requirements: [{key: karpenter.k8s.aws/instance-memory, operator: Gt, values:"
            + " ['600000']}]",
        "requirements: []"
      })
  void byDefaultItIsOnlyAPreferenceWhateverThePoolsOffer(String spec) {
    JsonNode stored = storedIn(pool(spec));
    assertThat(stored.at("/spec/affinity/nodeAffinity")).hasSize(1);
    assertThat(stored.at(PREFERENCES)).hasSize(1);
    assertThat(stored.at(PREFERENCES).findValuesAsText("key")).containsExactly(KARPENTER);
  }

  @Test
  void aPolicyCanRequireIt() {
    assertThat(onEbs().policy(REQUIRED).changes("node-size"))
        .containsOnlyKeys("executor nodeAffinity");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          affinity: {nodeAffinity: {preferredDuringSchedulingIgnoredDuringExecution: [{weight: 1, preference: {matchExpressions: [{key: spot, operator: Exists}]}}]}} | a preferred affinity of its own |
          affinity: {podAntiAffinity: {preferredDuringSchedulingIgnoredDuringExecution: [{weight: 9}]}} | a preferred affinity of its own |
          affinity: {podAffinity: {preferredDuringSchedulingIgnoredDuringExecution: [{weight: 9}]}} | a preferred affinity of its own |
          affinity: {nodeAffinity: {requiredDuringSchedulingIgnoredDuringExecution: {nodeSelectorTerms: [{matchExpressions: [{key: a, operator: Exists}]}, {matchExpressions: [{key: b, operator: Exists}]}]}}} | several terms |
          affinity: {nodeAffinity: {requiredDuringSchedulingIgnoredDuringExecution: {nodeSelectorTerms: [{matchFields: [{key: metadata.name, operator: In, values: [big]}]}]}}} | | tied to particular nodes
          affinity: {podAffinity: {requiredDuringSchedulingIgnoredDuringExecution: [{topologyKey: kubernetes.io/hostname}]}} | | tied to particular nodes
          nodeSelector: {kubernetes.io/hostname: big} | | tied to particular nodes
          schedulerName: yunikorn | | belongs to YuniKorn
          schedulingGroup: {podGroupName: a} | | belongs to a pod group
          nodeSelector: {node.kubernetes.io/instance-type: r5.24xlarge} | only a larger node | only a larger node
          affinity: {podAffinity: {requiredDuringSchedulingIgnoredDuringExecution: [{topologyKey: topology.kubernetes.io/zone}]}} | |
          nodeSelector: {team: a} | |
          """)
  void itIsSkippedOnlyForWhatThePodShowsAndTheWarningSaysWhy(
      String fields, String againstPreferring, String againstRequiring) {
    assertSkippedFor(executorWith(fields), againstPreferring);
    assertSkippedFor(executorWith(fields).policy(REQUIRED), againstRequiring);
  }

  private static void assertSkippedFor(TestJob job, String reason) {
    assertThat(job.changes("node-size")).hasSize(reason == null ? 1 : 0);
    if (reason == null) {
      assertThat(job.finding("oversized-node")).isEmpty();
    } else {
      assertThat(job.finding("oversized-node").orElseThrow().message()).contains(reason);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "spark.kubernetes.executor.annotation.yunikorn.apache.org/task-group-name, executors, YuniKorn",
    "spark.kubernetes.executor.label.kueue.x-k8s.io/queue-name, batch, Kueue",
    "spark.kubernetes.scheduler.name, volcano, Volcano"
  })
  void anAuditSeesTheGangInTheConf(String key, String value, String gang) {
    assertSkippedFor(onEbs().set(key, value).policy(REQUIRED), "belongs to " + gang);
  }

  @Test
  void aPreferenceOfThePodsOwnForSmallNodesNeedsNoWarning() {
    TestJob executor =
        executorWith(
            "affinity: {nodeAffinity: {preferredDuringSchedulingIgnoredDuringExecution: [{weight:"
                + " 50, preference: {matchExpressions: [{key: "
                + KARPENTER
                + ", operator: In, values: [4xlarge]}]}}]}}");
    assertThat(executor.changes("node-size")).isEmpty();
    assertThat(executor.finding("oversized-node")).isEmpty();
  }

  @Test
  void oursGoesWhenALaterWebhookAddsAPreference() {
    InProcessWebhook webhook = new InProcessWebhook();
    ObjectNode pod = (ObjectNode) webhook.stored(Recorded.executor());
    JsonNode theirs =
        Trees.yaml("{weight: 1, preference: {matchExpressions: [{key: spot, operator: Exists}]}}");
    pod.withArray(PREFERENCES).add(theirs);
    assertThat(webhook.stored(pod).at(PREFERENCES)).containsExactly(theirs);
  }

  @ParameterizedTest
  @CsvSource({"on-a-node,false", "unseen,false", "fsx-many,true", "efs-once,true", "ebs-once,true"})
  void aStaticClaimMayBeOneNodesDisk(String claim, boolean isLimited) {
    ObjectNode pod = Recorded.executor();
    pod.withArray("/spec/volumes")
        .add(Trees.yaml("{name: data, persistentVolumeClaim: {claimName: " + claim + "}}"));
    TestJob executor =
        TestJob.ofPod(pod)
            .policy(REQUIRED)
            .state(
                """
                {kind: StorageClass, metadata: {name: nvme}, provisioner: kubernetes.io/no-provisioner}
                ---
                {kind: PersistentVolumeClaim, metadata: {name: on-a-node, namespace: analytics}, spec: {storageClassName: nvme, accessModes: [ReadWriteOnce]}}
                ---
                {kind: PersistentVolumeClaim, metadata: {name: unseen, namespace: analytics}, spec: {storageClassName: '', volumeName: pv, accessModes: [ReadWriteOnce]}}
                """);
    assertThat(!executor.changes("node-size").isEmpty()).isEqualTo(isLimited);
  }

  @Test
  void autoModeIsToldByANodeAPoolOrAClass() {
    assertThat(
            List.of(
                node("m5.large", AUTO_MODE + ": large"),
                pool("nodeClassRef: {group: eks.amazonaws.com}"),
                pool(
                    "requirements: [{key: eks.amazonaws.com/instance-category, operator: In,"
                        + " values: [m]}]"),
                "{kind: StorageClass, metadata: {name: gp3}, provisioner:"
                    + " ebs.csi.eks.amazonaws.com}"))
        .allSatisfy(
            sign ->
                assertThat(storedIn(sign).at(PREFERENCES).findValuesAsText("key"))
                    .containsExactly(AUTO_MODE));
  }

  @Test
  void aClusterWithBothProvisionersGetsBothLabelsInOneTerm() {
    JsonNode terms =
        storedIn(
                node("m5.large", AUTO_MODE + ": large"),
                pool("nodeClassRef: {group: karpenter.k8s.aws}"))
            .at(PREFERENCES);
    assertThat(terms).hasSize(1);
    assertThat(terms.findValuesAsText("key")).containsExactly(AUTO_MODE, KARPENTER);
  }

  @Test
  void nodeGroupsAreLimitedByTheLargeTypesThatTheyHave() {
    assertThat(
            storedIn(node("r5.24xlarge", ""), node("m5.4xlarge", ""))
                .at(PREFERENCES + "/0/preference/matchExpressions"))
        .containsExactly(
            Trees.yaml(
                "{key: node.kubernetes.io/instance-type, operator: NotIn, values: [r5.24xlarge]}"));
    assertThat(storedIn(node("m5.4xlarge", "")).toString()).doesNotContain("node-size", "affinity");
  }
}
