package io.shuffleguard.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.shuffleguard.server.Example;
import io.shuffleguard.testing.Recorded;
import io.shuffleguard.testing.Replica;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Collections;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import javax.net.ssl.SSLSocket;

/** Single reviews: the first one after readiness, and one with a large conf. */
final class LatencyBench {
  private LatencyBench() {}

  /** A bare socket: a client library would add more than a review takes. */
  private static final class Connection implements AutoCloseable {
    private final SSLSocket socket;
    private final InputStream in;

    Connection(Rig rig, Replica replica) throws IOException {
      socket =
          (SSLSocket) rig.pki.trust().getSocketFactory().createSocket("127.0.0.1", replica.port);
      socket.setTcpNoDelay(true);
      socket.startHandshake();
      in = new BufferedInputStream(socket.getInputStream());
    }

    double micros(String route, String review, String expected) {
      byte[] request =
          ("POST "
                  + route
                  + " HTTP/1.1\r\nHost: x\r\nContent-Length: "
                  + review.length()
                  + "\r\n\r\n"
                  + review)
              .getBytes(UTF_8);
      try {
        long start = System.nanoTime();
        socket.getOutputStream().write(request);
        StringBuilder head = new StringBuilder();
        while (head.indexOf("\r\n\r\n", Math.max(0, head.length() - 4)) < 0) {
          head.append((char) in.readNBytes(1)[0]);
        }
        int at = head.indexOf("content-length: ") + 16;
        byte[] body = in.readNBytes(Integer.parseInt(head.substring(at, head.indexOf("\r", at))));
        long nanos = System.nanoTime() - start;
        assertThat(new String(body, UTF_8)).contains(expected);
        return nanos / 1000.0;
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    double medianMicros(int times, String route, String review, String expected) {
      return Spread.of(Collections.nCopies(times, review), each -> micros(route, each, expected))
          .median();
    }

    @Override
    public void close() throws IOException {
      socket.close();
    }
  }

  static void run() throws IOException {
    Rig rig = new Rig();
    String executor =
        Example.review(
                Example.objects("/recorded/spark-3.5.10-on-demand.json").get(2), Example.NAMESPACE)
            .toString();
    try (Replica replica = rig.serve();
        Connection connection = new Connection(rig, replica)) {
      // This also warms the client, whose own first request would otherwise be what is measured.
      connection.medianMicros(10_000, "/mutate", executor, "JSONPatch");
      ToDoubleFunction<Integer> time =
          lines -> {
            String padding =
                IntStream.range(0, lines)
                    .mapToObj(i -> "spark.padding.key%07d=%s".formatted(i, "v".repeat(24)))
                    .collect(joining("\n"));
            String review =
                Example.review(Recorded.with(Recorded.safeJob(), padding), Example.NAMESPACE)
                    .toString();
            return connection.medianMicros(15, "/mutate", review, "JSONPatch")
                + connection.medianMicros(15, "/validate", review, "\"allowed\":true");
          };
      System.out.println(
          "  warming up, a 90 KB conf took "
              + Spread.ofRounds(() -> time.applyAsDouble(1_800))
              + " us");
      Spread.ofRounds(() -> time.applyAsDouble(1_800) / time.applyAsDouble(180))
          .atMost(12, "a 90 KB conf against 9 KB");
      Spread.ofRounds(() -> time.applyAsDouble(18_000) / time.applyAsDouble(1_800))
          .atMost(12, "a 900 KB conf against 90 KB");
    }
    Spread.ofRounds(
            () -> {
              try (Replica replica = rig.serve();
                  Connection connection = new Connection(rig, replica)) {
                double first = connection.micros("/mutate", executor, "JSONPatch");
                connection.medianMicros(30_000, "/mutate", executor, "JSONPatch");
                double steady = connection.medianMicros(2_000, "/mutate", executor, "JSONPatch");
                System.out.printf("  first %.0f us, steady %.0f us%n", first, steady);
                return first / steady;
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              }
            })
        .atMost(20, "the first review against the steady median");
  }
}
