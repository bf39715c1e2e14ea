package io.shuffleguard.judge;

import io.shuffleguard.document.Printable;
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

  public String sentence() {
    return sentence("");
  }

  /** The finding as users read it, with words that say what became of it before the message. */
  public String sentence(String lead) {
    return "[" + rule + "] " + lead + advice();
  }

  public String advice() {
    return (severity == Severity.UNKNOWN ? "not checked: " : "") + message + ". Fix: " + fix + ".";
  }
}
