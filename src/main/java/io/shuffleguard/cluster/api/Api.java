package io.shuffleguard.cluster.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import io.fabric8.kubernetes.api.model.NamedContext;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.fabric8.kubernetes.client.http.HttpRequest;
import io.shuffleguard.document.BadInput;
import io.shuffleguard.document.Nodes;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Calls the API server with JSON trees. The client's typed models cost memory, and drop fields that
 * they do not know.
 */
public final class Api implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final int PAGE_SIZE = 250;
  private static final int TIMEOUT_SECONDS = 30;

  /** A status of 0 means that there was no answer, and the body's {@code message} says why. */
  public record Reply(int status, JsonNode body) {
    public boolean isOk() {
      return status / 100 == 2;
    }

    public boolean isMissing() {
      return status == 404;
    }

    public String reason() {
      return Nodes.text(body.path("message"), "the API server answered " + status);
    }
  }

  private final KubernetesClient client;

  private Api(KubernetesClient client) {
    this.client = client;
  }

  /** The kubeconfig's settings, or those of the pod's service account. */
  public static Config configure(@Nullable String context) {
    Config config;
    try {
      config = Config.autoConfigure(context);
    } catch (RuntimeException e) {
      // The parser's message would quote the file, which holds credentials.
      throw new BadInput("kubeconfig", 0, "cannot be read; check it with kubectl config view");
    }
    NamedContext current = config.getCurrentContext();
    if (context != null && (current == null || !context.equals(current.getName()))) {
      throw new BadInput("kubeconfig", 0, "has no context named " + context);
    }
    if (current == null && System.getenv("KUBERNETES_SERVICE_HOST") == null) {
      throw new BadInput(
          "kubeconfig",
          0,
          "names no cluster; set KUBECONFIG, or give --cluster-state to work from manifests");
    }
    return tuned(config);
  }

  static Config tuned(Config config) {
    // On 429, 5xx or no answer. The client waits for Retry-After, or else for 4 s in all.
    config.setRequestRetryBackoffLimit(10);
    config.setRequestRetryBackoffInterval(20);
    // The client doubles this five times at most, so a returning API server is found within 7 s.
    config.setWatchReconnectInterval(200);
    config.setUserAgent("shuffleguard");
    return config;
  }

  public static Api connect(Config config) {
    KubernetesClientBuilder builder = new KubernetesClientBuilder().withConfig(config);
    if (config.getRequestRetryBackoffLimit() > 0) {
      builder.withHttpClientBuilderConsumer(
          http -> http.addOrReplaceInterceptor("retry-after", new RetryAfter()));
    }
    return new Api(builder.build());
  }

  /**
   * Has watches read this kind as a plain tree. The client would first read it into its typed
   * model, on the event loop that answers reviews, and setting up a pod's model can block that for
   * seconds.
   */
  public void skipTypedModel(ApiResource resource, String kind) {
    String group = resource.group().isEmpty() ? "" : resource.group() + "/";
    client
        .getKubernetesSerialization()
        .registerKubernetesResource(
            group + resource.version(), kind, GenericKubernetesResource.class);
  }

  KubernetesClient client() {
    return client;
  }

  public CompletableFuture<Reply> get(String path) {
    return send(request(path));
  }

  public CompletableFuture<Reply> post(String path, JsonNode body) {
    return send(request(path).post("application/json", body.toString()));
  }

  public CompletableFuture<Reply> patch(String path, JsonNode operations) {
    return send(request(path).patch("application/json-patch+json", operations.toString()));
  }

  /** Server-side apply, which takes over the fields that another tool had set. */
  public Reply apply(String path, String yaml) {
    return send(request(path + "?fieldManager=shuffleguard&force=true")
            .patch("application/apply-patch+yaml", yaml))
        .join();
  }

  /** Reads a collection a page at a time, and returns the last reply. */
  public Reply list(ApiResource resource, String namespace, Consumer<JsonNode> sink) {
    String next = "";
    Reply page;
    do {
      page =
          get(resource.path(namespace)
                  + "?limit="
                  + PAGE_SIZE
                  + "&labelSelector="
                  + ApiResource.escape(resource.labelSelector())
                  + "&continue="
                  + ApiResource.escape(next))
              .join();
      if (!page.isOk()) {
        return page;
      }
      Nodes.items(page.body().path("items")).forEach(sink);
      next = Nodes.text(page.body().path("metadata").path("continue"), "");
    } while (!next.isEmpty());
    return page;
  }

  static JsonNode tree(Object model) {
    return JSON.valueToTree(model);
  }

  @Override
  public void close() {
    client.close();
  }

  private HttpRequest.Builder request(String path) {
    return client
        .getHttpClient()
        .newHttpRequestBuilder()
        .uri(client.getMasterUrl() + path)
        .timeout(TIMEOUT_SECONDS, TimeUnit.SECONDS);
  }

  private CompletableFuture<Reply> send(HttpRequest.Builder request) {
    return client
        .getHttpClient()
        .sendAsync(request.build(), byte[].class)
        .thenApply(response -> new Reply(response.code(), parse(response.body())))
        .exceptionally(
            failure ->
                new Reply(
                    0,
                    JSON.createObjectNode()
                        .put("message", "no answer from " + client.getMasterUrl())));
  }

  private static JsonNode parse(byte @Nullable [] body) {
    try {
      return body == null ? MissingNode.getInstance() : JSON.readTree(body);
    } catch (IOException e) {
      return MissingNode.getInstance();
    }
  }
}
