package io.shuffleguard.read.file;

import static java.util.Objects.requireNonNullElse;

import io.shuffleguard.document.BadInput;
import io.shuffleguard.document.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A comment that speaks to the audit, such as {@code # shuffleguard: ignore[rule-id]}.
 *
 * @param line its own, or the next one with code if it stands alone
 * @param firstLine of its YAML document, or of the file
 * @param lastLine likewise
 * @param expected {@code allow}, {@code warn} or {@code deny}; empty if it ignores its rules
 */
public record Directive(
    String file, int line, int firstLine, int lastLine, String expected, List<String> rules) {
  private static final String OPENER = "(?<!\\S)(?:\\{?#++|//++|(?:\\{\\{)?/\\*++|^\\s*+[*!] )";

  /** It begins the line's first comment that is outside quotes. */
  private static final Pattern COMMENT =
      Pattern.compile(
          "(?:\"[^\"]*+\"|'[^']*+'|(?!"
              + OPENER
              + ").)*+"
              + OPENER
              + "\\s*+shuffleguard:\\s*+((?i:ignore|expect)\\b.*|\\w++\\[.*)");

  private static final Pattern SYNTAX =
      Pattern.compile(
          "(?:ignore(?= ?\\[)|expect (allow(?! ?\\[)|warn|deny)\\b) ?+(?:\\[([\\w,"
              + " -]++)]|(?!\\[))");

  public boolean expects() {
    return !expected.isEmpty();
  }

  /** A comment that is malformed goes to the errors. */
  static List<Directive> in(Text text, List<BadInput> errors) {
    List<Directive> all = new ArrayList<>();
    List<String> lines =
        text.content().contains("shuffleguard:") ? text.content().lines().toList() : List.of();
    int first = 0;
    boolean hasCode = false;
    for (int i = 0; i <= lines.size(); i++) {
      boolean isSeparator = i < lines.size() && lines.get(i).startsWith("---");
      if (i == lines.size() || (isSeparator && hasCode)) {
        inDocument(text.file(), lines.subList(first, i), first + 1, all, errors);
        first = i;
      } else {
        hasCode |= isCode(lines.get(i));
      }
    }
    return all;
  }

  private static void inDocument(
      String file, List<String> lines, int first, List<Directive> all, List<BadInput> errors) {
    int code = lines.size() - 1;
    // Whether only directives stand between this line and code.
    boolean touchesCode = false;
    for (int i = code; i >= 0; i--) {
      code = isCode(lines.get(i)) ? i : code;
      Matcher comment = COMMENT.matcher(lines.get(i));
      boolean isDirective = lines.get(i).contains("shuffleguard:") && comment.lookingAt();
      touchesCode =
          isCode(lines.get(i)) || (touchesCode && (isDirective || lines.get(i).startsWith("---")));
      if (isDirective) {
        Matcher words = SYNTAX.matcher(comment.group(1));
        boolean isValid = words.lookingAt();
        if (isValid && words.group(1) != null && !touchesCode) {
          errors.add(
              new BadInput(
                  file,
                  first + i,
                  "put \"shuffleguard: expect\" directly above its job, or remove it"));
        } else if (isValid) {
          List<String> rules =
              words.group(2) == null ? List.of() : List.of(words.group(2).strip().split("[, ]+"));
          String expected = requireNonNullElse(words.group(1), "");
          all.add(
              new Directive(file, first + code, first, first + lines.size() - 1, expected, rules));
        } else {
          errors.add(
              new BadInput(
                  file,
                  first + i,
                  "write \"shuffleguard: ignore[rule-id]\", \"shuffleguard: expect allow\","
                      + " or \"shuffleguard: expect deny[rule-id]\""));
        }
      }
    }
  }

  static boolean isCode(String line) {
    return !line.isBlank() && !line.startsWith("---") && !line.strip().matches("(#|//|\\{#).*");
  }
}
