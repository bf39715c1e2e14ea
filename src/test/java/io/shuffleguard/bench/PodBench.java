package io.shuffleguard.bench;

import static io.shuffleguard.testing.Waiting.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.server.Example;
import io.shuffleguard.testcluster.Kube;
import io.shuffleguard.testcluster.TestCluster;
import io.shuffleguard.testing.Http;
import io.shuffleguard.testing.Recorded;
import io.shuffleguard.testing.Replica;
import io.shuffleguard.testing.Trees;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * Executors created through a real API server, in namespaces that differ only in who reviews them.
 */
final class PodBench {
  private static final String GRACE_IN_CEL =
      """
      apiVersion: admissionregistration.k8s.io/v1
      kind: MutatingAdmissionPolicy
      metadata: {name: grace}
      spec:
        reinvocationPolicy: IfNeeded
        matchConstraints:
          namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: %s}}
          resourceRules: [{apiGroups: [""], apiVersions: [v1], operations: [CREATE], resources: [pods]}]
        matchConditions: [{name: short, expression: object.spec.terminationGracePeriodSeconds == 30}]
        mutations: [{patchType: JSONPatch, jsonPatch: {expression: '[JSONPatch{op: "add", path: "/spec/terminationGracePeriodSeconds", value: 115}]'}}]
      ---
      {apiVersion: admissionregistration.k8s.io/v1, kind: MutatingAdmissionPolicyBinding, metadata: {name: grace}, spec: {policyName: grace}}
      """;

  private PodBench() {}

  static void run() throws IOException {
    try (TestCluster cluster = new TestCluster()) {
      Rig rig = new Rig(cluster.controlPlane.pki);
      List<String> namespaces =
          Stream.of("enforce", "", "", "").map(mode -> cluster.namespace(mode, "")).toList();
      try (Replica ours = cluster.addReplica().ready();
          Replica noOp = rig.noOp()) {
        // The stand-in Service would add a hop to one contender only.
        cluster
            .kube
            .kubectl(
                "",
                "delete",
                "mutatingwebhookconfiguration,validatingwebhookconfiguration",
                "shuffleguard")
            .ok();
        point(cluster, namespaces.get(0), ours, "");
        point(cluster, namespaces.get(1), noOp, "/noop");
        cluster.kube.apply(GRACE_IN_CEL.formatted(namespaces.get(3))).ok();
        await(
            "the CEL policy",
            () ->
                cluster
                    .kube
                    .dryRun(namespaces.get(3), Recorded.executor())
                    .body()
                    .contains("Seconds\":115"));
        // Too few pods can be created in the time to compile either server's code.
        cluster
            .kube
            .post(
                "/api/v1/namespaces",
                Trees.yaml("metadata: {name: analytics, labels: {shuffleguard.io/mode: enforce}}"))
            .ok();
        cluster
            .kube
            .kubectl(
                "",
                "create",
                "rolebinding",
                "spark",
                "-n",
                Example.NAMESPACE,
                "--clusterrole=spark-driver",
                "--serviceaccount=analytics:spark")
            .ok();
        cluster.policy("default", Mix.POLICY);
        rig.load("warm-up", ours).run(20, 8, 0);
        rig.load("warm-up", noOp.url(""), "/noop", noOp.child, false).run(10, 8, 0);
        List<List<Load.Round>> rounds =
            Load.compare(
                10,
                4,
                creating(cluster, rig, "Shuffleguard", namespaces.get(0), "instance-size"),
                creating(cluster, rig, "a webhook that does nothing", namespaces.get(1), "exec"),
                creating(cluster, rig, "no webhook", namespaces.get(2), "exec"),
                creating(cluster, rig, "a CEL policy", namespaces.get(3), "Seconds\":115"));
        assertThat(
                Http.metric(
                    cluster.kube.get("/metrics").body(),
                    "apiserver_admission_webhook_fail_open_count"))
            .isZero();
        Load.ratio(rounds.get(0), rounds.get(1), Load.Round::rate)
            .atLeast(0.9, "pod creation against a webhook that does nothing");
      }
    }
  }

  /** Installs the shipped pod webhooks for one namespace and one server. */
  private static void point(TestCluster cluster, String namespace, Replica server, String prefix) {
    for (JsonNode shipped : TestCluster.render("opt-in")) {
      if (shipped.has("webhooks")) {
        ObjectNode webhook =
            (ObjectNode)
                shipped
                    .path("webhooks")
                    .valueStream()
                    .filter(each -> each.path("name").asText().contains("-pods."))
                    .findFirst()
                    .orElseThrow();
        webhook.set(
            "clientConfig",
            cluster.clientConfig(
                server.port, prefix + webhook.at("/clientConfig/service/path").asText()));
        webhook.set(
            "namespaceSelector",
            Trees.yaml("matchLabels: {kubernetes.io/metadata.name: " + namespace + "}"));
        ((ObjectNode) shipped).putArray("webhooks").add(webhook);
        shipped.withObject("/metadata").put("name", namespace);
        cluster.kube.apply(shipped).ok();
      }
    }
  }

  private static Load creating(
      TestCluster cluster, Rig rig, String name, String namespace, String expected) {
    ObjectNode pod = Recorded.executor();
    pod.withObject("/metadata").put("generateName", "exec-" + Mix.SERIAL).remove("name");
    Path file =
        Trees.write(
            rig.folder.resolve(namespace),
            Kube.path(namespace, "pods") + "\n" + pod + "\n" + expected + "\n");
    return new Load(
        name,
        cluster.kube.url(""),
        file,
        cluster.controlPlane.apiServer(cluster.kube.port),
        cluster.kube.token(namespace, "spark"));
  }
}
