package io.shuffleguard.cli;

import static java.util.Objects.requireNonNullElse;

import java.io.Console;

/** Whether output may be coloured. */
final class Terminal {
  private Terminal() {}

  @SuppressWarnings(
      "SystemConsoleNull") // It is null off a terminal on Java 17; later versions are asked below.
  static boolean wantsColour() {
    Console console = System.console();
    if (console == null
        || !requireNonNullElse(System.getenv("NO_COLOR"), "").isEmpty()
        || "dumb".equals(System.getenv("TERM"))) {
      return false;
    }
    try {
      return (Boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException beforeJava22) {
      return true;
    }
  }

  /** Without Quarkus, the Kubernetes client's log lines would be printed at exit. */
  static void silenceLogs() {
    System.setProperty("logging.initial-configurator.min-level", "1000");
  }
}
