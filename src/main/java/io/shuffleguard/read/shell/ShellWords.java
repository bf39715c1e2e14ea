package io.shuffleguard.read.shell;

import io.shuffleguard.document.BadInput;
import io.shuffleguard.spark.Setting;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Splits a shell script into commands and words. Nothing is expanded: {@code $X} stays {@code $X}.
 */
public final class ShellWords {
  private static final Pattern HEREDOC =
      Pattern.compile("<<-?[ \t]*+['\"\\\\]?([A-Za-z_][\\w-]*+)['\"]?");

  public record SimpleCommand(int line, List<String> words) {}

  private final String file;
  private final String text;
  private final List<SimpleCommand> commands = new ArrayList<>();
  private final List<String> words = new ArrayList<>();
  private final Deque<String> heredocs = new ArrayDeque<>();
  private @Nullable StringBuilder word;
  private boolean isRedirection;
  private int at;
  private int line;
  private int commandLine;

  private ShellWords(String file, String text, int firstLine) {
    this.file = file;
    this.text = text.replace("\r\n", "\n").replace('\r', '\n');
    this.line = firstLine;
  }

  public static List<SimpleCommand> split(String file, String text, int firstLine) {
    ShellWords script = new ShellWords(file, text, firstLine);
    while (script.at < script.text.length()) {
      script.step();
    }
    script.endCommand();
    return script.commands;
  }

  private void step() {
    char c = take();
    switch (c) {
      case ' ', '\t' -> endWord();
      case ';', '&', '|', '(', ')', '`' -> endCommand();
      case '\n' -> {
        endCommand();
        skipHeredocs();
      }
      case '\\' -> escaped();
      case '\'', '"' -> quoted(c);
      case '$' -> expansion();
      case '<', '>' -> angle(c);
      default -> {
        if (c == '#' && word == null) {
          skipToLineEnd();
        } else {
          word().append(c);
        }
      }
    }
  }

  /**
   * Blanks after a continuing backslash are an editor's doing, and the author meant to continue.
   */
  private void escaped() {
    int next = at;
    while (next < text.length() && (text.charAt(next) == ' ' || text.charAt(next) == '\t')) {
      next++;
    }
    if (text.startsWith("\n", next)) {
      at = next;
      take();
    } else if (at < text.length()) {
      word().append(take());
    }
  }

  private void quoted(char quote) {
    int opened = line;
    boolean escapes = quote == '"' || (at >= 2 && text.charAt(at - 2) == '$');
    StringBuilder out = word();
    while (at < text.length()) {
      char c = take();
      if (c == quote) {
        return;
      }
      if (escapes && c == '\\' && at < text.length() && "\"'\\$`\n".indexOf(text.charAt(at)) >= 0) {
        char escaped = take();
        out.append(escaped == '\n' ? "" : String.valueOf(escaped));
      } else if (quote == '"' && c == '$') {
        expansion();
      } else {
        out.append(c);
      }
    }
    throw new BadInput(file, opened, "a quote is never closed");
  }

  /** Keeps {@code ${...}} and {@code $(...)} in one word, whatever they hold. */
  private void expansion() {
    StringBuilder out = word().append('$');
    if (!text.startsWith("{", at) && !text.startsWith("(", at)) {
      return;
    }
    char open = text.charAt(at);
    int depth = 0;
    do {
      char c = take();
      out.append(c);
      depth += c == open ? 1 : c == (open == '{' ? '}' : ')') ? -1 : 0;
    } while (depth > 0 && at < text.length());
  }

  /** A here-document, a placeholder such as {@code <BUCKET>}, or a redirection. */
  private void angle(char c) {
    Matcher heredoc = HEREDOC.matcher(text).region(at - 1, text.length());
    Matcher placeholder = Setting.ANGLED.matcher(text).region(at - 1, text.length());
    if (text.startsWith("<<<", at - 1)) {
      at += 2;
    } else if (heredoc.lookingAt()) {
      heredocs.add(heredoc.group(1));
      at = heredoc.end();
    } else if (placeholder.lookingAt()) {
      word().append(placeholder.group());
      at = placeholder.end();
    } else if (c == '>' && at >= 2 && text.charAt(at - 2) == '>' && word != null) {
      word.append(c);
    } else {
      endWord();
      isRedirection = true;
    }
  }

  private void skipHeredocs() {
    while (!heredocs.isEmpty() && at < text.length()) {
      int start = at;
      skipToLineEnd();
      if (text.substring(start, at).strip().equals(heredocs.peek())) {
        heredocs.remove();
      }
      if (at < text.length()) {
        take();
      }
    }
  }

  private void skipToLineEnd() {
    int end = text.indexOf('\n', at);
    at = end < 0 ? text.length() : end;
  }

  private char take() {
    char c = text.charAt(at++);
    line += c == '\n' ? 1 : 0;
    return c;
  }

  private StringBuilder word() {
    if (word == null) {
      commandLine = words.isEmpty() ? line : commandLine;
      word = new StringBuilder();
    }
    return word;
  }

  private void endWord() {
    if (word != null) {
      if (!isRedirection) {
        words.add(word.toString());
      }
      isRedirection = false;
      word = null;
    }
  }

  private void endCommand() {
    endWord();
    isRedirection = false;
    if (!words.isEmpty()) {
      commands.add(new SimpleCommand(commandLine, List.copyOf(words)));
    }
    words.clear();
  }
}
