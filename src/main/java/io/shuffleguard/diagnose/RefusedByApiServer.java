package io.shuffleguard.diagnose;

import io.shuffleguard.rules.Rules;
import io.shuffleguard.spark.ConfVolume;
import io.shuffleguard.spark.SparkKey;
import java.util.List;
import java.util.Optional;

/** Reads the driver's log, which alone shows that an executor or its claim could not be created. */
final class RefusedByApiServer implements Cause {
  /** Spark logs one failed call up to four times, and then tries again. */
  private static final int LINES_OF_ONE_CALL = 4;

  @Override
  public Optional<Problem> find(Job job) {
    DriverLog log = job.recentLog().after(Message.REGISTERED);
    List<Evidence> refusals = log.find(Message.CALL_FAILED);
    if (refusals.isEmpty()) {
      return Optional.empty();
    }
    Evidence last = refusals.get(refusals.size() - 1);
    boolean gaveUp = log.has(Message.TOO_MANY_FAILURES, Message.CANNOT_START);
    boolean keepsTrying =
        (refusals.size() > LINES_OF_ONE_CALL || last.says(Message.OUR_RULE))
            && (job.hasFailed() ? job.isStarved() : !job.isOlder(last.time(), Job.USUAL));
    boolean hasPassed =
        job.executors().stream()
            .anyMatch(pod -> !pod.node().isEmpty() && pod.created().isAfter(last.time()));
    return (gaveUp || keepsTrying) && !hasPassed
        ? Optional.of(problem(last, job))
        : Optional.empty();
  }

  private static Problem problem(Evidence refusal, Job job) {
    if (refusal.says(Message.OUR_WEBHOOK)) {
      Optional<String> rule = Message.OUR_RULE.find(refusal.text());
      return Problem.of(
              "refused",
              rule.isPresent()
                  ? "Shuffleguard refuses the executors."
                  : "The API server cannot reach Shuffleguard, so it refuses the executors.",
              refusal,
              rule.flatMap(Rules::named)
                  .map(found -> found.about().fix())
                  .orElse("Tell your platform team."))
          .breaking(rule.orElse(""))
          .ours();
    }
    return Message.OVER_QUOTA
        .find(refusal.text())
        .map(quota -> overQuota(quota, refusal, job))
        .or(() -> Message.ACCOUNT.find(refusal.text()).map(account -> noRights(account, refusal)))
        .orElseGet(() -> other(refusal, job));
  }

  private static Problem overQuota(String quota, Evidence refusal, Job job) {
    boolean isClaim = refusal.says(Message.ABOUT_CLAIMS);
    Problem problem =
        Problem.of(
            "quota",
            "Quota %s refuses the executors%s.".formatted(quota, isClaim ? "' claims" : ""),
            refusal,
            "Ask for less, or have the quota raised. This shows what is left:",
            "kubectl describe resourcequota %s -n %s".formatted(quota, job.namespace().name));
    if (!isClaim) {
      return problem;
    }
    JobSpec spec = new JobSpec(job);
    return problem
        .judged(spec.finding("quota-exceeded"))
        .changedBy(spec.change(ConfVolume.CLAIM_NAME));
  }

  private static Problem noRights(String account, Evidence refusal) {
    String namespace = " -n " + account.split(":", -1)[0];
    return Problem.of(
            "no-rights",
            "The driver's service account may not manage executors and their claims.",
            refusal,
            "Name another account in %s, or have this one granted the rights:"
                .formatted(SparkKey.SERVICE_ACCOUNT),
            "kubectl create role spark-driver --verb='*'"
                + " --resource=pods,services,configmaps,persistentvolumeclaims"
                + namespace,
            "kubectl create rolebinding spark-driver --role=spark-driver --serviceaccount="
                + account
                + namespace)
        .breaking(refusal.says(Message.ABOUT_CLAIMS) ? "claim-permissions" : "");
  }

  private static Problem other(Evidence refusal, Job job) {
    Problem problem =
        Problem.of(
            "api-refusal",
            "The API server refuses the executors or their claims.",
            refusal,
            "Correct the conf or the executors' pod template. The driver's log has the whole"
                + " message.");
    return refusal.says(Message.NAME_TAKEN)
        ? problem.judged(new JobSpec(job).finding("fixed-claim-name"))
        : problem;
  }
}
