package io.shuffleguard.rules.nodes;

import io.shuffleguard.context.Context;
import io.shuffleguard.policy.Action;
import io.shuffleguard.rules.Fix;
import io.shuffleguard.rules.Problem;
import io.shuffleguard.rules.Rule;
import io.shuffleguard.spark.KeyHistory;
import io.shuffleguard.spark.Placement;
import io.shuffleguard.spark.Role;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.spark.Unknown;
import io.shuffleguard.spark.Volume;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the job's size, the executors' choice of nodes, and what would save their shuffle data. */
public final class SpotUnprotected extends Rule {
  private static final List<String> SWITCHES =
      List.of(SparkKey.DECOMMISSION, SparkKey.MIGRATE, SparkKey.MIGRATE_SHUFFLE);

  private static final Pattern SPOT = Pattern.compile("(?i)(ec2)?spot|preemptible");
  private static final Pattern TRUE = Pattern.compile("true");

  /**
   * The labels of Karpenter, EKS, GKE and AKS, and those that self-managed node groups often get.
   */
  private static final Map<String, Pattern> LABELS =
      Map.of(
          "karpenter.sh/capacity-type", SPOT,
          "eks.amazonaws.com/capacityType", SPOT,
          "cloud.google.com/gke-provisioning", SPOT,
          "cloud.google.com/gke-spot", TRUE,
          "cloud.google.com/gke-preemptible", TRUE,
          "kubernetes.azure.com/scalesetpriority", SPOT,
          "kubernetes.azure.com/priority", SPOT,
          "node.kubernetes.io/lifecycle", SPOT,
          "node-lifecycle", SPOT,
          "lifecycle", SPOT);

  public SpotUnprotected() {
    super(
        "spot-unprotected",
        Action.WARN,
        """
        A job that can reach 20 executors selects Spot or preemptible nodes for them, and has no decommissioning, no claim as a local dir and no remote shuffle service. It also fires when
        the driver is held to such nodes, if the job is that large or has on-demand claims.
        """,
        """
        Each node that is taken back takes its shuffle data along. Its map tasks run again, and the job fails once a
        stage has been tried four times. A driver that is taken back ends
        the job, and the claims that it owns go with it.
        """,
        """
        Turn on decommissioning, which moves the data during the notice; or use on-demand claims, or a remote shuffle service. Select Spot nodes for the executors only.
        """,
        Trait.REPORTS_MISSING_KEY);
  }

  @Override
  public Set<Class<? extends Rule>> coveredBy() {
    return Set.of(DecommissionIncomplete.class);
  }

  @Override
  public Optional<Problem> check(SparkJob job, Context context) {
    if (!Unknown.orElse(() -> isUnprotected(job), false)) {
      return Unknown.orElse(() -> risksDriver(job), false) ? ofDriver() : Optional.empty();
    }
    String otherWays = "use on-demand claims or a remote shuffle service";
    Fix fix =
        KeyHistory.isTooNew(SparkKey.DECOMMISSION, job.versions())
            ? Fix.advice("upgrade to Spark 3.1 or later for decommissioning")
            : SWITCHES.stream()
                .filter(key -> !Unknown.orElse(() -> job.isOn(key), false))
                .map(key -> Fix.set(job, key, true))
                .reduce(Fix::and)
                .orElseThrow();
    return problem(
        "the executors run on Spot nodes, and nothing saves their shuffle data when a node is"
            + " taken back",
        fix.or(otherWays));
  }

  private static Optional<Problem> ofDriver() {
    return problem(
        "the driver is held to Spot nodes, so one interruption ends the job and deletes its shuffle"
            + " data",
        "select Spot nodes for the executors only",
        LABELS.keySet().stream()
            .flatMap(
                label ->
                    Stream.of(
                        SparkKey.NODE_SELECTOR + label, Role.DRIVER.key("node.selector." + label)))
            .sorted()
            .toArray(String[]::new));
  }

  private static boolean risksDriver(SparkJob job) {
    return job.driver().placement().isHeldTo(each -> selectsSpot(each) && each.values().size() == 1)
        && !job.conf().written(SparkKey.DEPLOY_MODE, "").equals("client")
        && !job.source().operator().runsClientMode()
        && (!job.executor().onDemandClaims().isEmpty()
            || job.canReach(UnboundedNodeDisk.LARGE_JOB));
  }

  private static boolean isUnprotected(SparkJob job) {
    return job.executor().placement().requirements().stream().anyMatch(SpotUnprotected::selectsSpot)
        && job.canReach(UnboundedNodeDisk.LARGE_JOB)
        && job.executor().localDirs().stream().noneMatch(Volume::isNamedClaim)
        && !SWITCHES.stream().allMatch(job::isOn)
        && !job.shuffle().isRemote();
  }

  private static boolean selectsSpot(Placement.Requirement requirement) {
    Pattern spot = LABELS.get(requirement.key());
    return spot != null
        && requirement.operator().equals("In")
        && requirement.values().stream().anyMatch(spot.asMatchPredicate());
  }
}
