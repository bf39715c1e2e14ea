package io.shuffleguard.judge;

import io.shuffleguard.context.Context;
import io.shuffleguard.judge.Finding.Severity;
import io.shuffleguard.policy.Action;
import io.shuffleguard.policy.Exemption;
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
import io.shuffleguard.storage.StorageClass;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** The rules, run on one workload, with the policy's overrides and exceptions. */
final class Inspection {
  private static final Map<String, Set<String>> COVERED_BY =
      Rules.ALL.stream().collect(Collectors.toMap(rule -> rule.about().id(), Rule::coveredBy));

  private Inspection() {}

  static List<Finding> findings(Workload workload, Context context) {
    List<Finding> findings = new ArrayList<>();
    Set<Unknown.Invalid> said = new TreeSet<>(Comparator.comparing(Unknown::what));
    for (Rule rule : workload instanceof SparkPod ? Rules.OF_PODS : Rules.ALL) {
      Action action = action(rule, context);
      if (action == Action.IGNORE) {
        continue;
      }
      String id = rule.about().id();
      try {
        Optional<Problem> found = check(rule, workload, context);
        if (found.isPresent() && rule instanceof InvalidValue && workload instanceof SparkJob job) {
          InvalidValue.wrongValues(job).forEach(said::add);
        }
        if (found.isPresent() && rule instanceof Rule.OfStorage) {
          found = Optional.of(found.get().assuming(guesses(workload, context)));
        }
        found
            .map(problem -> doubting(problem, rule, workload, context))
            .ifPresent(problem -> findings.add(finding(id, action, problem, workload, context)));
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
    return COVERED_BY.getOrDefault(finding.rule(), Set.of()).contains(other.rule())
        && (other.refuses() || other.severity() == finding.severity());
  }

  /**
   * The refusing rules that fire or cannot be checked. No exception excuses a risk that we would
   * add.
   */
  static Set<String> risks(SparkJob job, Context context) {
    Set<String> risks = new HashSet<>();
    for (Rule rule : Rules.ALL) {
      if (action(rule, context) == Action.DENY && isRisk(rule, job, context)) {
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

  private static Action action(Rule rule, Context context) {
    return context.policy().rules().getOrDefault(rule.about().id(), rule.about().action());
  }

  private static Optional<Problem> check(Rule rule, Workload workload, Context context) {
    return workload instanceof SparkPod pod
        ? ((PodRule) rule).check(pod, context)
        : rule.check((SparkJob) workload, context);
  }

  /** A problem that rests on a guessed version is no reason for a refusal, nor for an edit. */
  private static Problem doubting(Problem problem, Rule rule, Workload workload, Context context) {
    if (!(workload instanceof SparkJob job) || !job.versions().isGuess()) {
      return problem;
    }
    return Unknown.orEmpty(() -> rule.check(job.withoutGuessedVersion(), context))
        .orElseGet(
            () ->
                new Problem(
                        "%s (if the image's tag, %s, is Spark's version and not your own)"
                            .formatted(problem.message(), job.versions()),
                        problem.fix().withoutEdits())
                    .onlyWarning());
  }

  private static List<StorageClass> guesses(Workload workload, Context context) {
    SparkPod pod = workload instanceof SparkJob job ? job.executor() : (SparkPod) workload;
    return context.claims(pod).guessesFor(pod.volumes());
  }

  private static Finding finding(
      String rule, Action action, Problem problem, Workload workload, Context context) {
    String message = problem.message();
    if (action != Action.DENY || !mayRefuse(problem, workload) || isMidJob(workload, context)) {
      return new Finding(rule, Severity.WARN, message, problem.fix());
    }
    if (workload instanceof SparkJob job && !job.source().unread().isEmpty()) {
      return new Finding(
          rule,
          Severity.UNKNOWN,
          "%s, unless %s says otherwise".formatted(message, job.source().unread()),
          problem.fix());
    }
    Optional<Exemption> exemption = context.policy().exceptionFor(workload, rule);
    if (exemption.isEmpty()) {
      return new Finding(rule, Severity.DENY, message, problem.fix());
    }
    return new Finding(
        rule,
        exemption.get().isExpired(context.today()) ? Severity.DENY : Severity.WARN,
        exemption.get().cited(message, context.today()),
        problem.fix());
  }

  private static boolean mayRefuse(Problem problem, Workload workload) {
    return switch (problem.weight()) {
      case WARNING -> false;
      case REFUSAL_ONCE_SUBMITTED -> workload instanceof SparkJob job && job.source().isSubmitted();
      case REFUSAL -> true;
    };
  }

  /** Spark 4 counts a refused executor as a failed one, and a few of those end the job. */
  private static boolean isMidJob(Workload workload, Context context) {
    return workload instanceof SparkPod pod
        && pod.isExecutor()
        && pod.origin() instanceof SparkPod.Live
        && !context.isSurelyClientModeExecutor(pod);
  }
}
