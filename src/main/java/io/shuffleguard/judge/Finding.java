package io.shuffleguard.judge;

import io.shuffleguard.document.Printable;
import java.util.List;
import java.util.Locale;

/** What one rule has to say. The text is one printable line of bounded length. */
public record Finding(String rule, Severity severity, String message, String fix) {
  private static final int MAX_LENGTH = 700;

  public enum Severity {
    DENY,
    WARN,
    UNKNOWN;

    private final String label = name().toLowerCase(Locale.ROOT);

    @Override
    public String toString() {
      return label;
    }
  }

  public Finding {
    message = Printable.line(Printable.clip(message, MAX_LENGTH));
    fix = Printable.line(Printable.clip(fix, MAX_LENGTH));
  }

  public boolean refuses() {
    return severity == Severity.DENY;
  }

  /** The finding as users read it. */
  public String sentence() {
    return tag() + advice();
  }

  /**
   * The sentence, with words that say what became of the finding before its message. Past the
   * limit, it is parted before the fix.
   */
  public List<String> sentences(String lead, int limit) {
    String whole = tag() + lead + advice();
    return whole.length() <= limit
        ? List.of(whole)
        : List.of(tag() + lead + problem(), tag() + remedy());
  }

  public String advice() {
    return problem() + " " + remedy();
  }

  private String tag() {
    return "[" + rule + "] ";
  }

  private String problem() {
    return (severity == Severity.UNKNOWN ? "not checked: " : "") + message + ".";
  }

  private String remedy() {
    return "Fix: " + fix + ".";
  }
}
