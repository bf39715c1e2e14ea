package io.shuffleguard.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpServer;
import io.fabric8.kubernetes.client.Config;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class ApiTest {
  @Test
  void aThrottledListWaitsAsItIsToldAndGoesOn() throws IOException {
    List<Long> calls = new CopyOnWriteArrayList<>();
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          calls.add(System.nanoTime());
          exchange.getResponseHeaders().add("Retry-After", "1");
          exchange.sendResponseHeaders(calls.size() == 1 ? 429 : 200, 0);
          exchange.getResponseBody().write("{\"items\": [{}]}".getBytes(UTF_8));
          exchange.close();
        });
    server.start();
    Config config = Config.empty();
    config.setMasterUrl("http://127.0.0.1:" + server.getAddress().getPort() + "/");
    List<JsonNode> items = new ArrayList<>();
    try (Api api = Api.connect(Api.tuned(config))) {
      assertThat(api.list(ApiResource.POLICIES, "", items::add).status()).isEqualTo(200);
    } finally {
      server.stop(0);
    }
    assertThat(items).hasSize(1);
    assertThat(Duration.ofNanos(calls.get(1) - calls.get(0))).isGreaterThan(Duration.ofMillis(900));
  }
}
