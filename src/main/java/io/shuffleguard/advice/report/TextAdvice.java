package io.shuffleguard.advice.report;

import static java.util.stream.Collectors.joining;

import io.shuffleguard.advice.Advice;
import io.shuffleguard.advice.JobAdvice;
import io.shuffleguard.document.Printable;
import io.shuffleguard.document.Wrap;
import java.io.PrintWriter;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** For a terminal: each job's sections, or for more than a few jobs only their table. */
final class TextAdvice {
  private static final int MOST_IN_FULL = 3;
  private static final int WIDEST = 48;
  private static final String INDENT = "  ";

  private final PrintWriter out;
  private final boolean inColour;

  TextAdvice(PrintWriter out, boolean inColour) {
    this.out = out;
    this.inColour = inColour;
  }

  void write(Advice advice, boolean inFull) {
    if (advice.jobs().size() > 1 && !inFull) {
      heading(JobRow.summary(advice));
      table(
          JobRow.HEAD,
          advice.jobs().stream().map(job -> new JobRow(job).cells()).toList(),
          "",
          true);
      out.println();
    }
    if (advice.jobs().size() > MOST_IN_FULL && !inFull) {
      out.println(
          "Sizes are for each executor. --job NAME shows one job in full, with its conf to paste.");
    } else {
      for (JobAdvice job : advice.jobs()) {
        heading("== " + job.key().title() + " ==");
        out.println();
        Section.all(job).forEach(this::section);
      }
    }
    if (!advice.skipped().isEmpty()) {
      out.printf(
          "Files skipped because they are not event logs: %,d. The JSON output names them.%n",
          advice.skipped().size());
    }
  }

  private void section(Section section) {
    heading(section.title);
    for (Block block : section.blocks) {
      if (block instanceof Block.Paragraph paragraph) {
        wrapped(paragraph.text(), INDENT);
      } else if (block instanceof Block.Conf conf) {
        conf.lines().forEach(line -> out.println(INDENT + INDENT + Printable.line(line)));
      } else if (block instanceof Block.Remark remark) {
        wrapped(
            "%s: [%s] %s. Fix: %s."
                .formatted(remark.severity(), remark.rule(), remark.message(), remark.fix()),
            INDENT + INDENT);
      } else if (block instanceof Block.Table table) {
        table(table.head(), table.rows(), INDENT + INDENT, false);
      }
    }
    out.println();
  }

  /** A job's name is never cut, so that it can be given to {@code --job}. */
  private void table(
      List<String> head, List<List<String>> body, String indent, boolean endsInText) {
    List<List<String>> rows =
        Stream.concat(Stream.of(head), body.stream())
            .map(row -> row.stream().map(Printable::line).toList())
            .toList();
    int[] widths = new int[rows.get(0).size()];
    rows.forEach(
        row ->
            Arrays.setAll(
                widths,
                column -> Math.max(widths[column], Math.min(WIDEST, row.get(column).length()))));
    for (List<String> row : rows) {
      out.println(
          IntStream.range(0, widths.length)
              .mapToObj(
                  column ->
                      ("%"
                              + (column == 0 || (endsInText && column == widths.length - 1)
                                  ? "-"
                                  : "")
                              + widths[column]
                              + "s")
                          .formatted(row.get(column)))
              .collect(joining("  ", indent, ""))
              .stripTrailing());
    }
  }

  private void wrapped(String text, String indent) {
    out.println(Wrap.text(Printable.line(text), indent));
  }

  private void heading(String text) {
    out.println(inColour ? "\033[1m" + Printable.line(text) + "\033[0m" : Printable.line(text));
  }
}
