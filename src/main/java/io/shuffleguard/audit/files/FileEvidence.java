package io.shuffleguard.audit.files;

import io.shuffleguard.judge.Finding;
import io.shuffleguard.judge.Verdict;
import io.shuffleguard.read.file.Found;
import io.shuffleguard.rules.Fix;
import io.shuffleguard.rules.PodRule;
import io.shuffleguard.rules.Rule;
import io.shuffleguard.rules.Rules;
import io.shuffleguard.spark.Role;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.spark.Workload;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Weakens a verdict to what its file is evidence enough for. */
record FileEvidence(
    Found found, Workload workload, AuditOptions options, Kustomizations.Effect overlays) {
  private static final Set<String> STARTING_SIZES =
      Set.of(SparkKey.INSTANCES, SparkKey.MIN_EXECUTORS, SparkKey.INITIAL_EXECUTORS);

  Verdict applyTo(Verdict verdict) {
    List<Finding> findings = new ArrayList<>(verdict.findings());
    if (options.runsOnKubernetes(found)) {
      findings.replaceAll(this::weighed);
      findings.replaceAll(this::notingClientMode);
      return new Verdict(verdict.changes(), findings, verdict.startingVolumes());
    }
    // The job gets its master, and so perhaps any other key, from defaults that we do not see.
    findings.removeIf(each -> each.severity() == Finding.Severity.WARN && isAboutMissingKey(each));
    findings.replaceAll(this::weighed);
    return new Verdict(List.of(), findings, 0);
  }

  private Finding weighed(Finding finding) {
    if (finding.severity() == Finding.Severity.UNKNOWN) {
      return finding;
    }
    // What is wrong on Kubernetes may be right on YARN, as the shuffle service is.
    if (!options.runsOnKubernetes(found)) {
      return unknown(
          finding,
          "nothing shows that this job runs on Kubernetes; there, ",
          "if it runs there, give --assume-kubernetes, and ");
    }
    if (overlays != Kustomizations.Effect.NONE
        && (isAboutMissingKey(finding)
            || (finding.refuses() && overlays == Kustomizations.Effect.REPLACES))) {
      return unknown(
          finding,
          "a Kustomize overlay may change this; as it stands, ",
          "give --render; if that shows the same, ");
    }
    if (found.isFragment() && isAboutMissingKey(finding)) {
      return unknown(
          finding,
          "this is only a part of a job; unless the rest settles it, ",
          "audit the whole job, with --render or from its event log; if that shows the same, ");
    }
    Fix fix = finding.remedy();
    return fix.effect() == Fix.Effect.LETS_JOB_START
            && workload instanceof SparkJob job
            && mayStartWithout(fix, job)
        ? finding.fixedBy(fix.changingJob())
        : finding;
  }

  private Finding notingClientMode(Finding finding) {
    if (!finding.refuses()
        || !webhookSeesOnlyPods()
        || Rules.named(finding.rule()).filter(PodRule.class::isInstance).isPresent()) {
      return finding;
    }
    String note = " (only the audit refuses this, as the webhook sees no conf in client mode)";
    return new Finding(
        finding.rule(), finding.severity(), finding.message() + note, finding.remedy());
  }

  /** True in client mode, except of an operator's resource, which is reviewed whole. */
  private boolean webhookSeesOnlyPods() {
    return workload instanceof SparkJob job
        && job.source().operator().runsClientMode()
        && (found.form() != Found.Form.OBJECT || job.source().isSubmitted());
  }

  /** A fix is safe only if the file proves that the job, as it is run, cannot start. */
  private boolean mayStartWithout(Fix fix, SparkJob job) {
    boolean isConfFile = found.form() == Found.Form.CONF;
    // The master may come from the environment or from spark-defaults.conf.
    boolean mayRunElsewhere =
        found.form() != Found.Form.OBJECT
            && !job.conf().has(SparkKey.MASTER)
            && !options.assumeKubernetes();
    // A file that is layered over a conf file most often changes the numbers of executors.
    return found.isFragment()
        || mayRunElsewhere
        || (isConfFile && !Collections.disjoint(fix.set().keySet(), STARTING_SIZES))
        || (job.hasUnseenTemplate(Role.EXECUTOR)
            && fix.set().keySet().stream().anyMatch(key -> key.contains(".volumes.")));
  }

  /** A pod template does not say how many executors would share its claim. */
  private boolean isAboutMissingKey(Finding finding) {
    Optional<Rule> rule = Rules.named(finding.rule());
    return rule.isPresent()
        && (workload instanceof SparkJob job
            ? rule.get().reportsMissingKey(job)
            : rule.get().has(Rule.Trait.READS_JOB_SIZE));
  }

  private static Finding unknown(Finding finding, String beforeMessage, String beforeFix) {
    return new Finding(
        finding.rule(),
        Finding.Severity.UNKNOWN,
        beforeMessage + finding.message(),
        finding.remedy().withoutEdits().saying(beforeFix + finding.fix()));
  }
}
