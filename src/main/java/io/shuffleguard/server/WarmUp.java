package io.shuffleguard.server;

import io.shuffleguard.admission.Admission;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.stream.Stream;

/** Answers example reviews before the first real one, which would otherwise meet a cold JVM. */
final class WarmUp {

  /** A starved or broken warm-up must not keep a replica from serving. */
  private static final Duration MAX_TIME = Duration.ofSeconds(20);

  /** Handshakes need warming too. */
  private static final int REVIEWS_PER_CONNECTION = 100;

  private WarmUp() {}

  /** Returns how many reviews were answered. */
  static int run(Vertx vertx, Setup.Listener listener, String path, int reviews)
      throws InterruptedException {
    List<Buffer> bodies =
        Stream.of(Example.REPAIRED, Example.REFUSED)
            .flatMap(recording -> Example.objects(recording).stream())
            .map(object -> Buffer.buffer(Example.review(object, Example.NAMESPACE).toString()))
            .toList();
    Instant deadline = Instant.now().plus(MAX_TIME);
    int sent = 0;
    while (sent < reviews && Instant.now().isBefore(deadline)) {
      try (SelfClient client = new SelfClient(vertx, listener)) {
        for (int i = 0; i < REVIEWS_PER_CONNECTION && sent < reviews; i++, sent++) {
          Admission.Route route = sent % 2 == 0 ? Admission.Route.MUTATE : Admission.Route.VALIDATE;
          client.post(path + "/" + route, bodies.get(sent / 2 % bodies.size())).get();
        }
      } catch (ExecutionException e) {
        // The listener opens a moment after start-up begins.
        Thread.sleep(20);
      }
    }
    return sent;
  }
}
