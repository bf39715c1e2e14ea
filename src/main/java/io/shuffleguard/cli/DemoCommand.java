package io.shuffleguard.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.zjsonpatch.JsonPatch;
import io.quarkus.arc.Arc;
import io.shuffleguard.cluster.Cluster;
import io.shuffleguard.policy.Mode;
import io.shuffleguard.policy.Policies;
import io.shuffleguard.server.Example;
import io.shuffleguard.server.SelfClient;
import io.shuffleguard.server.Server;
import io.shuffleguard.server.ServingCertificate;
import io.shuffleguard.server.Setup;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
    name = "demo",
    description =
        "Start the webhook, send it two recorded Spark submissions, and show its answers.")
final class DemoCommand implements Runnable {
  private static final ObjectMapper JSON = new ObjectMapper();

  @Spec private CommandSpec spec;

  @Override
  public void run() {
    System.setProperty("quarkus.log.level", "WARN");
    InetAddress loopback = InetAddress.getLoopbackAddress();
    Setup.Listener listener =
        new Setup.Listener(
            loopback,
            Ports.free("demo", loopback, 0),
            Ports.free("demo", loopback, 0),
            Duration.ZERO);
    Policies policies = new Policies(Map.of());
    Server.run(
        new Setup(
            listener,
            ServingCertificate.throwaway(),
            policies,
            () -> Cluster.of(Example.state()),
            Mode.DISABLED,
            1),
        () -> {
          DemoScreen screen = new DemoScreen(spec.commandLine().getOut());
          try (SelfClient client =
              new SelfClient(Arc.requireContainer().instance(Vertx.class).get(), listener)) {
            screen.intro(Example.NAMESPACE);
            screen.job("1. Spark 4.3.0 with the usual recipe for reusing an EBS claim at /data1");
            submit(client, Example.REPAIRED, screen);
            screen.job("2. Spark 3.5.10 with dynamic allocation up to 500 executors on EBS");
            submit(client, Example.REFUSED, screen);
            screen.outro();
            return 0;
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        });
  }

  /**
   * Does what the API server would: mutate, apply the patch, validate. One executor stands for all.
   */
  private static void submit(SelfClient client, String recording, DemoScreen screen)
      throws IOException {
    for (ObjectNode sent : Example.objects(recording).subList(0, 3)) {
      JsonNode patch = post(client, "/mutate", sent).path("patch");
      JsonNode stored =
          patch.isMissingNode() ? sent : JsonPatch.apply(JSON.readTree(patch.binaryValue()), sent);
      JsonNode answer = post(client, "/validate", stored);
      screen.object(sent, stored, answer);
      if (!answer.path("allowed").asBoolean()) {
        return;
      }
    }
  }

  private static JsonNode post(SelfClient client, String route, JsonNode object)
      throws IOException {
    return JSON.readTree(
            client
                .post(route, Buffer.buffer(Example.review(object, Example.NAMESPACE).toString()))
                .join()
                .getBytes())
        .path("response");
  }
}
