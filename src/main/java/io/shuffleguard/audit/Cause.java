package io.shuffleguard.audit;

import static java.util.stream.Collectors.joining;

import io.shuffleguard.document.Printable;
import io.shuffleguard.judge.Finding;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** One thing to settle, with all the jobs that it affects. */
public record Cause(Result.Remark remark, List<Result> jobs) {
  /**
   * In the order of their first jobs. A setting is one cause for each place where it is written, a
   * variable or file that was not read is one for each script, and a missing class or claim is one
   * wherever it shows. Each job keeps its own refusals.
   */
  public static List<Cause> of(List<Result> results) {
    Map<Object, Cause> causes = new LinkedHashMap<>();
    for (Result job : results) {
      for (Result.Remark remark : job.remarks()) {
        Finding finding = remark.finding();
        Object key =
            finding.refuses() ? new Object() : List.of(finding.advice(), scopeOf(finding, job));
        causes.computeIfAbsent(key, absent -> new Cause(remark, new ArrayList<>())).jobs().add(job);
      }
    }
    return List.copyOf(causes.values());
  }

  private static Object scopeOf(Finding finding, Result job) {
    if (finding.severity() != Finding.Severity.UNKNOWN
        || finding.remedy().subjects().stream().anyMatch(name -> name.startsWith("spark."))) {
      return job.placeOf(finding);
    }
    return finding.rule().equals(Result.NOT_READ) ? job.file() : "";
  }

  public Result firstJob() {
    return jobs.get(0);
  }

  /** For a cause of several jobs. */
  public String spread() {
    String places = jobs.stream().map(Result::place).distinct().collect(joining(", "));
    return "Affects %,d jobs: %s".formatted(jobs.size(), Printable.clip(places, 300));
  }
}
