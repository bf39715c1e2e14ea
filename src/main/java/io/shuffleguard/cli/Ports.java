package io.shuffleguard.cli;

import io.shuffleguard.document.BadInput;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;

/** Checks a port before Quarkus does, whose complaint would be a stack trace. */
final class Ports {
  private Ports() {}

  /** The port if it can be bound; for 0, any free one. */
  static int free(String flag, InetAddress address, int port) {
    try (ServerSocket socket = new ServerSocket(port, 1, address)) {
      return socket.getLocalPort();
    } catch (IOException | IllegalArgumentException e) {
      throw new BadInput(
          flag,
          0,
          "cannot listen on " + address.getHostAddress() + " port " + port + ": " + e.getMessage());
    }
  }
}
