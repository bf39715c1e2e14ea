package io.shuffleguard.document;

import static java.util.Objects.requireNonNullElse;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Kubernetes quantities, such as {@code 20Gi} and {@code 500m}. */
public final class Quantities {
  public static final long GIB = 1L << 30;

  private static final Pattern QUANTITY =
      Pattern.compile(
          "\\+?([0-9]{1,30}(?:\\.[0-9]{0,30})?|\\.[0-9]{1,30})([KMGTPE]i|[numkMGTPE]|[eE][+-]?[0-9]{1,2})?");
  private static final BigDecimal MAX = BigDecimal.valueOf(Long.MAX_VALUE);

  private Quantities() {}

  /**
   * In whole units, rounded up as Kubernetes does; empty if the text is no quantity, or negative.
   */
  public static Optional<Long> units(String text) {
    return parse(text).map(Quantities::ceiling);
  }

  public static Optional<Long> thousandths(String text) {
    return parse(text).map(amount -> ceiling(amount.movePointRight(3)));
  }

  /** The shortest exact form in binary units. */
  public static String ofBytes(long bytes) {
    if (bytes % GIB == 0) {
      return bytes / GIB + "Gi";
    }
    return bytes % (1 << 20) == 0 ? (bytes >> 20) + "Mi" : Long.toString(bytes);
  }

  private static Optional<BigDecimal> parse(String text) {
    Matcher match = QUANTITY.matcher(text);
    if (!match.matches()) {
      return Optional.empty();
    }
    BigDecimal number = new BigDecimal(match.group(1));
    String suffix = requireNonNullElse(match.group(2), " ");
    if (suffix.endsWith("i")) {
      return Optional.of(
          number.multiply(BigDecimal.valueOf(1024).pow(" KMGTPE".indexOf(suffix.charAt(0)))));
    }
    int exponent =
        suffix.length() > 1
            ? Integer.parseInt(suffix.substring(1))
            : 3 * ("num kMGTPE".indexOf(suffix) - 3);
    return Optional.of(number.scaleByPowerOfTen(exponent));
  }

  private static long ceiling(BigDecimal amount) {
    return amount.min(MAX).setScale(0, RoundingMode.CEILING).longValue();
  }
}
