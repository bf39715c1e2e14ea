package io.shuffleguard.testing;

import static io.shuffleguard.testing.Waiting.await;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BooleanSupplier;

/**
 * A server or a job in the background, with its output in a file. It ends with the test JVM at the
 * latest.
 */
public final class Child implements AutoCloseable {
  private static final Set<Integer> PORTS_GIVEN = new HashSet<>();

  static {
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () ->
                    ProcessHandle.current().descendants().forEach(ProcessHandle::destroyForcibly)));
  }

  private final Process process;
  private final Path log;

  public Child(ProcessBuilder builder, Path log) {
    this.log = Trees.write(log, "");
    try {
      process = builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Below the range that the kernel hands to clients, one of which could otherwise take it first.
   */
  public static synchronized int freePort() {
    while (true) {
      int port = ThreadLocalRandom.current().nextInt(20_000, 32_000);
      try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
        if (PORTS_GIVEN.add(port)) {
          return socket.getLocalPort();
        }
      } catch (IOException taken) {
        PORTS_GIVEN.add(port);
      }
    }
  }

  public Process process() {
    return process;
  }

  public String log() {
    return Trees.text(log);
  }

  /** Waits for something that only a running process can bring about. */
  public void awaitWhileAlive(String what, BooleanSupplier condition) {
    await(
        what + " (see " + log + ")",
        () -> {
          boolean wasAlive = process.isAlive();
          if (condition.getAsBoolean()) {
            return true;
          }
          assertThat(wasAlive)
              .withFailMessage(() -> "the process ended before " + what + ":\n" + log())
              .isTrue();
          return false;
        });
  }

  /** {@code kill -9}. */
  @Override
  public void close() {
    process.descendants().forEach(ProcessHandle::destroyForcibly);
    process.destroyForcibly().onExit().join();
  }
}
