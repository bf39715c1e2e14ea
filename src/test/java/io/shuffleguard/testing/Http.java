package io.shuffleguard.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import javax.net.ssl.SSLContext;

/** A blocking client for loopback. */
public final class Http {
  public static final Http PLAIN = new Http(HttpClient.newBuilder(), "");

  /** A status of 0 means that there was no answer. */
  public record Reply(int status, String body, List<String> warnings) {
    public JsonNode json() {
      return Trees.json(body);
    }

    public JsonNode ok() {
      assertThat(status).as(body).isBetween(200, 299);
      return json();
    }
  }

  private final HttpClient client;
  private final String token;

  public Http(Pki pki, String token) {
    this(HttpClient.newBuilder().sslContext(pki.trust()), token);
  }

  public Http(SSLContext tls) {
    this(HttpClient.newBuilder().sslContext(tls), "");
  }

  private Http(HttpClient.Builder builder, String token) {
    this.client = builder.version(HttpClient.Version.HTTP_1_1).build();
    this.token = token;
  }

  public Reply get(String url) {
    return send("GET", url, "application/json", HttpRequest.BodyPublishers.noBody());
  }

  public Reply post(String url, Object body) {
    return send(
        "POST", url, "application/json", HttpRequest.BodyPublishers.ofString(body.toString()));
  }

  public Reply send(String method, String url, String type, HttpRequest.BodyPublisher body) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(url))
            .method(method, body)
            .header("Content-Type", type)
            .timeout(Duration.ofSeconds(60));
    if (!token.isEmpty()) {
      request.header("Authorization", "Bearer " + token);
    }
    try {
      HttpResponse<String> response =
          client.send(request.build(), HttpResponse.BodyHandlers.ofString());
      return new Reply(
          response.statusCode(), response.body(), response.headers().allValues("Warning"));
    } catch (IOException e) {
      return new Reply(0, e.toString(), List.of());
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  /** The sum of a Prometheus metric's samples whose labels hold all the given parts. */
  public static double metric(String exposition, String name, String... labels) {
    return exposition
        .lines()
        .filter(
            line ->
                (line.startsWith(name + "{") || line.startsWith(name + " "))
                    && Arrays.stream(labels).allMatch(line::contains))
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)))
        .sum();
  }
}
