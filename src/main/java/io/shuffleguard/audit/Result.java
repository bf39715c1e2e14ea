package io.shuffleguard.audit;

import io.shuffleguard.judge.Finding;
import io.shuffleguard.judge.Verdict;

/**
 * One judged workload.
 *
 * @param file empty for an object in a cluster
 */
public record Result(
    String file, int line, String kind, String namespace, String name, Verdict verdict) {
  /** Where to find it. */
  public String place() {
    return file.isEmpty() ? "cluster" : file + ":" + line;
  }

  public String title() {
    return kind + (name.isEmpty() ? " in " + namespace : " " + namespace + "/" + name);
  }

  public boolean has(Finding.Severity severity) {
    return verdict.findings().stream().anyMatch(finding -> finding.severity() == severity);
  }
}
