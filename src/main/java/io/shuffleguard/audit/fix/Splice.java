package io.shuffleguard.audit.fix;

import io.shuffleguard.audit.Replacement;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** New text for the characters from the start up to the end. */
record Splice(int start, int end, String text) {
  /** Empty if two of them overlap. */
  static Optional<String> apply(List<Splice> splices, String to) {
    StringBuilder out = new StringBuilder();
    int at = 0;
    for (Splice splice :
        splices.stream()
            .sorted(Comparator.comparingInt(Splice::start).thenComparingInt(Splice::end))
            .toList()) {
      if (splice.start() < at) {
        return Optional.empty();
      }
      out.append(to, at, splice.start()).append(splice.text());
      at = splice.end();
    }
    return Optional.of(out.append(to, at, to.length()).toString());
  }

  Replacement in(String file, String all) {
    return new Replacement(
        file, line(all, start), column(all, start), line(all, end), column(all, end), text);
  }

  private static int line(String text, int offset) {
    return (int) (text.substring(0, offset) + ".").lines().count();
  }

  private static int column(String text, int offset) {
    int first = Entry.lineStart(text, offset);
    return offset - first + (first == 0 && text.startsWith("\uFEFF") ? 0 : 1);
  }
}
