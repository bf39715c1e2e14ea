package io.shuffleguard.testcluster;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.testing.Child;
import io.shuffleguard.testing.Http;
import io.shuffleguard.testing.Pki;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Trees;
import java.net.http.HttpRequest;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;

/** One API server, as one user. */
public final class Kube {
  public final int port;
  public final Path kubeconfig;
  private final Path folder;
  private final Pki pki;
  private final Http http;

  public Kube(Path folder, Pki pki, int port, String token) {
    this.folder = folder;
    this.pki = pki;
    this.port = port;
    http = new Http(pki, token);
    kubeconfig =
        Trees.write(
            folder.resolve("kubeconfig-" + UUID.randomUUID()),
            """
            apiVersion: v1
            kind: Config
            current-context: test
            clusters: [{name: test, cluster: {server: "%s", certificate-authority: "%s"}}]
            users: [{name: test, user: {token: "%s"}}]
            contexts: [{name: test, context: {cluster: test, user: test}}]
            """
                .formatted(url(""), pki.ca(), token));
  }

  public static String path(String namespace, String plural) {
    return "/api/v1/namespaces/" + namespace + "/" + plural;
  }

  public String url(String path) {
    return "https://127.0.0.1:" + port + path;
  }

  public String token(String namespace, String account) {
    return post(
            path(namespace, "serviceaccounts/" + account + "/token"),
            "{\"spec\": {\"expirationSeconds\": 86400}}")
        .ok()
        .at("/status/token")
        .asText();
  }

  public Kube as(String namespace, String account) {
    return new Kube(folder, pki, port, token(namespace, account));
  }

  public Http.Reply get(String path) {
    return http.get(url(path));
  }

  public List<JsonNode> list(String path) {
    return get(path).json().path("items").valueStream().toList();
  }

  public Http.Reply post(String path, Object body) {
    return http.post(url(path), body);
  }

  /** Creates a pod, a ConfigMap or a claim. */
  public Http.Reply create(String namespace, JsonNode object) {
    return create(namespace, object, "");
  }

  /** Sends the object through admission, and stores nothing. */
  public Http.Reply dryRun(String namespace, JsonNode object) {
    return create(namespace, object, "?dryRun=All");
  }

  public Http.Reply patch(String path, String yaml) {
    return send("PATCH", path, "application/merge-patch+json", Trees.yaml(yaml));
  }

  public Http.Reply deleteNow(String path) {
    return send("DELETE", path, "application/json", "{\"gracePeriodSeconds\": 0}");
  }

  public Http.Reply send(String method, String path, String type, Object body) {
    return http.send(method, url(path), type, HttpRequest.BodyPublishers.ofString(body.toString()));
  }

  public Ran kubectl(String input, Object... arguments) {
    return Ran.of(
        Ran.builder(
            Tools.kubectl(),
            "--kubeconfig",
            kubeconfig,
            "--cache-dir",
            folder.resolve("kubectl"),
            List.of(arguments)),
        input);
  }

  /** Runs commands in bash, with kubectl, Helm and Kustomize on the path and set to this server. */
  public Ran shell(String commands) {
    ProcessBuilder builder = Ran.builder("bash", "-eo", "pipefail", "-c", commands);
    Map<String, String> variables = builder.environment();
    variables.put("KUBECONFIG", kubeconfig.toString());
    variables.put("KUBECACHEDIR", folder.resolve("kubectl").toString());
    variables.put("HELM_CACHE_HOME", folder.resolve("helm").toString());
    Stream.of(Tools.kubectl(), Tools.helm(), Tools.kustomize())
        .forEach(
            tool ->
                variables.merge(
                    "PATH", tool.getParent().toString(), (rest, first) -> first + ":" + rest));
    return Ran.of(builder, "");
  }

  /** Every change to a collection from its present state on, one JSON event a line. */
  public Child watch(String namespace, String plural) {
    return new Child(
        Ran.builder(
            Tools.kubectl(),
            "--kubeconfig",
            kubeconfig,
            "get",
            "--raw",
            path(namespace, plural) + "?watch=true"),
        folder.resolve(namespace + "-" + plural + ".json"));
  }

  public Ran apply(Object manifests) {
    return kubectl(manifests.toString(), "apply", "--validate=strict", "-f", "-");
  }

  private Http.Reply create(String namespace, JsonNode object, String query) {
    ObjectNode copy = object.deepCopy();
    copy.withObject("/metadata").put("namespace", namespace);
    return post(
        path(namespace, object.path("kind").asText().toLowerCase(Locale.ROOT) + "s") + query, copy);
  }
}
