package io.shuffleguard.audit.files;

import io.shuffleguard.judge.Finding;
import io.shuffleguard.judge.Verdict;
import io.shuffleguard.rules.Rule;
import io.shuffleguard.rules.Rules;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.Workload;
import java.util.List;

/**
 * Turns into {@code unknown} what a file is not evidence enough for.
 *
 * @param runsOnKubernetes what is wrong there may be right on YARN, as the shuffle service is
 */
record FileEvidence(
    Workload workload,
    boolean runsOnKubernetes,
    boolean isFragment,
    Kustomizations.Reach overlays) {
  Verdict applyTo(Verdict verdict) {
    List<Finding> findings =
        verdict.findings().stream()
            // Such a job gets its master, and so perhaps anything else, from defaults that we do
            // not see.
            .filter(
                finding ->
                    runsOnKubernetes
                        || finding.severity() != Finding.Severity.WARN
                        || !isLack(finding))
            .map(this::weighed)
            .toList();
    return runsOnKubernetes
        ? new Verdict(verdict.changes(), findings, verdict.startingVolumes())
        : new Verdict(List.of(), findings, 0);
  }

  private Finding weighed(Finding finding) {
    if (finding.severity() == Finding.Severity.UNKNOWN) {
      return finding;
    }
    if (!runsOnKubernetes) {
      return unknown(
          finding,
          "nothing shows that this job runs on Kubernetes; there, ",
          "if it runs there, give --assume-kubernetes, and ");
    }
    if (overlays != Kustomizations.Reach.NONE
        && (isLack(finding) || (finding.refuses() && overlays == Kustomizations.Reach.REPLACES))) {
      return unknown(
          finding,
          "a Kustomize overlay may change this; as it stands, ",
          "audit the output of kustomize build; if that shows the same, ");
    }
    return isFragment && isLack(finding)
        ? unknown(
            finding,
            "this is only a part of a job; unless the rest settles it, ",
            "audit the whole job, such as its event log or the output of helm template; if that"
                + " shows the same, ")
        : finding;
  }

  /** A pod template does not say how many executors would share its claim. */
  private boolean isLack(Finding finding) {
    return Rules.named(finding.rule())
        .filter(
            rule ->
                workload instanceof SparkJob job
                    ? rule.reportsMissingKey(job)
                    : rule.has(Rule.Trait.READS_JOB_SIZE))
        .isPresent();
  }

  private static Finding unknown(Finding finding, String beforeMessage, String beforeFix) {
    return new Finding(
        finding.rule(),
        Finding.Severity.UNKNOWN,
        beforeMessage + finding.message(),
        finding.remedy().withoutEdits().saying(beforeFix + finding.fix()));
  }
}
