package io.shuffleguard.testcluster;

import io.shuffleguard.testing.Child;
import io.shuffleguard.testing.Replica;
import io.shuffleguard.testing.Waiting;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * Stands in for a Service: a new connection goes to a ready replica, and an open one stays where it
 * is.
 */
public final class ServiceProxy implements AutoCloseable {
  /** The Deployment's probe period, so that a replica is taken out as late as it would be. */
  private static final Duration PROBE =
      Duration.ofSeconds(Replica.CONTAINER.at("/readinessProbe/periodSeconds").asInt());

  public final List<Replica> replicas = new CopyOnWriteArrayList<>();
  public final int port = Child.freePort();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final ServerSocket listener;
  private volatile List<Replica> endpoints = List.of();

  ServiceProxy() {
    try {
      listener = new ServerSocket(port, 128, InetAddress.getLoopbackAddress());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    threads.execute(this::accept);
    threads.execute(
        () -> {
          while (!listener.isClosed()) {
            endpoints = replicas.stream().filter(Replica::isReady).toList();
            Waiting.pause(PROBE);
          }
        });
  }

  public List<Replica> endpoints() {
    return endpoints;
  }

  private void accept() {
    for (int turn = 0; !listener.isClosed(); turn++) {
      try {
        Socket client = listener.accept();
        List<Replica> ready = endpoints;
        int backend = ready.isEmpty() ? 0 : ready.get(turn % ready.size()).port;
        threads.execute(() -> forward(client, backend));
      } catch (IOException closed) {
        return;
      }
    }
  }

  private void forward(Socket client, int backend) {
    try (client;
        Socket server = new Socket(InetAddress.getLoopbackAddress(), backend)) {
      threads.execute(() -> copy(client, server));
      copy(server, client);
    } catch (IOException noEndpoint) {
      // The client sees its connection closed, as with a Service that has no endpoints.
    }
  }

  private static void copy(Socket from, Socket to) {
    try (to) {
      to.setTcpNoDelay(true);
      from.getInputStream().transferTo(to.getOutputStream());
    } catch (IOException closed) {
      // Either side may hang up.
    }
  }

  @Override
  public void close() throws IOException {
    listener.close();
    threads.shutdown();
  }
}
