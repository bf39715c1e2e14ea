package io.shuffleguard.document;

import java.util.HexFormat;

/** Keeps users' text from acting as anything but text in a terminal, a header or a log. */
public final class Printable {
  private Printable() {}

  /** The text on one line, with control and invisible characters spelt out. */
  public static String line(String text) {
    if (text.codePoints().noneMatch(Printable::isHidden)) {
      return text;
    }
    StringBuilder out = new StringBuilder();
    text.codePoints()
        .forEach(
            c -> {
              if (isHidden(c)) {
                Character.toString(c)
                    .chars()
                    .forEach(
                        half -> out.append("\\u").append(HexFormat.of().toHexDigits((char) half)));
              } else {
                out.appendCodePoint(c);
              }
            });
    return out.toString();
  }

  /** At most {@code length} characters of the text, ending in dots where it was cut. */
  public static String clip(String text, int length) {
    if (text.length() <= length) {
      return text;
    }
    int end = length - 3;
    return text.substring(0, Character.isHighSurrogate(text.charAt(end - 1)) ? end - 1 : end)
        + "...";
  }

  private static boolean isHidden(int c) {
    if (c >= ' ' && c <= '~') {
      return false;
    }
    int type = Character.getType(c);
    return type == Character.CONTROL
        || type == Character.FORMAT
        || type == Character.LINE_SEPARATOR
        || type == Character.PARAGRAPH_SEPARATOR;
  }

  /** The lines of a text block, joined. */
  public static String paragraph(String block) {
    return block.strip().replace('\n', ' ');
  }
}
