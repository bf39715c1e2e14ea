package io.shuffleguard.testing;

import static io.shuffleguard.testing.Waiting.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.document.Nodes;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** One {@code serve} process, with the JVM flags and variables of the shipped Deployment. */
public final class Replica implements AutoCloseable {
  public static final JsonNode CONTAINER =
      Trees.all(Trees.text(Path.of("deploy/base/deployment.yaml")))
          .get(0)
          .at("/spec/template/spec/containers/0");
  public static final List<String> JVM_FLAGS =
      Nodes.texts(CONTAINER.path("command")).stream()
          .filter(word -> word.startsWith("-") && !word.equals("-jar"))
          .toList();

  public final int port = Child.freePort();
  public final int managementPort = Child.freePort();
  public final Child child;

  /**
   * The words are what follows the JVM flags. Addresses go by variable, so that any main class can
   * take them.
   */
  public Replica(Path folder, Map<String, String> environment, Object... words) {
    ProcessBuilder builder =
        Ran.builder(
            Ran.JAVA,
            JVM_FLAGS,
            Arrays.stream(words)
                .flatMap(word -> word instanceof List<?> many ? many.stream() : Stream.of(word))
                .toList());
    CONTAINER
        .path("env")
        .forEach(
            variable ->
                builder
                    .environment()
                    .put(variable.path("name").asText(), variable.path("value").asText()));
    builder
        .environment()
        .putAll(
            Map.of(
                "SHUFFLEGUARD_BIND",
                "127.0.0.1",
                "SHUFFLEGUARD_PORT",
                "" + port,
                "SHUFFLEGUARD_MANAGEMENT_PORT",
                "" + managementPort));
    builder.environment().putAll(environment);
    child = new Child(builder, folder.resolve("replica-" + port + ".log"));
  }

  public String url(String route) {
    return "https://127.0.0.1:" + port + route;
  }

  public boolean isReady() {
    return management("/q/health/ready").status() == 200;
  }

  public Http.Reply management(String path) {
    return Http.PLAIN.get("http://127.0.0.1:" + managementPort + path);
  }

  public double metric(String name, String... labels) {
    return Http.metric(management("/q/metrics").body(), name, labels);
  }

  public Replica ready() {
    child.awaitWhileAlive("readiness", this::isReady);
    return this;
  }

  /** SIGTERM, and the wait for the drain. */
  public void stop() {
    child.process().destroy();
    await("the replica to exit", () -> !child.process().isAlive());
  }

  @Override
  public void close() {
    child.close();
  }
}
