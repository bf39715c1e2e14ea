package io.shuffleguard.judge;

import io.shuffleguard.context.Context;
import io.shuffleguard.judge.Finding.Severity;
import io.shuffleguard.policy.Action;
import io.shuffleguard.rules.Fix;
import io.shuffleguard.rules.PodRule;
import io.shuffleguard.rules.Problem;
import io.shuffleguard.rules.Rule;
import io.shuffleguard.rules.Rules;
import io.shuffleguard.rules.conf.InvalidValue;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkPod;
import io.shuffleguard.spark.Unknown;
import io.shuffleguard.spark.Workload;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** Runs the rules on one workload. */
final class Inspection {
  private Inspection() {}

  static List<Finding> findings(Workload workload, Context context) {
    List<Finding> findings = new ArrayList<>();
    Set<Unknown.Invalid> said = new TreeSet<>(Comparator.comparing(Unknown::what));
    for (Rule rule : workload instanceof SparkPod ? Rules.OF_PODS : Rules.ALL) {
      if (Severities.action(rule, context) == Action.IGNORE) {
        continue;
      }
      String id = rule.about().id();
      try {
        Optional<Problem> found = check(rule, workload, context);
        if (found.isPresent() && rule instanceof InvalidValue && workload instanceof SparkJob job) {
          InvalidValue.wrongValues(job).forEach(said::add);
        }
        found.ifPresent(
            problem -> findings.add(Severities.finding(rule, problem, workload, context)));
      } catch (Unknown e) {
        if (!(e instanceof Unknown.Invalid invalid) || said.add(invalid)) {
          findings.add(
              new Finding(id, Severity.UNKNOWN, e.what(), Fix.advice(e.remedy(), e.subject())));
        }
      }
    }
    return findings.size() < 2 ? findings : withoutRedundant(findings);
  }

  /** This comes after overrides and exceptions, so that it can never turn a refusal into less. */
  private static List<Finding> withoutRedundant(List<Finding> findings) {
    return findings.stream()
        .filter(finding -> findings.stream().noneMatch(other -> covers(other, finding)))
        .toList();
  }

  private static boolean covers(Finding other, Finding finding) {
    return rule(finding).coveredBy().contains(rule(other).getClass())
        && (other.refuses() || other.severity() == finding.severity());
  }

  /**
   * The refusing rules that fire or cannot be checked. Policy exceptions are ignored here, because
   * an injection must not cause a violation.
   */
  static Set<String> risks(SparkJob job, Context context) {
    Set<String> risks = new HashSet<>();
    for (Rule rule : Rules.ALL) {
      if (Severities.action(rule, context) == Action.DENY && isRisk(rule, job, context)) {
        risks.add(rule.about().id());
      }
    }
    return risks;
  }

  private static boolean isRisk(Rule rule, SparkJob job, Context context) {
    try {
      return rule.check(job, context).filter(Problem::mayRefuse).isPresent();
    } catch (Unknown e) {
      // An audit that guesses the class cannot check it, and reports what would happen if it is
      // sound.
      return !(e instanceof Unknown.OnlyGuessed);
    }
  }

  private static Rule rule(Finding finding) {
    return Rules.named(finding.rule()).orElseThrow();
  }

  private static Optional<Problem> check(Rule rule, Workload workload, Context context) {
    return workload instanceof SparkPod pod
        ? ((PodRule) rule).check(pod, context)
        : rule.check((SparkJob) workload, context);
  }
}
