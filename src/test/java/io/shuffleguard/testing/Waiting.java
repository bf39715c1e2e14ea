package io.shuffleguard.testing;

import java.time.Duration;
import java.time.Instant;
import java.util.function.BooleanSupplier;

/** Waits for what another process will do. The limit only ends a test that would hang. */
public final class Waiting {
  private static final Duration LIMIT = Duration.ofMinutes(3);

  private Waiting() {}

  public static void await(String what, BooleanSupplier condition) {
    await(what, LIMIT, condition);
  }

  public static void await(String what, Duration limit, BooleanSupplier condition) {
    Instant deadline = Instant.now().plus(limit);
    while (!condition.getAsBoolean()) {
      if (Instant.now().isAfter(deadline)) {
        throw new AssertionError("gave up waiting for " + what);
      }
      pause(Duration.ofMillis(50));
    }
  }

  public static void pause(Duration time) {
    try {
      Thread.sleep(time.toMillis());
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }
}
