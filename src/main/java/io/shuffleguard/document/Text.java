package io.shuffleguard.document;

import com.fasterxml.jackson.databind.JsonNode;

/** A piece of a file, and the line on which it starts. */
public record Text(String file, int line, String content) {
  /** The value of a scalar, at its own line if it was read from a file. */
  public static Text of(JsonNode scalar, String file, int fallbackLine) {
    return scalar instanceof LocatedText located
        ? new Text(located.file, located.line, scalar.asText())
        : new Text(file, fallbackLine, Nodes.text(scalar, ""));
  }

  public Text with(String otherContent) {
    return new Text(file, line, otherContent);
  }

  /** The line of a character. */
  public int lineAt(int offset) {
    return line + (int) content.substring(0, offset).chars().filter(c -> c == '\n').count();
  }

  public BadInput error(String problem) {
    return new BadInput(file, line, problem);
  }
}
