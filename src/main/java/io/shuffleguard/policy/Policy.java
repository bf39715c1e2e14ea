package io.shuffleguard.policy;

import static io.shuffleguard.policy.Spec.Format.CLASS_NAME;
import static io.shuffleguard.policy.Spec.Format.FAMILY;
import static io.shuffleguard.policy.Spec.Format.RULE_ID;
import static io.shuffleguard.policy.Spec.Format.SIZE;
import static io.shuffleguard.policy.Spec.Format.SPARK_KEY;
import static io.shuffleguard.policy.Spec.Format.TIME;

import com.fasterxml.jackson.databind.node.MissingNode;
import io.shuffleguard.document.Field;
import io.shuffleguard.spark.Workload;
import io.shuffleguard.storage.NodeSize;
import io.shuffleguard.storage.StorageClass;
import io.shuffleguard.storage.StorageKind;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A ShufflePolicy. Apart from the name, each component is the field of {@code spec} of that name.
 */
public record Policy(
    String name,
    @Spec(about = "Reuse of a lost executor's claim.") Reuse reuse,
    @Spec(
            about =
                "An experimental agent inside Spark that recovers a lost executor's shuffle data.")
        Recovery recovery,
    @Spec(about = "How long pods get to shut down.") GracePeriod gracePeriod,
    @Spec(about = "The nodes that executors with EBS claims may use.") NodeLimit nodeSize,
    @Spec(about = "For executors that shuffle on their node's own disk.") NodeDisk nodeDisk,
    @Spec(about = "Limits on numbers of block volumes.") Scale scale,
    @Spec(byDefault = "false", about = "Annotate drivers against eviction by autoscalers.")
        boolean protectDriver,
    @Spec(byDefault = "true", about = "Whether a job may decline injections.") boolean allowOptOut,
    @Spec(
            about =
                "If present, a job that chooses no shuffle storage gets an on-demand volume at"
                    + " `/var/data/shuffle`.")
        @Nullable Provision provision,
    @Spec(
            format = SPARK_KEY,
            about = "Conf to set where the job does not. Quote numbers and booleans.")
        Map<String, String> sparkDefaults,
    @Spec(
            about =
                "The [kind of storage](storage.md#how-a-storageclass-gets-its-kind) of other"
                    + " provisioners, such as `example.csi.io: block`.")
        Map<String, StorageKind> provisioners,
    @Spec(format = RULE_ID, about = "Overrides by [rule id](rules.md): `deny`, `warn` or `ignore`.")
        Map<String, Action> rules,
    @Spec(about = "[Refusals to turn into warnings](#exceptions), for some jobs and for a time.")
        List<Exemption> exceptions) {
  public static final String API_VERSION = "shuffleguard.io/v1alpha1";
  public static final String KIND = "ShufflePolicy";
  public static final String DEFAULT_NAME = "default";

  public static final Policy BUILT_IN =
      new PolicyReader(List.of(), conf -> {})
          .read(DEFAULT_NAME, Field.of("", MissingNode.getInstance()));

  public record Reuse(
      @Spec(byDefault = "true", about = "Whether to add the settings for PVC reuse.")
          boolean inject,
      @Spec(
              byDefault = "false",
              about =
                  "Also add Spark's recovery plugin. It [can change the"
                      + " result](storage.md#after-an-executor-is-lost) of a job that caches random"
                      + " values.")
          boolean plugin,
      @Spec(
              name = "wait",
              byDefault = "false",
              about =
                  "Have a job of a fixed size wait for a lost executor's claim. Such a job gets no"
                      + " executors that its code asks for, and stalls if a claim is deleted. This"
                      + " implies `plugin`.")
          boolean waits,
      @Spec(
              byDefault = "120s",
              format = TIME,
              about =
                  "With `wait`, the age from which Spark reuses a claim. Spark also gives up on a"
                      + " new pod that it has not seen within this time.")
          String executorTimeout) {

    /** Waiting for a claim gains nothing unless something recovers the files on it. */
    public boolean addsPlugin() {
      return inject && (plugin || waits);
    }
  }

  public record Recovery(
      @Spec(
              byDefault = "false",
              about = "Put the experimental [recovery agent](recovery.md) into jobs.")
          boolean enabled,
      @Spec(
              byDefault = "10m",
              format = TIME,
              about =
                  "How long the agent goes on trying to get a lost executor's volume back. The job"
                      + " itself never waits.")
          String maxWait,
      @Spec(
              byDefault = "2",
              min = 1,
              about = "The most executors that recovery may add to one job at a time.")
          int maxExtraExecutors,
      @Spec(
              byDefault = "30s",
              format = TIME,
              about =
                  "The least time that a volume takes to attach. The agent starts no pod for work"
                      + " that Spark repeats sooner.")
          String attachTime,
      @Spec(
              byDefault = "false",
              about = "Include forks of Spark such as EMR's, which are untested.")
          boolean forks) {}

  public record GracePeriod(
      @Spec(
              byDefault = "30",
              min = 1,
              about =
                  "The grace period to inject. It replaces one under `minSeconds`. On executors it"
                      + " also replaces Kubernetes' default of 30.")
          int seconds,
      @Spec(
              byDefault = "15",
              about =
                  "A shorter grace period is raised. This may not exceed `seconds` or"
                      + " `decommissionSeconds`.")
          int minSeconds,
      @Spec(
              byDefault = "115",
              min = 1,
              about = "The grace period given instead to an executor with decommissioning.")
          int decommissionSeconds) {}

  public record NodeLimit(
      @Spec(
              byDefault = "16xlarge",
              about = "The largest node for executors with EBS claims, or `unlimited`.")
          NodeSize max,
      @Spec(
              byDefault = "false",
              about =
                  "Make `max` a [required affinity](storage.md#the-size-of-nodes) in place of a"
                      + " preferred one. Executors then stay Pending if only larger nodes are on"
                      + " offer.")
          boolean required,
      @Spec(
              byDefault = "karpenter",
              about =
                  "What makes your nodes: `karpenter`, `autoMode` or `nodeGroups`. Between the"
                      + " first two, the labels of the cluster's own nodes and NodePools decide"
                      + " where they are known.")
          NodeProvisioner provisioner,
      @Spec(
              format = FAMILY,
              about =
                  "Your instance families, such as `[m5, r6g]`. Required with `nodeGroups`, whose"
                      + " nodes have no size label.")
          List<String> families,
      @Spec(
              byDefault = "26",
              min = 1,
              about =
                  "How many volumes a node can attach. While this is 26, a limit from `CSINode`"
                      + " objects or from the instance type is used where one is known. Any other"
                      + " number applies to all nodes.")
          int volumesPerNode,
      @Spec(
              byDefault = "false",
              about = "Lower `max` until a full node stays within `volumesPerNode`.")
          boolean fitToVolumes) {}

  public record NodeDisk(
      @Spec(
              format = SIZE,
              about =
                  "Ephemeral storage to request for each executor that shuffles on its node's disk,"
                      + " such as `50Gi`.")
          @Nullable String request) {}

  public record Scale(
      @Spec(
              byDefault = "100",
              about = "The most block volumes for one job with dynamic allocation.")
          int maxDynamicVolumes,
      @Spec(
              sameAs = "maxDynamicVolumes",
              about = "The most block volumes for one [client-mode job](client-mode.md).")
          int maxClientVolumes,
      @Spec(
              byDefault = "5000",
              about =
                  "Once the cluster has this many block volumes, no new job may use dynamic"
                      + " allocation with them.")
          int busyClusterVolumes,
      @Spec(
              byDefault = "30000",
              about =
                  "A job with PVC reuse is refused if it would take the cluster past this many"
                      + " block volumes.")
          int maxVolumesWithReuse,
      @Spec(
              byDefault = "60000",
              about =
                  "A job without PVC reuse is refused if it would take the cluster past this many"
                      + " block volumes.")
          int maxVolumes) {}

  public record Provision(
      @Spec(byDefault = "gp3", format = CLASS_NAME, about = "The volume's class.")
          String storageClass,
      @Spec(byDefault = "100Gi", format = SIZE, about = "The volume's size.") String size,
      @Spec(byDefault = "185", about = "The group that owns the volume, unless the pod names one.")
          int fsGroup) {}

  /** Whether the workload gets no injections. */
  public boolean spares(Workload workload) {
    return allowOptOut && workload.isOptedOut();
  }

  /** Of the exceptions from any of these rules, the one that ends last. It may have expired. */
  public Optional<Exemption> exceptionFor(Workload workload, String... ruleIds) {
    return exceptions.stream()
        .filter(exception -> Stream.of(ruleIds).anyMatch(id -> exception.covers(id, workload)))
        .max(Comparator.comparing(Exemption::expires));
  }

  public Optional<StorageKind> kindOf(String provisioner) {
    StorageKind declared = provisioners.get(provisioner);
    return declared == null ? StorageKind.of(provisioner) : Optional.of(declared);
  }

  public boolean isBlock(StorageClass storageClass) {
    return kindOf(storageClass.provisioner()).orElse(null) == StorageKind.BLOCK;
  }
}
