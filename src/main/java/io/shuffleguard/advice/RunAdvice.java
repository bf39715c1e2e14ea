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
 * The advice that follows from one run.
 *
 * @param caveats the run's own, and those that it shares with the job's other runs
 * @param verdict on the conf that really ran
 * @param job with that conf, and a version of Spark for which storage can be recommended
 */
public record RunAdvice(
    RunSummary run,
    Set<Caveat> caveats,
    Verdict verdict,
    Figures figures,
    SparkJob job,
    Context context) {
  private static final Versions FIRST_WITH_CLAIMS =
      new Versions(List.of(new SparkVersion(3, 1, 3)), false, false);

  static RunAdvice of(
      String log, Run run, Function<String, Context> namespaces, Assumptions assumptions) {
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
    Context context = namespaces.apply(job.id().namespace());
    Figures figures = Figures.of(run, job, context, assumptions);
    return new RunAdvice(
        RunSummary.of(log, run, job, figures, caveats),
        caveats,
        Judge.predict(job, context),
        figures,
        caveats.contains(Caveat.OLD_SPARK)
            ? SparkJob.of(job.id(), job.conf(), FIRST_WITH_CLAIMS, job.templates(), job.source())
            : job,
        context);
  }

  /** A smaller run may show that the job keeps unlogged files, or needs a faster disk. */
  RunAdvice among(List<RunSummary> runs) {
    Set<Caveat> all = EnumSet.noneOf(Caveat.class);
    all.addAll(caveats);
    Throughput busiest = figures.throughput();
    for (RunSummary other : runs) {
      other.caveats().stream().filter(Caveat::holdsForEveryRun).forEach(all::add);
      busiest = busiest.orBusier(other.throughput());
    }
    return new RunAdvice(run, all, verdict, figures.given(all, busiest), job, context);
  }

  /** Whether the job may need more disk than the log shows. */
  public boolean isPartial() {
    return caveats.stream().anyMatch(Caveat::weakensTheBound);
  }
}
