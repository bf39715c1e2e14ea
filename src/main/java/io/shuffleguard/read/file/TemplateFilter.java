package io.shuffleguard.read.file;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.util.regex.Pattern;

/**
 * Lets YAML with {@code {{ placeholders }}} parse, by handing them on as {@code $(placeholders)},
 * and stops at the first sign of a Helm, Jinja or Terraform template, whose very structure depends
 * on its values.
 */
final class TemplateFilter extends Reader {
  private static final Pattern PLACEHOLDER = Pattern.compile("\\$?\\{\\{([^{}\n]{1,200})}}");
  private static final Pattern HELM =
      Pattern.compile(
          "\\{\\{-|\\{\\{[^{}\n"
              + "]{0,200}(?<![\\w])\\.(Values|Release|Chart|Files|Capabilities)\\b|\\{\\{"
              + " *+(include|template|define|tpl) ");
  private static final Pattern STATEMENT =
      Pattern.compile("(\\{%[-+]?|%\\{~?) *+(if|for|set|macro|include|block|raw) ");
  private static final int CHUNK = 8192;

  static final class Unrendered extends RuntimeException {
    private static final long serialVersionUID = 1L;

    final boolean isHelm;

    Unrendered(boolean isHelm) {
      super(null, null, false, false);
      this.isHelm = isHelm;
    }
  }

  private final BufferedReader in;
  private Reader chunk = Reader.nullReader();

  TemplateFilter(BufferedReader in) {
    this.in = in;
  }

  @Override
  public int read(char[] buffer, int start, int length) throws IOException {
    int count = chunk.read(buffer, start, length);
    if (count >= 0) {
      return count;
    }
    chunk = new StringReader(filtered(nextLines()));
    return chunk.read(buffer, start, length);
  }

  @Override
  public void close() throws IOException {
    in.close();
  }

  /** Some text that ends with a line, unless that line is very long. */
  private String nextLines() throws IOException {
    char[] text = new char[2 * CHUNK];
    int count = Math.max(0, in.read(text, 0, CHUNK));
    while (count > 0 && count < text.length && text[count - 1] != '\n') {
      int next = in.read();
      if (next < 0) {
        break;
      }
      text[count++] = (char) next;
    }
    return new String(text, 0, count);
  }

  /** Rendered output can quote templates too, in comments and in the dumps that kubectl writes. */
  static void checkRendered(String text) {
    if (text.contains("{{") || text.contains("{%") || text.contains("%{")) {
      text.lines()
          .filter(line -> !line.strip().startsWith("#") && !line.contains("\\n"))
          .forEach(
              line -> {
                if (HELM.matcher(line).find() || STATEMENT.matcher(line).find()) {
                  throw new Unrendered(HELM.matcher(line).find());
                }
              });
    }
  }

  private static String filtered(String text) {
    checkRendered(text);
    return withPlaceholders(text);
  }

  static String withPlaceholders(String text) {
    return PLACEHOLDER
        .matcher(text)
        .replaceAll(match -> "\\$(" + match.group(1).strip().replaceAll("[^\\w.-]", "_") + ")");
  }
}
