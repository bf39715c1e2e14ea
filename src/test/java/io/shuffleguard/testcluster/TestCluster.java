package io.shuffleguard.testcluster;

import static io.shuffleguard.testing.Waiting.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.document.Nodes;
import io.shuffleguard.server.example.Reviews;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.storage.Namespace;
import io.shuffleguard.testing.Child;
import io.shuffleguard.testing.Http;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Recorded;
import io.shuffleguard.testing.Replica;
import io.shuffleguard.testing.Trees;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/**
 * The control plane, a kubelet, and Shuffleguard as {@code deploy/} installs it, under its own
 * role.
 */
public final class TestCluster implements AutoCloseable {
  /** An account of every namespace that may do all that a driver does, except list claims. */
  public static final String NO_LIST_ACCOUNT = "spark-no-list";

  private static TestCluster shared;

  public final Path folder;
  public final ControlPlane controlPlane;
  public final Kube kube;
  public final Kubelet kubelet;
  public final ServiceProxy service = new ServiceProxy();
  private final AtomicInteger names = new AtomicInteger();
  private List<String> arguments;
  private List<String> whenScaling = List.of();

  public TestCluster() {
    folder = Path.of("target/cluster", Instant.now().toString().replace(':', '-')).toAbsolutePath();
    controlPlane = new ControlPlane(folder);
    kube = controlPlane.startApiServer(Child.freePort());
    kubelet = new Kubelet(kube, controlPlane.pki.ca(), folder.resolve("kubelet"));
    kube.apply(Trees.text(Path.of("src/test/resources/cluster.yaml"))).ok();
    kube.kubectl("", "wait", "--for=condition=Established", "crd", "--all").ok();
    mountCertificate(controlPlane.pki.issue());
    install("opt-in");
  }

  /** One cluster for all tests, with two ready replicas. {@link Child} ends it with the JVM. */
  public static synchronized TestCluster shared() {
    if (shared == null) {
      shared = new TestCluster();
      // A whole warm-up costs as much as a handful of Spark jobs.
      shared.whenScaling = List.of("--warm-up=200");
    }
    shared.scaleTo(2);
    return shared;
  }

  public static List<JsonNode> render(String overlay) {
    return Trees.all(Ran.command(Tools.kustomize(), "build", "deploy/" + overlay).ok());
  }

  public static JsonNode list(List<JsonNode> objects) {
    return Trees.yaml("{apiVersion: v1, kind: List}").set("items", Trees.JSON.valueToTree(objects));
  }

  /**
   * Applies the shipped manifests, changing only where the webhooks are and which CA signs them.
   */
  public void install(String overlay) {
    install(render(overlay));
  }

  /** The first half of an install that keeps enforcing namespaces from waiting for the pods. */
  public void installWithoutWebhooks(String overlay) {
    install(render(overlay).stream().filter(object -> !object.has("webhooks")).toList());
  }

  private void install(List<JsonNode> objects) {
    for (JsonNode object : objects) {
      object
          .path("webhooks")
          .forEach(
              webhook ->
                  ((ObjectNode) webhook)
                      .set(
                          "clientConfig",
                          clientConfig(
                              service.port, webhook.at("/clientConfig/service/path").asText())));
      if (object.path("kind").asText().equals("Deployment")) {
        arguments = Nodes.texts(object.at("/spec/template/spec/containers/0/args"));
      }
    }
    kube.apply(list(objects)).ok();
    kube.kubectl("", "wait", "--for=condition=Established", "crd", "--all").ok();
  }

  public JsonNode clientConfig(int port, String path) {
    return Trees.JSON
        .createObjectNode()
        .put("url", "https://127.0.0.1:" + port + path)
        .put(
            "caBundle",
            Base64.getEncoder().encodeToString(Trees.text(controlPlane.pki.ca()).getBytes(UTF_8)));
  }

  /** Swaps the Secret's files as the kubelet does: by one rename of the {@code ..data} link. */
  public void mountCertificate(Path pair) {
    try {
      Path mount = Files.createDirectories(folder.resolve("tls"));
      Files.move(
          Files.createSymbolicLink(mount.resolve("..data_tmp"), pair),
          mount.resolve("..data"),
          StandardCopyOption.ATOMIC_MOVE);
      for (String name : List.of("tls.crt", "tls.key")) {
        if (!Files.isSymbolicLink(mount.resolve(name))) {
          Files.createSymbolicLink(mount.resolve(name), Path.of("..data", name));
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Starts a replica with the Deployment's arguments and service account. It is not ready yet. */
  public Replica addReplica() {
    return addReplica(List.of());
  }

  private Replica addReplica(List<String> moreArguments) {
    Replica replica = startReplica(kube.as("shuffleguard", "shuffleguard"), moreArguments);
    service.replicas.add(replica);
    return replica;
  }

  /** A replica outside the Service, which reaches the API server through the relay. */
  public Replica replicaBehind(Relay relay) {
    Kube relayed =
        new Kube(
            folder, controlPlane.pki, relay.port(), kube.token("shuffleguard", "shuffleguard"));
    return startReplica(relayed, whenScaling).ready();
  }

  private Replica startReplica(Kube apiServer, List<String> moreArguments) {
    return new Replica(
        folder,
        Map.of("KUBECONFIG", apiServer.kubeconfig.toString()),
        "-jar",
        Ran.JAR,
        arguments.stream().map(word -> word.replace("=/tls", "=" + folder + "/tls")).toList(),
        moreArguments);
  }

  public void scaleTo(int count) {
    service.replicas.removeIf(replica -> !replica.child.process().isAlive());
    while (service.replicas.size() < count) {
      addReplica(whenScaling).ready();
    }
    await("the Service to follow readiness", () -> service.endpoints().equals(service.replicas));
  }

  public void killReplicas() {
    service.replicas.forEach(Replica::close);
  }

  /**
   * A new namespace with a {@code spark} account that may run jobs. An empty mode or policy sets no
   * label.
   */
  public String namespace(String mode, String policySpec) {
    return namespace(
        (mode.isEmpty() ? "unlabelled" : mode) + "-" + names.incrementAndGet(), mode, policySpec);
  }

  public String namespace(String name, String mode, String policySpec) {
    ObjectNode namespace = Trees.yaml("metadata: {labels: {}, name: " + name + "}");
    if (!mode.isEmpty()) {
      namespace.withObject("/metadata/labels").put(Namespace.MODE_LABEL, mode);
    }
    if (!policySpec.isEmpty()) {
      policy(name, policySpec);
      namespace.withObject("/metadata/labels").put(Namespace.POLICY_LABEL, name);
    }
    kube.post("/api/v1/namespaces", namespace).ok();
    for (String account : List.of("default", "spark", NO_LIST_ACCOUNT)) {
      kube.post(Kube.path(name, "serviceaccounts"), Trees.yaml("metadata: {name: " + account + "}"))
          .ok();
    }
    Map.of("spark", "spark-driver", NO_LIST_ACCOUNT, "spark-driver-no-list")
        .forEach(
            (account, role) ->
                kube.post(
                        "/apis/rbac.authorization.k8s.io/v1/namespaces/" + name + "/rolebindings",
                        Trees.yaml(
                            "{metadata: {name: %s}, roleRef: {kind: ClusterRole, name: %s}, subjects: [{kind: ServiceAccount, name: %s}]}"
                                .formatted(account, role, account)))
                    .ok());
    return name;
  }

  /** Applies a policy, and returns its Ready condition once a replica has written it. */
  public JsonNode policy(String name, String spec) {
    kube.apply(policyManifest(name, spec)).ok();
    Supplier<JsonNode> stored =
        () -> kube.get("/apis/shuffleguard.io/v1alpha1/shufflepolicies/" + name).ok();
    await(
        "the status of policy " + name,
        () ->
            stored
                .get()
                .at("/status/conditions/0/observedGeneration")
                .equals(stored.get().at("/metadata/generation")));
    return stored.get().at("/status/conditions/0");
  }

  public static JsonNode policyManifest(String name, String spec) {
    return Trees.yaml(
        "{apiVersion: shuffleguard.io/v1alpha1, kind: ShufflePolicy, metadata: {name: "
            + name
            + "}, spec: {"
            + spec
            + "}}");
  }

  /** Asks one replica directly, past the Service. */
  public JsonNode validate(Replica replica, JsonNode object, String namespace) {
    return new Http(controlPlane.pki, "")
        .post(replica.url("/validate"), Reviews.ofCreating(object, namespace))
        .ok()
        .path("response");
  }

  /** A recorded job that runs as the namespace's {@code spark} account. */
  public static ObjectNode asSpark(ObjectNode configMap, String... moreLines) {
    return Recorded.with(Recorded.with(configMap, SparkKey.SERVICE_ACCOUNT + "=spark"), moreLines);
  }

  /** Returns when the API server has collected its garbage. */
  public void collectGarbage() {
    assertThat(kube.get("/debug/pprof/heap?gc=1").status()).isEqualTo(200);
  }

  @Override
  public void close() throws IOException {
    kubelet.close();
    killReplicas();
    service.close();
    controlPlane.close();
  }
}
