package io.shuffleguard.rules;

import io.shuffleguard.context.Context;
import io.shuffleguard.policy.Action;
import io.shuffleguard.spark.Role;
import io.shuffleguard.spark.Setting;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.spark.Unknown;
import io.shuffleguard.storage.Facts;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Asks what the driver's service account may do to claims. */
final class ClaimPermissions implements JobRule {
  private static final About ABOUT =
      new About(
          "claim-permissions",
          Action.DENY,
          "The driver's service account may not create the claims that it needs. Lacking only"
              + " `list` or `delete` warns. Checked at admission only, by SubjectAccessReview.",
          "The driver creates each executor's claim. Without the right it deletes the executor"
              + " again, and the job never starts. It lists claims to reuse them, and deletes them"
              + " at the end.",
          "Grant `create`, `list` and `delete` on `persistentvolumeclaims` in the job's"
              + " namespace.");

  private static final String CHECK_BY_HAND = "check that it may create, list and delete claims";

  /** With any of these the driver acts as someone other than its service account. */
  private static final List<String> OTHER_CREDENTIALS =
      Stream.of("oauthToken", "clientKeyFile", "mounted.oauthTokenFile", "mounted.clientKeyFile")
          .map(key -> "spark.kubernetes.authenticate.driver." + key)
          .toList();

  @Override
  public About about() {
    return ABOUT;
  }

  @Override
  public Optional<Problem> check(SparkJob job, Context context) {
    if (job.executor().claimsCreatedBySpark().isEmpty() || !job.allocatesDirectly()) {
      return Optional.empty();
    }
    String account = account(job);
    List<String> missing =
        Stream.of("create", "list", "delete")
            .filter(
                verb -> isDenied(context.facts().permission(job.id().namespace(), account, verb)))
            .toList();
    if (missing.isEmpty()) {
      return Optional.empty();
    }
    String verbs = String.join(", ", missing);
    return Optional.of(
        new Problem(
            "service account %s may not %s persistentvolumeclaims".formatted(account, verbs),
            "grant it %s on persistentvolumeclaims in namespace %s"
                .formatted(verbs, job.id().namespace()),
            missing.contains("create")));
  }

  private static String account(SparkJob job) {
    String account =
        new Setting(SparkKey.SERVICE_ACCOUNT, job.driver().container().serviceAccount())
            .text()
            .orElseThrow();
    if (OTHER_CREDENTIALS.stream().anyMatch(job.conf()::has)
        || (account.isEmpty() && job.conf().has(Role.DRIVER.templateKey()))) {
      throw new Unknown("the account that the driver acts as is not known", CHECK_BY_HAND);
    }
    return account.isEmpty() ? "default" : account;
  }

  private static boolean isDenied(Facts.Permission permission) {
    if (permission == Facts.Permission.UNKNOWN) {
      throw new Unknown("the API server did not say in time what the driver may do", CHECK_BY_HAND);
    }
    return permission == Facts.Permission.DENIED;
  }
}
