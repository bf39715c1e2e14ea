package io.shuffleguard.testcluster;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * A TCP relay to an API server that can lose its connections without closing them, as a load
 * balancer can.
 */
public final class Relay implements AutoCloseable {
  private final ServerSocket listener = new ServerSocket(0, 1024, InetAddress.getLoopbackAddress());
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
  private final Set<Socket> lost = ConcurrentHashMap.newKeySet();
  private volatile boolean losesNewOnes;

  public Relay(int target) throws IOException {
    threads.execute(() -> accept(target));
  }

  public int port() {
    return listener.getLocalPort();
  }

  /** From now on, nothing passes on the connections that are open. New ones work. */
  public void loseOpenConnections() {
    lost.addAll(sockets);
  }

  /** New connections are accepted too, and nothing passes on them either. */
  public void fallSilent() {
    losesNewOnes = true;
    loseOpenConnections();
  }

  private void accept(int target) {
    try {
      while (!listener.isClosed()) {
        Socket client = listener.accept();
        Socket server = new Socket(InetAddress.getLoopbackAddress(), target);
        sockets.addAll(List.of(client, server));
        if (!losesNewOnes) {
          threads.execute(() -> copy(client, server));
          threads.execute(() -> copy(server, client));
        }
      }
    } catch (IOException closed) {
      // The test is over.
    }
  }

  private void copy(Socket from, Socket to) {
    byte[] buffer = new byte[16_384];
    try {
      to.setTcpNoDelay(true);
      for (int count = from.getInputStream().read(buffer);
          !lost.contains(from);
          count = from.getInputStream().read(buffer)) {
        if (count < 0) {
          to.close();
          return;
        }
        to.getOutputStream().write(buffer, 0, count);
      }
    } catch (IOException closed) {
      // Either side may hang up.
    }
  }

  @Override
  public void close() throws IOException {
    listener.close();
    for (Socket socket : sockets) {
      socket.close();
    }
    threads.shutdown();
  }
}
