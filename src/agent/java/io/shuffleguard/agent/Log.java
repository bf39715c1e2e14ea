package io.shuffleguard.agent;

import java.util.Locale;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The agent's lines in Spark's log. */
public final class Log {
  private static final Logger LOG = LoggerFactory.getLogger("io.shuffleguard.Recovery");
  private static final String PREFIX = "shuffleguard: {}";

  private Log() {}

  public static void info(String line) {
    LOG.info(PREFIX, line);
  }

  /** Shown at the level that many jobs set, where they would miss an info line. */
  public static void warn(String line) {
    LOG.warn(PREFIX, line);
  }

  public static void off(Object reason) {
    warn("recovery is off: " + reason.toString().replaceAll("\\p{Cntrl}+", " "));
  }

  public static String seconds(long millis) {
    return String.format(Locale.ROOT, "%.1f s", millis / 1000.0);
  }
}
