package io.shuffleguard.story;

import static io.shuffleguard.testing.Waiting.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.realcluster.NodeImages;
import io.shuffleguard.realcluster.RealCluster;
import io.shuffleguard.realcluster.RealJob;
import io.shuffleguard.realcluster.RealNode;
import io.shuffleguard.realcluster.SparkOperator;
import io.shuffleguard.testcluster.Kube;
import io.shuffleguard.testcluster.SparkRun;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Recorded;
import io.shuffleguard.testing.TestJob;
import io.shuffleguard.testing.Trees;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The story's namespaces, and what their teams create in them. */
final class Tenants {
  /** Enforcing, with the default policy. */
  static final String TEAM = "analytics";

  /** Enforcing, with the policy of that name, which the chart brings. */
  static final String STRICT = "strict";

  static final String UNGUARDED = "unguarded";

  /** The affinity of every executor that is made here. */
  static final JsonNode PREFERS_LARGE =
      Trees.yaml(
          """
          nodeAffinity:
            preferredDuringSchedulingIgnoredDuringExecution:
              - {weight: 100, preference: {matchExpressions: [{key: kubernetes.io/hostname, operator: In, values: [large-a]}]}}
          """);

  private static final String SPARK = "3.5.10";
  private static final String APPLICATIONS =
      "/apis/sparkoperator.k8s.io/v1beta2/namespaces/" + TEAM + "/sparkapplications/";

  private final Kube kube;

  Tenants(RealCluster cluster) {
    kube = cluster.kube;
    cluster.namespace(TEAM, "enforce", "");
    cluster.namespace(STRICT, "enforce", STRICT);
    cluster.namespace(UNGUARDED, "", "");
    createClaim(STRICT, "input");
    SparkOperator.install(cluster, SPARK);
  }

  /** Applies a SparkApplication, with more YAML merged into its spec. */
  Ran submit(String namespace, String name, TestJob job, String moreSpec) {
    ObjectNode application =
        Trees.yaml(
            """
            apiVersion: sparkoperator.k8s.io/v1beta2
            kind: SparkApplication
            metadata: {namespace: %1$s, name: %2$s}
            spec:
              type: Java
              mode: cluster
              sparkVersion: %3$s
              image: apache/spark:%3$s
              mainClass: job.ThreeShuffles
              mainApplicationFile: %4$s
              sparkConf: %5$s
              driver: {coreRequest: 10m, serviceAccount: spark}
              executor: {coreRequest: 10m, affinity: %6$s}
            """
                .formatted(
                    namespace,
                    name,
                    SPARK,
                    RealJob.JAR,
                    Trees.JSON.valueToTree(job.set("spark.ui.enabled", false).conf()),
                    PREFERS_LARGE));
    try {
      Trees.JSON.readerForUpdating(application.path("spec")).readValue(Trees.yaml(moreSpec));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return kube.apply(application);
  }

  /**
   * Versions 2.4 and 2.5 of the operator put the SparkApplication into the executors' template as
   * an owner, so that it comes before the driver. The version here does not, so this job's own
   * template does it.
   */
  void submitAsFirstOwnerOfItsExecutors(String name) {
    submit(TEAM, name, TestJob.onEbs(), "suspend: true").ok();
    kube.patch(
            APPLICATIONS + name,
            """
            spec:
              suspend: false
              executor:
                template:
                  metadata:
                    ownerReferences: [{apiVersion: sparkoperator.k8s.io/v1beta2, kind: SparkApplication, name: %s, uid: %s}]
                  spec: {containers: [{name: spark-kubernetes-executor}]}
            """
                .formatted(name, kube.get(APPLICATIONS + name).ok().at("/metadata/uid")))
        .ok();
  }

  String state(String application) {
    return kube.get(APPLICATIONS + application).ok().at("/status/applicationState/state").asText();
  }

  /** The messages of the Events that Shuffleguard wrote on a pod about its changes. */
  String changesReportedOn(String pod) {
    return kube.get(
            Kube.path(TEAM, "events?fieldSelector=reason%3DInjected,involvedObject.name%3D" + pod))
        .ok()
        .findValuesAsText("message")
        .toString();
  }

  /** A client-mode executor with its claim. It is scheduled, but has no driver and never starts. */
  void createExecutor(String namespace, int id) {
    ObjectNode pod = Recorded.clientExecutor(id);
    pod.withObject("/spec").set("affinity", PREFERS_LARGE);
    pod.withObject("/spec/containers/0/resources/requests").put("cpu", "10m");
    kube.create(namespace, pod).ok();
    createClaim(namespace, SparkRun.claimOf(pod));
  }

  private void createClaim(String namespace, String name) {
    kube.create(
            namespace,
            Trees.yaml(
                """
                kind: PersistentVolumeClaim
                metadata: {name: %s}
                spec: {storageClassName: gp3, accessModes: [ReadWriteOnce], resources: {requests: {storage: 1Gi}}}
                """
                    .formatted(name)))
        .ok();
  }

  /** Leaves less on the node than a replica asks for. Only replicas may be running on it. */
  void fill(RealNode node) {
    int cores = kube.get(node.path()).ok().at("/status/allocatable/cpu").asInt();
    int replicas =
        Collections.frequency(
            nodesOf("shuffleguard", "app.kubernetes.io/component%3Dwebhook"), node.name);
    kube.create(
            UNGUARDED,
            Trees.yaml(
                """
                kind: Pod
                metadata: {name: %1$s, labels: {filler: 'true'}}
                spec:
                  nodeSelector: {kubernetes.io/hostname: %1$s}
                  containers: [{name: filler, image: '%2$s', resources: {requests: {cpu: %3$dm}}}]
                """
                    .formatted(node.name, NodeImages.PAUSE, 1000 * cores - 500 * replicas - 100)))
        .ok();
  }

  /** The first pod that has the labels and a node. */
  JsonNode awaitScheduled(String namespace, String labelSelector) {
    List<JsonNode> found = new ArrayList<>();
    await("a node for " + labelSelector, () -> found.addAll(scheduled(namespace, labelSelector)));
    return found.get(0);
  }

  List<String> nodesOf(String namespace, String labelSelector) {
    return scheduled(namespace, labelSelector).stream()
        .map(pod -> pod.at("/spec/nodeName").asText())
        .toList();
  }

  private List<JsonNode> scheduled(String namespace, String labelSelector) {
    return kube.list(Kube.path(namespace, "pods?labelSelector=" + labelSelector)).stream()
        .filter(
            pod ->
                pod.path("spec").has("nodeName") && !pod.path("metadata").has("deletionTimestamp"))
        .toList();
  }

  /** Again and again, as a driver may create an executor just before it ends. */
  void deletePods(String namespace) {
    await(
        "the pods of " + namespace + " to go",
        () -> kube.deleteNow(Kube.path(namespace, "pods")).ok().path("items").isEmpty());
  }
}
