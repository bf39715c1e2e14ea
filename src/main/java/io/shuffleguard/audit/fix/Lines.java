package io.shuffleguard.audit.fix;

import java.util.Arrays;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** A text with an index of its lines, which count from 1. */
final class Lines {
  private static final Pattern LINE_END = Pattern.compile("\r\n|\r|\n");

  final String text;

  /** What a new line of this text should end with. */
  final String separator;

  private final int[] starts;

  Lines(String text) {
    this.text = text;
    separator = text.contains("\r\n") ? "\r\n" : text.contains("\r") ? "\r" : "\n";
    starts =
        IntStream.concat(
                IntStream.of(0), LINE_END.matcher(text).results().mapToInt(MatchResult::end))
            .toArray();
  }

  int count() {
    return starts.length;
  }

  int start(int line) {
    return starts[line - 1];
  }

  /** After its separator. */
  int end(int line) {
    return line < starts.length ? starts[line] : text.length();
  }

  int lineAt(int offset) {
    int found = Arrays.binarySearch(starts, offset);
    return found >= 0 ? found + 1 : -found - 1;
  }

  int columnAt(int offset) {
    int line = lineAt(offset);
    return offset - start(line) + (line == 1 && text.startsWith("\uFEFF") ? 0 : 1);
  }
}
