package io.shuffleguard.cluster.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.kubernetes.client.Config;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerRequest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ApiTest {
  private final Vertx vertx = Vertx.vertx();

  @AfterEach
  void stop() {
    vertx.close();
  }

  private Api servedBy(Handler<HttpServerRequest> server) {
    int port =
        vertx
            .createHttpServer()
            .requestHandler(server)
            .listen(0, "127.0.0.1")
            .toCompletionStage()
            .toCompletableFuture()
            .join()
            .actualPort();
    Config config = Config.empty();
    config.setMasterUrl("http://127.0.0.1:" + port + "/");
    return Api.connect(Kubeconfig.tuned(config));
  }

  @Test
  void aThrottledListWaitsAsItIsToldAndGoesOn() {
    List<Long> calls = new CopyOnWriteArrayList<>();
    List<JsonNode> items = new ArrayList<>();
    try (Api api =
        servedBy(
            request -> {
              calls.add(System.nanoTime());
              request
                  .response()
                  .setStatusCode(calls.size() == 1 ? 429 : 200)
                  .putHeader("Retry-After", "1")
                  .end("{\"items\": [{}]}");
            })) {
      assertThat(api.list(ApiResource.POLICIES, "", items::add).status()).isEqualTo(200);
    }
    assertThat(items).hasSize(1);
    assertThat(Duration.ofNanos(calls.get(1) - calls.get(0))).isGreaterThan(Duration.ofMillis(900));
  }

  @Test
  void aListLeavesItsConnectionWholeForTheNextRequest() {
    AtomicInteger closed = new AtomicInteger();
    try (Api api =
        servedBy(
            request -> {
              request.connection().closeHandler(none -> closed.incrementAndGet());
              var unused = request.response().setChunked(true).write("{\"items\": []}");
              vertx.setTimer(20, timer -> request.response().end("\n"));
            })) {
      for (int i = 0; i < 5; i++) {
        assertThat(api.list(ApiResource.POLICIES, "", item -> {}).status()).isEqualTo(200);
      }
      assertThat(closed).hasValue(0);
    }
  }
}
