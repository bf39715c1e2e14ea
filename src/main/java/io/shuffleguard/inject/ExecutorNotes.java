package io.shuffleguard.inject;

import static java.util.stream.Collectors.joining;

import io.shuffleguard.context.Claims;
import io.shuffleguard.context.Context;
import io.shuffleguard.policy.Policy;
import io.shuffleguard.spark.Agent;
import io.shuffleguard.spark.Note;
import io.shuffleguard.spark.RecoveryPlugin;
import io.shuffleguard.spark.Role;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.Unknown;
import io.shuffleguard.spark.Volume;
import io.shuffleguard.storage.StorageKind;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Passes what the conf says on to the executors, as annotations. See {@link Note}. */
final class ExecutorNotes extends Injection {
  ExecutorNotes() {
    super(
        "executor-notes",
        "Executors carry no conf, so this annotation tells Shuffleguard about their job.",
        """
        Adds `spark.kubernetes.executor.annotation.shuffleguard.io/*` keys to a job that has own
        claims or an executor pod template, or declines injections. Blanks any such note that
        the job's author wrote, or that a template could bring.
        """,
        """
        An executor is created before its claim and carries no conf. These annotations tell any
        replica what storage it uses, with no API call and no shared state.
        """);
  }

  @Override
  public Map<String, String> settings(SparkJob job, Context context) {
    Map<String, String> notes = new LinkedHashMap<>();
    boolean isSpared = context.policy().spares(job);
    if (isSpared && !job.executor().isOptedOut()) {
      notes.put(Note.INJECT, "false");
    }
    Claims claims = context.claims(job.executor());
    List<Volume> own = Unknown.orElse(claims::own, List.of());
    boolean hasTemplate = job.conf().has(Role.EXECUTOR.templateKey());
    if (!own.isEmpty()) {
      describeClaims(claims, own, notes);
      describeInjections(job, context, isSpared, notes);
    }
    if (!own.isEmpty() || hasTemplate || job.conf().has(Note.confKey(Note.MAX_EXECUTORS))) {
      describeSize(job, hasTemplate, notes);
    }
    // The conf's annotations win over a template's.
    Note.OURS.stream()
        .filter(note -> hasTemplate || job.conf().has(Note.confKey(note)))
        .forEach(note -> notes.putIfAbsent(note, ""));

    Map<String, String> settings = new LinkedHashMap<>();
    notes.forEach((note, value) -> settings.put(Note.confKey(note), value));
    settings
        .entrySet()
        .removeIf(
            setting -> setting.getValue().equals(job.conf().label(setting.getKey(), "unset")));
    return settings;
  }

  private static void describeClaims(Claims claims, List<Volume> own, Map<String, String> notes) {
    notes.put(
        Note.STORAGE,
        own.stream().map(claim -> claim.name() + "=" + kind(claims, claim)).collect(joining(",")));
    String ebs =
        Unknown.orElse(() -> claims.ebs().stream().map(Volume::name).collect(joining(",")), "");
    notes.put(Note.EBS, ebs.isEmpty() ? "-" : ebs);
  }

  private static void describeInjections(
      SparkJob job, Context context, boolean isSpared, Map<String, String> notes) {
    if (Agent.isIn(job)) {
      notes.put(Note.RECOVERY_AGENT, "true");
      if (job.source().isSubmitted()) {
        notes.put(Note.AGENT_SOURCE, job.id().name());
      }
    }
    if (Unknown.orElse(job.shuffle()::usesRecoveryPlugin, false)) {
      notes.put(Note.RECOVERY, "true");
      if (!isSpared && !Agent.isIn(job) && RecoveryPlugin.isSafeFor(job)) {
        notes.put(Note.RECOVERY_PATH, "true");
      }
    }
    Policy.Provision provision = context.policy().provision();
    if (provision != null && job.conf().has(Note.confKey(Note.FS_GROUP))) {
      notes.put(Note.FS_GROUP, Integer.toString(provision.fsGroup()));
    }
  }

  private static void describeSize(SparkJob job, boolean hasTemplate, Map<String, String> notes) {
    try {
      job.peakExecutors().ifPresent(peak -> notes.put(Note.MAX_EXECUTORS, peak.toString()));
      if (hasTemplate && job.scales()) {
        notes.put(Note.CAPPED, "unnoted");
      }
    } catch (Unknown e) {
      // A fixed size is allowed whatever it is.
      if (Unknown.orElse(job::scales, true)) {
        notes.put(Note.CAPPED, "all");
      }
    }
  }

  private static String kind(Claims claims, Volume claim) {
    return Unknown.orElse(
        () -> claims.kind(claim).map(StorageKind::toString).orElse("unknown"), "unknown");
  }
}
