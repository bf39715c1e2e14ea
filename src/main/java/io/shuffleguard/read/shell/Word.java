package io.shuffleguard.read.shell;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One word of a script, or the body of a here-document, without its quotes. */
final class Word {
  /** Text, or the use of a variable as it was written. */
  record Part(String text, String variable, boolean isQuoted) {}

  final int line;

  /** What stands in the brackets of {@code NAME=(...)}. */
  @Nullable List<Word> elements;

  private final List<Part> parts = new ArrayList<>();
  private final StringBuilder text = new StringBuilder();

  /** Lines that a backslash has joined. Giving them back later keeps what follows at its line. */
  private int joined;

  Word(int line) {
    this.line = line;
  }

  void append(CharSequence more) {
    text.append(more);
  }

  void append(char c) {
    text.append(c);
    if (c == '\n') {
      text.append("\n".repeat(joined));
      joined = 0;
    }
  }

  void joinLine() {
    joined++;
  }

  void add(Part part) {
    parts().add(part);
  }

  List<Part> parts() {
    if (!text.isEmpty()) {
      parts.add(new Part(text.toString(), "", true));
      text.setLength(0);
    }
    return parts;
  }

  /** With every variable as it was written. */
  String written() {
    return parts().stream().map(Part::text).collect(joining());
  }
}
