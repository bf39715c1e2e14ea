package io.shuffleguard.spark;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Every key that Spark 3.3 to 4.3 declares in the areas that we judge. A test checks it against the
 * jars.
 */
public final class RealKeys {
  public static final Pattern AREAS =
      Pattern.compile(
          "spark\\.(dynamicAllocation|streaming\\.dynamicAllocation|kubernetes|decommission|storage\\.decommission|shuffle|executor|local|scheduler)\\..*");

  public static final Set<String> ALL = read();

  private RealKeys() {}

  private static Set<String> read() {
    try (InputStream in = requireNonNull(RealKeys.class.getResourceAsStream("/spark-keys.txt"))) {
      return Collections.unmodifiableSet(
          new LinkedHashSet<>(new String(in.readAllBytes(), UTF_8).lines().toList()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
