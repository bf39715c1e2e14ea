package io.shuffleguard.read.shell;

import static java.util.Objects.requireNonNullElse;

import io.shuffleguard.document.Text;
import java.util.function.Consumer;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Reads quotes, backslashes and dollars into a word. */
final class Quoting {
  private static final Pattern VARIABLE =
      Pattern.compile("([A-Za-z_]\\w*+)|\\{([A-Za-z_]\\w*+)(?:\\[[@*]])?}");

  /**
   * Blanks after a continuing backslash are an editor's doing, and the author meant to continue.
   */
  static final Pattern CONTINUATION = Pattern.compile("\\\\[ \t]*+\n");

  private final Cursor in;
  private final Consumer<Word> substitution;

  /** The substitution reads from an opening bracket to its closing one. */
  Quoting(Cursor in, Consumer<Word> substitution) {
    this.in = in;
    this.substitution = substitution;
  }

  /** The body of a here-document whose delimiter is not quoted. */
  static Word expanding(Text body) {
    Cursor in = new Cursor(body);
    Word word = new Word(body.line());
    Quoting quoting =
        new Quoting(
            in,
            into -> {
              in.takeBrackets();
              into.append(Parser.SUBSTITUTED);
            });
    while (in.hasMore()) {
      quoting.inQuotes(word, "\\$`");
    }
    return word;
  }

  /** One character outside quotes, or all that it opens. */
  void next(Word word) {
    if (in.sees("$'")) {
      in.take();
      quoted(word, "'\\");
    } else if (in.sees("'") || in.sees("\"")) {
      quoted(word, "");
    } else if (in.sees("$")) {
      dollar(word, false);
    } else {
      char c = in.take();
      word.append(c == '\\' && in.hasMore() ? in.take() : c);
    }
  }

  private void quoted(Word word, String escapable) {
    int opened = in.line;
    char quote = in.take();
    while (!in.sees(String.valueOf(quote))) {
      if (!in.hasMore()) {
        throw in.error(opened, "a quote is never closed");
      }
      if (quote == '"') {
        inQuotes(word, "\"\\$`");
      } else {
        literal(word, escapable);
      }
    }
    in.take();
  }

  private void inQuotes(Word word, String escapable) {
    if (in.sees("$")) {
      dollar(word, true);
    } else if (in.sees("\\") && in.take(CONTINUATION) != null) {
      word.joinLine();
    } else {
      literal(word, escapable);
    }
  }

  private void literal(Word word, String escapable) {
    char c = in.take();
    word.append(c == '\\' && in.seesOneOf(escapable) ? in.take() : c);
  }

  private void dollar(Word word, boolean isQuoted) {
    in.take();
    MatchResult name = in.take(VARIABLE);
    if (name != null) {
      word.add(
          new Word.Part(
              "$" + name.group(), requireNonNullElse(name.group(1), name.group(2)), isQuoted));
    } else if (in.sees("{") || in.sees("((")) {
      word.append("$" + in.takeBrackets());
    } else if (in.sees("(")) {
      substitution.accept(word);
    } else {
      word.append('$');
    }
  }
}
