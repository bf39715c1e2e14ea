package io.shuffleguard.advice;

import io.shuffleguard.advice.run.Caveat;
import io.shuffleguard.advice.run.Run;
import io.shuffleguard.context.Context;
import io.shuffleguard.judge.Judge;
import io.shuffleguard.judge.Verdict;
import io.shuffleguard.read.launch.LoggedJob;
import io.shuffleguard.read.resource.JobDraft;
import io.shuffleguard.read.resource.Workloads;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.spark.SparkVersion;
import io.shuffleguard.spark.Unknown;
import io.shuffleguard.spark.Versions;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * One run in full.
 *
 * @param verdict on the conf that really ran; empty if the log does not hold it
 * @param job with that conf, and a version of Spark for which storage can be recommended
 */
public record RunAdvice(
    RunSummary run, Optional<Verdict> verdict, Figures figures, SparkJob job, Context context) {
  private static final Versions FIRST_WITH_CLAIMS =
      new Versions(List.of(new SparkVersion(3, 1, 3)), false, false);

  static RunAdvice of(String log, Run run, Function<String, Context> namespaces) {
    JobDraft draft = new JobDraft();
    draft.version(run.sparkVersion());
    LoggedJob.apply(run.conf(), draft);
    Set<Caveat> caveats = EnumSet.noneOf(Caveat.class);
    caveats.addAll(run.caveats());
    if (draft.runsElsewhere()) {
      caveats.add(Caveat.NOT_KUBERNETES);
      draft.set(SparkKey.MASTER, "k8s://");
    }
    SparkJob job = draft.buildNamed(Workloads.DEFAULT_NAMESPACE, run.name());
    if (!job.source().unread().isEmpty()) {
      caveats.add(Caveat.TEMPLATE_NOT_READ);
    }
    if (Unknown.orEmpty(() -> Optional.of(job.shuffle().isRemote())).isEmpty()) {
      caveats.add(Caveat.UNFAMILIAR_SHUFFLE);
    }
    if (job.versions().areKnownToBe(version -> !version.isAtLeast(3, 1))) {
      caveats.add(Caveat.OLD_SPARK);
    }
    if (LocalDirs.areRedacted(job)) {
      caveats.add(Caveat.REDACTED);
    }
    if (LocalDirs.holdOtherFiles(job)) {
      caveats.add(Caveat.OTHER_FILES);
    }
    Context context = namespaces.apply(job.id().namespace());
    Figures figures = Figures.of(run, job, context);
    if (caveats.contains(Caveat.EVICTED) && figures.dirs().areOnNode()) {
      caveats.remove(Caveat.EVICTED);
      caveats.add(Caveat.DISK_FULL);
    }
    return new RunAdvice(
        RunSummary.of(log, run, job, figures, caveats),
        caveats.contains(Caveat.CONF_MISSING)
            ? Optional.empty()
            : Optional.of(Judge.predict(job, context)),
        figures,
        caveats.contains(Caveat.OLD_SPARK)
            ? SparkJob.of(job.id(), job.conf(), FIRST_WITH_CLAIMS, job.templates(), job.source())
            : job,
        context);
  }
}
