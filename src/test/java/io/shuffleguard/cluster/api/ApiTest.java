package io.shuffleguard.cluster.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.kubernetes.client.Config;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class ApiTest {
  @Test
  void aThrottledListWaitsAsItIsToldAndGoesOn() {
    List<Long> calls = new CopyOnWriteArrayList<>();
    Vertx vertx = Vertx.vertx();
    int port =
        vertx
            .createHttpServer()
            .requestHandler(
                request -> {
                  calls.add(System.nanoTime());
                  request
                      .response()
                      .setStatusCode(calls.size() == 1 ? 429 : 200)
                      .putHeader("Retry-After", "1")
                      .end("{\"items\": [{}]}");
                })
            .listen(0, "127.0.0.1")
            .toCompletionStage()
            .toCompletableFuture()
            .join()
            .actualPort();
    Config config = Config.empty();
    config.setMasterUrl("http://127.0.0.1:" + port + "/");
    List<JsonNode> items = new ArrayList<>();
    try (Api api = Api.connect(Api.tuned(config))) {
      assertThat(api.list(ApiResource.POLICIES, "", items::add).status()).isEqualTo(200);
    } finally {
      vertx.close();
    }
    assertThat(items).hasSize(1);
    assertThat(Duration.ofNanos(calls.get(1) - calls.get(0))).isGreaterThan(Duration.ofMillis(900));
  }
}
