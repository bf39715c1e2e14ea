package io.shuffleguard.eventlog;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;

/**
 * The exact bytes that Spark writes before a value. A key with its quotes and its colon cannot
 * stand inside a string, where quotes are escaped.
 */
final class Key {
  /** Where the key stands, seen from the end of the value that was read before it. */
  enum Place {
    NEXT,
    NEXT_OR_NOWHERE,
    AHEAD,
    BEHIND,
    LAST_IN_LINE
  }

  private final Place place;
  private final byte[] bytes;

  /** How far the search may go on after a miss, by Horspool's algorithm. */
  private final int[] shifts = new int[256];

  private final int probe;

  Key(Place place, String text) {
    this.place = place;
    bytes = text.getBytes(UTF_8);
    boolean isBackwards = place == Place.BEHIND || place == Place.LAST_IN_LINE;
    int step = isBackwards ? -1 : 1;
    probe = isBackwards ? 0 : bytes.length - 1;
    Arrays.fill(shifts, step * bytes.length);
    for (int distance = bytes.length - 1; distance > 0; distance--) {
      shifts[bytes[probe - step * distance]] = step * distance;
    }
  }

  boolean isOptional() {
    return place == Place.NEXT_OR_NOWHERE;
  }

  /** The offset just after the key, or -1 if it is not in its place. */
  int find(byte[] line, int start, int at, int end) {
    int last = end - bytes.length;
    int offset =
        place == Place.LAST_IN_LINE ? last : place == Place.BEHIND ? at - bytes.length : at;
    while (offset >= start && offset <= last) {
      byte seen = line[offset + probe];
      if (seen == bytes[probe]
          && Arrays.equals(line, offset, offset + bytes.length, bytes, 0, bytes.length)) {
        return offset + bytes.length;
      }
      if (place == Place.NEXT || place == Place.NEXT_OR_NOWHERE) {
        break;
      }
      offset += shifts[seen & 0xff];
    }
    return -1;
  }
}
