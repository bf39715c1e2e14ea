package io.shuffleguard.bench;

import io.quarkus.arc.Arc;
import io.quarkus.runtime.Quarkus;
import io.shuffleguard.cluster.Cluster;
import io.shuffleguard.policy.Mode;
import io.shuffleguard.policy.Policies;
import io.shuffleguard.server.Example;
import io.shuffleguard.server.Server;
import io.shuffleguard.server.ServingCertificate;
import io.shuffleguard.server.Setup;
import io.vertx.ext.web.Router;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;

/**
 * The shipped server, with one more route whose handler drains the body and echoes the uid
 * unparsed.
 */
public final class NoOpServer {
  private NoOpServer() {}

  public static void main(String[] pair) {
    System.setProperty("java.util.logging.manager", "org.jboss.logmanager.LogManager");
    Setup.Listener listener =
        new Setup.Listener(
            InetAddress.getLoopbackAddress(),
            Integer.parseInt(System.getenv("SHUFFLEGUARD_PORT")),
            Integer.parseInt(System.getenv("SHUFFLEGUARD_MANAGEMENT_PORT")),
            Duration.ZERO);
    Server.run(
        new Setup(
            listener,
            ServingCertificate.of(Path.of(pair[0]), Path.of(pair[1])),
            new Policies(Map.of()),
            () -> Cluster.of(Example.state()),
            Mode.DISABLED,
            0),
        () -> {
          Arc.container()
              .instance(Router.class)
              .get()
              .post("/noop/*")
              .handler(
                  exchange ->
                      exchange
                          .request()
                          .resume()
                          .body()
                          .onSuccess(
                              body -> {
                                String head = body.getString(0, 160);
                                int uid = head.indexOf("\"uid\":\"");
                                exchange
                                    .response()
                                    .putHeader("Content-Type", "application/json")
                                    .end(
                                        "{\"apiVersion\":\"admission.k8s.io/v1\",\"kind\":\"AdmissionReview\",\"response\":{"
                                            + head.substring(uid, head.indexOf('"', uid + 7) + 1)
                                            + ",\"allowed\":true}}");
                              }));
          System.out.println("no-op route added");
          Quarkus.waitForExit();
          return 0;
        });
  }
}
