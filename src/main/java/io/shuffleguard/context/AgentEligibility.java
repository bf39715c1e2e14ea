package io.shuffleguard.context;

import io.shuffleguard.agent.Objection;
import io.shuffleguard.agent.Settings;
import io.shuffleguard.spark.Agent;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.spark.SparkVersion;
import io.shuffleguard.spark.Unknown;
import io.shuffleguard.spark.Volume;
import java.util.List;
import java.util.Optional;

/** The one place that decides whether a job gets the recovery agent. */
public final class AgentEligibility {
  private AgentEligibility() {}

  /**
   * The first reason against the agent; empty if the job gets it. {@link Objection#POLICY} comes
   * last, so it means that nothing else stands in the way.
   */
  public static Optional<Objection> objection(SparkJob job, Context context) {
    return Unknown.orElse(
        () ->
            toItsSpark(job, context)
                .or(() -> Objection.inConf(key -> job.conf().get(key).text().orElse("")))
                .or(() -> when(context.policy().spares(job), Objection.DECLINED))
                .or(() -> toDelivery(job))
                .or(() -> when(!hasOnlyBlockClaims(job, context), Objection.OTHER_STORAGE))
                .or(() -> when(!context.policy().recovery().enabled(), Objection.POLICY)),
        Optional.of(Objection.UNKNOWN));
  }

  private static Optional<Objection> toItsSpark(SparkJob job, Context context) {
    boolean isBarredFork = job.versions().isFork() && !context.policy().recovery().forks();
    return when(job.source().operator().runsClientMode(), Objection.CLIENT_MODE)
        .or(() -> when(isBarredFork, Objection.FORK))
        .or(() -> when(!job.versions().are(AgentEligibility::isTested), Objection.VERSION));
  }

  /** A default list in the conf would replace the one in which the agent names its plugin. */
  private static Optional<Objection> toDelivery(SparkJob job) {
    return when(
            job.conf().get(SparkKey.NO_EXECUTOR_CONFIG_MAP).isTrue(),
            Objection.NO_EXECUTOR_CONFIG_MAP)
        .or(() -> when(job.conf().has(SparkKey.DEFAULT_PLUGINS), Objection.DEFAULT_PLUGINS))
        .or(() -> when(job.source().bytes() > Agent.MAX_CONFIG_MAP_BYTES, Objection.LARGE_CONF))
        .or(() -> when(!job.pods().stream().allMatch(Agent::fitsInto), Objection.PATH_TAKEN));
  }

  /** The agent keeps files past the executor's end, which would fill any other kind of volume. */
  private static boolean hasOnlyBlockClaims(SparkJob job, Context context) {
    List<Volume> dirs = job.executor().localDirs();
    return !dirs.isEmpty()
        && dirs.stream().allMatch(Volume::isOnDemand)
        && context.claims(job.executor()).block().containsAll(dirs);
  }

  private static boolean isTested(SparkVersion version) {
    return (version.major() + "." + version.minor()).matches(Settings.TESTED_VERSIONS);
  }

  private static Optional<Objection> when(boolean holds, Objection objection) {
    return holds ? Optional.of(objection) : Optional.empty();
  }
}
