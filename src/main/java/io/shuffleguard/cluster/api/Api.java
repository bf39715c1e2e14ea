package io.shuffleguard.cluster.api;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.fabric8.kubernetes.client.http.HttpRequest;
import io.shuffleguard.document.Nodes;
import java.io.IOException;
import java.time.Duration;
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
  private static final Duration TIMEOUT = Duration.ofSeconds(30);

  /** The API server answers a watch at once. A longer wait means that the connection is dead. */
  private static final Duration WATCH_LEEWAY = Duration.ofSeconds(5);

  private interface BodyReader {
    JsonNode read(JsonParser body) throws IOException;
  }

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

  public static Api connect(Config config) {
    KubernetesClientBuilder builder = new KubernetesClientBuilder().withConfig(config);
    if (config.getRequestRetryBackoffLimit() > 0) {
      builder.withHttpClientBuilderConsumer(
          http -> http.addOrReplaceInterceptor("retry-after", new RetryAfter()));
    }
    return new Api(builder.build());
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

  /**
   * Hands over a collection's objects one at a time, since a page of large pods would not fit the
   * heap. Returns the last page's reply, whose body has the list's metadata and no items.
   */
  public Reply list(ApiResource resource, String namespace, Consumer<JsonNode> sink) {
    String next = "";
    Reply page;
    do {
      String query = "&limit=" + PAGE_SIZE + "&continue=" + ApiResource.escape(next);
      page =
          stream(
              resource.selecting(namespace) + query,
              TIMEOUT,
              TIMEOUT,
              body -> readPage(body, sink));
      next = Nodes.text(page.body().path("metadata").path("continue"), "");
    } while (page.isOk() && !next.isEmpty());
    return page;
  }

  /** The same with one call, however many objects there are. */
  public Reply listAtOnce(ApiResource resource, String namespace, Consumer<JsonNode> sink) {
    return stream(resource.selecting(namespace), TIMEOUT, TIMEOUT, body -> readPage(body, sink));
  }

  /** For an answer that is not JSON, such as a pod's log. The reply's body is its text. */
  public Reply getText(String path) {
    return client
        .getHttpClient()
        .sendAsync(request(path).build(), String.class)
        .thenApply(
            response ->
                new Reply(response.code(), new TextNode(requireNonNullElse(response.body(), ""))))
        .exceptionally(failure -> noAnswer())
        .join();
  }

  /**
   * Hands over each event after a resource version, until the API server ends the watch on time.
   */
  Reply watch(ApiResource resource, String version, Duration time, Consumer<JsonNode> sink) {
    String query =
        "&watch=true&allowWatchBookmarks=true&resourceVersion="
            + ApiResource.escape(version)
            + "&timeoutSeconds="
            + time.toSeconds();
    return stream(
        resource.selecting("") + query,
        WATCH_LEEWAY,
        time.plus(WATCH_LEEWAY),
        body -> {
          while (body.nextToken() != null) {
            sink.accept(JSON.readTree(body));
          }
          return MissingNode.getInstance();
        });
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
        .timeout(TIMEOUT.toSeconds(), TimeUnit.SECONDS);
  }

  private Reply stream(String path, Duration untilHeaders, Duration untilMore, BodyReader reader) {
    HttpRequest request = request(path).timeout(untilHeaders.toSeconds(), TimeUnit.SECONDS).build();
    try (ResponseStream body = new ResponseStream(client.getHttpClient(), request, untilMore)) {
      if (body.status() != 200) {
        return new Reply(body.status(), parse(body.readAllBytes()));
      }
      try (JsonParser parser = JSON.createParser(body)) {
        return new Reply(200, reader.read(parser));
      }
    } catch (IOException e) {
      return noAnswer();
    }
  }

  private static JsonNode readPage(JsonParser body, Consumer<JsonNode> sink) throws IOException {
    ObjectNode rest = JSON.createObjectNode();
    if (body.nextToken() != JsonToken.START_OBJECT) {
      throw new IOException("the answer is no list");
    }
    for (String field = body.nextFieldName(); field != null; field = body.nextFieldName()) {
      if (body.nextToken() == JsonToken.START_ARRAY && field.equals("items")) {
        while (body.nextToken() != JsonToken.END_ARRAY) {
          sink.accept(JSON.readTree(body));
        }
      } else {
        rest.set(field, JSON.readTree(body));
      }
    }
    // Stopping short of the end would close the connection, which the next request may already
    // have.
    if (body.nextToken() != null) {
      throw new IOException("the answer goes on after its list");
    }
    return rest;
  }

  private CompletableFuture<Reply> send(HttpRequest.Builder request) {
    return client
        .getHttpClient()
        .sendAsync(request.build(), byte[].class)
        .thenApply(response -> new Reply(response.code(), parse(response.body())))
        .exceptionally(failure -> noAnswer());
  }

  private Reply noAnswer() {
    return new Reply(
        0, JSON.createObjectNode().put("message", "no answer from " + client.getMasterUrl()));
  }

  private static JsonNode parse(byte @Nullable [] body) {
    try {
      return body == null ? MissingNode.getInstance() : JSON.readTree(body);
    } catch (IOException e) {
      return MissingNode.getInstance();
    }
  }
}
