package io.shuffleguard.advice.report;

import io.shuffleguard.advice.Advice;
import java.io.IOException;
import java.io.PrintWriter;

/** The values of {@code advise --output}. */
public enum AdviceFormat {
  TEXT,
  CSV,
  JSON,
  HTML;

  /** With {@code inFull}, text is never only the table of jobs. */
  public void write(Advice advice, boolean inFull, PrintWriter out, boolean inColour)
      throws IOException {
    switch (this) {
      case TEXT -> new TextAdvice(out, inColour).write(advice, inFull);
      case CSV -> CsvAdvice.write(advice, out);
      case JSON -> JsonAdvice.write(advice, out);
      case HTML -> HtmlAdvice.write(advice, out);
    }
  }
}
