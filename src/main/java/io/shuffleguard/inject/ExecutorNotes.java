package io.shuffleguard.inject;

import static java.util.stream.Collectors.joining;

import io.shuffleguard.context.Claims;
import io.shuffleguard.context.Context;
import io.shuffleguard.spark.Agent;
import io.shuffleguard.spark.Note;
import io.shuffleguard.spark.RecoveryPlugin;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.Unknown;
import io.shuffleguard.spark.Volume;
import io.shuffleguard.storage.StorageKind;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** Writes down what executors cannot learn from their own pod. See {@link Note}. */
final class ExecutorNotes implements Injection.OfConf {
  private static final About ABOUT =
      new About(
          "executor-notes",
          """
          Adds `spark.kubernetes.executor.annotation.shuffleguard.io/*` keys to a job that has own
          claims or declines injections.
          """,
          """
          An executor is created before its claim and carries no conf. These annotations tell any
          replica what storage it uses, with no API call and no shared state.
          """);

  @Override
  public About about() {
    return ABOUT;
  }

  @Override
  public Map<String, String> settings(SparkJob job, Context context) {
    Map<String, String> settings = new LinkedHashMap<>();
    if (job.isOptedOut() && !job.executor().isOptedOut()) {
      settings.put(Note.confKey(Note.INJECT), "false");
    }
    Claims claims = context.claims(job.executor());
    String storage =
        Unknown.orElse(
            () ->
                claims.own().stream()
                    .map(claim -> claim.name() + "=" + kind(claims, claim))
                    .collect(joining(",")),
            "");
    if (!storage.isEmpty()) {
      settings.put(Note.confKey(Note.STORAGE), storage);
      String ebs =
          Unknown.orElse(() -> claims.ebs().stream().map(Volume::name).collect(joining(",")), "");
      settings.put(Note.confKey(Note.EBS), ebs.isEmpty() ? "-" : ebs);
      Unknown.orElse(job::peakExecutors, Optional.<Integer>empty())
          .ifPresent(peak -> settings.put(Note.confKey(Note.MAX_EXECUTORS), peak.toString()));
      if (Unknown.orElse(job.shuffle()::usesRecoveryPlugin, false)) {
        settings.put(Note.confKey(Note.RECOVERY), "true");
        if (!job.isOptedOut() && !Agent.isIn(job) && RecoveryPlugin.isSafeFor(job)) {
          settings.put(Note.confKey(Note.RECOVERY_PATH), "true");
        }
      }
    }
    settings
        .entrySet()
        .removeIf(setting -> setting.getValue().equals(job.conf().get(setting.getKey()).raw()));
    return settings;
  }

  private static String kind(Claims claims, Volume claim) {
    return Unknown.orElse(
        () -> claims.kind(claim).map(StorageKind::toString).orElse("unknown"), "unknown");
  }
}
