package io.shuffleguard.read.shell;

import io.shuffleguard.document.BadInput;
import io.shuffleguard.document.Text;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A position in a script. */
final class Cursor {
  final Text source;
  int line;
  private final String text;
  private int at;

  Cursor(Text source) {
    this.source = source;
    this.text = source.content().replace("\r\n", "\n").replace('\r', '\n');
    this.line = source.line();
  }

  boolean hasMore() {
    return at < text.length();
  }

  boolean sees(String next) {
    return text.startsWith(next, at);
  }

  boolean seesOneOf(String characters) {
    return hasMore() && characters.indexOf(text.charAt(at)) >= 0;
  }

  boolean sees(Pattern pattern) {
    return pattern.matcher(text).region(at, text.length()).lookingAt();
  }

  char take() {
    char c = text.charAt(at++);
    line += c == '\n' ? 1 : 0;
    return c;
  }

  /** Takes what matches here, if anything does. */
  @Nullable MatchResult take(Pattern pattern) {
    Matcher match = pattern.matcher(text).region(at, text.length());
    if (!match.lookingAt()) {
      return null;
    }
    while (at < match.end()) {
      take();
    }
    return match;
  }

  /** Up to the line's end, which stays. */
  String takeLine() {
    int start = at;
    int end = text.indexOf('\n', at);
    at = end < 0 ? text.length() : end;
    return text.substring(start, at);
  }

  /** From the bracket that stands here to the one that closes it. */
  String takeBrackets() {
    int start = at;
    char open = text.charAt(at);
    char close = open == '{' ? '}' : ')';
    int depth = 0;
    do {
      char c = take();
      depth += c == open ? 1 : c == close ? -1 : 0;
    } while (depth > 0 && hasMore());
    return text.substring(start, at);
  }

  BadInput error(int atLine, String problem) {
    return new BadInput(source.file(), atLine, problem);
  }
}
