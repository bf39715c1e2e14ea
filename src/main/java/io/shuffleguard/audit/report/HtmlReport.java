package io.shuffleguard.audit.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.quarkus.qute.Engine;
import io.quarkus.qute.Expression;
import io.quarkus.qute.HtmlEscaper;
import io.quarkus.qute.RawString;
import io.quarkus.qute.ReflectionValueResolver;
import io.shuffleguard.audit.Audit;
import io.shuffleguard.document.Printable;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;

/** One page that needs nothing else, for the meeting that decides where to enforce. */
final class HtmlReport {
  private static final HtmlEscaper ESCAPER = new HtmlEscaper(List.of());

  private HtmlReport() {}

  static void write(Audit audit, PrintWriter out) throws IOException {
    Engine.builder()
        .addDefaults()
        .addValueResolver(new ReflectionValueResolver())
        .addResultMapper(HtmlReport::html)
        .build()
        .parse(resource("report.html"))
        .data("audit", audit)
        .data("page", new Page(audit))
        .data("today", LocalDate.now(ZoneOffset.UTC))
        .data("style", new RawString(resource("report.css")))
        .data("script", new RawString(resource("report.js")))
        .consume(out::print)
        .toCompletableFuture()
        .join();
  }

  /** Every value passes through here, so users' text cannot be anything else. */
  private static String html(Object value, Expression expression) {
    if (value instanceof RawString ours) {
      return ours.getValue();
    }
    String text =
        value instanceof Long || value instanceof Integer
            ? "%,d".formatted(((Number) value).longValue())
            : value.toString();
    return ESCAPER.map(Printable.line(text), expression);
  }

  private static String resource(String name) throws IOException {
    try (InputStream in = requireNonNull(HtmlReport.class.getResourceAsStream("/report/" + name))) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
