package io.shuffleguard.advice.report;

import io.shuffleguard.advice.Advice;
import io.shuffleguard.advice.JobAdvice;
import io.shuffleguard.audit.report.HtmlTemplate;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** One page that needs nothing else. */
public final class HtmlAdvice {
  /**
   * A cell of the table of jobs.
   *
   * @param order the number that it is sorted by; empty to sort it as text
   */
  public record Cell(String text, String order) {}

  /** A job as the page shows it. */
  public record Job(String name, List<Cell> cells, List<Section> sections) {}

  private HtmlAdvice() {}

  static void write(Advice advice, PrintWriter out) throws IOException {
    HtmlTemplate.write(
        "advice.html",
        Map.of(
            "advice",
            advice,
            "summary",
            JobRow.summary(advice),
            "head",
            JobRow.HEAD,
            "jobs",
            advice.jobs().stream().map(HtmlAdvice::job).toList()),
        Map.of("style", "report.css", "ownStyle", "advice.css", "script", "advice.js"),
        out);
  }

  private static Job job(JobAdvice job) {
    List<String> texts = new JobRow(job).cells();
    List<Object> orders =
        List.of(
            "",
            job.runs().size(),
            job.need().bytes(),
            job.dirs().bytes(),
            job.need().trend().orElse(0),
            "");
    return new Job(
        job.key().title(),
        IntStream.range(1, texts.size())
            .mapToObj(i -> new Cell(texts.get(i), orders.get(i).toString()))
            .toList(),
        Section.all(job));
  }
}
