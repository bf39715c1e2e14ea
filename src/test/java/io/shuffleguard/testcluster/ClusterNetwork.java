package io.shuffleguard.testcluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.document.Nodes;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/**
 * The API server's way to Services, through the egress proxy that managed control planes use too.
 * So the manifests need no change. A new connection goes to a ready pod.
 */
final class ClusterNetwork implements AutoCloseable {
  /** Services whose server is no pod, by name. */
  final Map<String, InetSocketAddress> outside = new ConcurrentHashMap<>();

  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final AtomicInteger turn = new AtomicInteger();
  private final ServerSocketChannel listener =
      ServerSocketChannel.open(StandardProtocolFamily.UNIX);

  /** Not under target, because a socket's path must be short. */
  private final Path socket = Files.createTempDirectory("egress").resolve("socket");

  ClusterNetwork() throws IOException {
    listener.bind(UnixDomainSocketAddress.of(socket));
  }

  String configuration() {
    return """
    apiVersion: apiserver.k8s.io/v1beta1
    kind: EgressSelectorConfiguration
    egressSelections:
      - {name: cluster, connection: {proxyProtocol: HTTPConnect, transport: {uds: {udsName: "%s"}}}}
    """
        .formatted(socket);
  }

  void start(Kube kube) {
    threads.execute(
        () -> {
          try {
            while (true) {
              SocketChannel client = listener.accept();
              threads.execute(() -> tunnel(client, kube));
            }
          } catch (IOException closed) {
            threads.shutdown();
          }
        });
  }

  private void tunnel(SocketChannel client, Kube kube) {
    try (client) {
      ByteBuffer request = ByteBuffer.allocate(1024);
      client.read(request);
      String ip = new String(request.array(), UTF_8).replaceAll("(?s)CONNECT ([^:]*):.*", "$1");
      List<InetSocketAddress> ready =
          kube.list("/api/v1/services?fieldSelector=spec.clusterIP%3D" + ip).stream()
              .flatMap(service -> endpoints(service, kube))
              .toList();
      if (!ready.isEmpty()) {
        try (SocketChannel server =
            SocketChannel.open(ready.get(turn.incrementAndGet() % ready.size()))) {
          client.write(UTF_8.encode("HTTP/1.1 200 OK\r\n\r\n"));
          threads.execute(() -> copy(client, server));
          copy(server, client);
        }
      }
    } catch (IOException noEndpoint) {
      // The API server sees its connection closed.
    }
  }

  private Stream<InetSocketAddress> endpoints(JsonNode service, Kube kube) {
    InetSocketAddress fixed = outside.get(service.at("/metadata/name").asText());
    if (fixed != null) {
      return Stream.of(fixed);
    }
    Map<String, String> selector = Nodes.textMap(service.at("/spec/selector"));
    return kube.list(Kube.path(service.at("/metadata/namespace").asText(), "pods")).stream()
        .filter(
            pod ->
                Kubelet.isReady(pod)
                    && Nodes.textMap(pod.at("/metadata/labels"))
                        .entrySet()
                        .containsAll(selector.entrySet()))
        .map(
            pod ->
                new InetSocketAddress(
                    pod.at("/status/podIP").asText(),
                    Kubelet.port(pod, service.at("/spec/ports/0/targetPort"))));
  }

  private static void copy(SocketChannel from, SocketChannel to) {
    try (to) {
      for (ByteBuffer buffer = ByteBuffer.allocate(1 << 16);
          from.read(buffer) >= 0;
          buffer.clear()) {
        to.write(buffer.flip());
      }
    } catch (IOException closed) {
      // Either side may hang up.
    }
  }

  @Override
  public void close() throws IOException {
    listener.close();
    Files.delete(socket);
    Files.delete(socket.getParent());
  }
}
