package io.shuffleguard.server;

import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpMethod;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Sends reviews to this very process over HTTPS, for the demo and for warm-up. */
public final class SelfClient implements AutoCloseable {
  private final HttpClient client;

  public SelfClient(Vertx vertx, Setup.Listener listener) {
    // The peer is our own listener, whose certificate names a Service and not this address.
    this.client =
        vertx.createHttpClient(
            new HttpClientOptions()
                .setSsl(true)
                .setTrustAll(true)
                .setVerifyHost(false)
                .setDefaultHost(listener.ownHost())
                .setDefaultPort(listener.port()));
  }

  public CompletableFuture<Buffer> post(String path, Buffer review) {
    return client
        .request(HttpMethod.POST, path)
        .compose(
            request ->
                request
                    .putHeader("Content-Type", "application/json")
                    .send(review)
                    .compose(HttpClientResponse::body))
        .toCompletionStage()
        .toCompletableFuture()
        .orTimeout(10, TimeUnit.SECONDS);
  }

  @Override
  public void close() {
    client.close();
  }
}
