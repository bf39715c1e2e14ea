package io.shuffleguard.eventlog;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

/**
 * Picks values out of a line by their {@link Key}s. After anything unexpected, {@link #hasFailed}
 * is true and the values mean nothing.
 */
final class Scan {
  private static final int MAX_DIGITS = 15;

  private final byte[] bytes;
  private final int start;
  private final int end;
  private int at;
  private boolean hasFailed;

  Scan(byte[] bytes, int start, int end) {
    this.bytes = bytes;
    this.start = start;
    this.end = end;
    at = start;
  }

  boolean hasFailed() {
    return hasFailed;
  }

  /** Goes to the key's value, and returns whether there is one. */
  boolean passes(Key key) {
    int found = key.find(bytes, start, at, end);
    if (found < 0) {
      hasFailed |= !key.isOptional();
      return false;
    }
    at = found;
    return true;
  }

  long number() {
    int first = at;
    long value = 0;
    while (at < end && bytes[at] >= '0' && bytes[at] <= '9') {
      value = 10 * value + (bytes[at++] - '0');
    }
    hasFailed |=
        at == first
            || at - first > MAX_DIGITS
            || at == end
            || (bytes[at] != ',' && bytes[at] != '}');
    return value;
  }

  /** The rest of a string that has only printable ASCII, and no escape. */
  String text() {
    int first = at;
    while (at < end && bytes[at] >= ' ' && bytes[at] != '"' && bytes[at] != '\\') {
      at++;
    }
    hasFailed |= at == first || at == end || bytes[at] != '"';
    return new String(bytes, first, at - first, ISO_8859_1);
  }
}
