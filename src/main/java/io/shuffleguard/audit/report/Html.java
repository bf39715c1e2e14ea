package io.shuffleguard.audit.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.shuffleguard.document.Printable;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;

/**
 * Writes HTML from templates in the code. Every argument is escaped, so users' text cannot be
 * anything else.
 */
final class Html {
  private final PrintWriter out;

  Html(PrintWriter out) {
    this.out = out;
  }

  /** Each {@code {}} takes the next argument. */
  void add(String template, Object... arguments) {
    String[] parts = template.split("\\{}", -1);
    for (int i = 0; i < parts.length; i++) {
      out.print(parts[i]);
      if (i < parts.length - 1) {
        out.print(
            escape(
                arguments[i] instanceof Long || arguments[i] instanceof Integer
                    ? "%,d".formatted(((Number) arguments[i]).longValue())
                    : String.valueOf(arguments[i])));
      }
    }
    out.println();
  }

  /** A style sheet or a script of our own. */
  void include(String tag, String resource) throws IOException {
    try (InputStream in = requireNonNull(Html.class.getResourceAsStream(resource))) {
      out.println("<" + tag + ">" + new String(in.readAllBytes(), UTF_8) + "</" + tag + ">");
    }
  }

  private static String escape(String text) {
    return Printable.line(text)
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replace("'", "&#39;");
  }
}
