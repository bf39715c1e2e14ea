package io.shuffleguard.policy;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.shuffleguard.spark.Workload;
import io.shuffleguard.storage.NodeSize;
import io.shuffleguard.storage.StorageClass;
import io.shuffleguard.storage.StorageKind;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A ShufflePolicy. Apart from the name, each component is the field of {@code spec} of that name.
 */
public record Policy(
    String name,
    Reuse reuse,
    Recovery recovery,
    GracePeriod gracePeriod,
    NodeLimit nodeSize,
    NodeDisk nodeDisk,
    Scale scale,
    boolean protectDriver,
    boolean allowOptOut,
    @Nullable Provision provision,
    Map<String, String> sparkDefaults,
    Map<String, StorageKind> provisioners,
    Map<String, Action> rules,
    List<Exemption> exceptions) {
  public static final String API_VERSION = "shuffleguard.io/v1alpha1";
  public static final String KIND = "ShufflePolicy";
  public static final String DEFAULT_NAME = "default";

  public static final Policy BUILT_IN =
      new Policy(
          DEFAULT_NAME,
          new Reuse(true, false, "120s"),
          new Recovery(false, "10m", false),
          new GracePeriod(30, 15, 115),
          new NodeLimit(
              new NodeSize("16xlarge", 64), NodeProvisioner.KARPENTER, List.of(), 26, false),
          new NodeDisk(null),
          new Scale(100, 100, 5_000, 30_000, 60_000),
          false,
          true,
          null,
          Map.of(),
          Map.of(),
          Map.of(),
          List.of());

  public record Reuse(
      boolean inject, @JsonProperty("wait") boolean waits, String executorTimeout) {}

  public record Recovery(boolean enabled, String maxWait, boolean forks) {}

  public record GracePeriod(int seconds, int minSeconds, int decommissionSeconds) {}

  public record NodeLimit(
      NodeSize max,
      NodeProvisioner provisioner,
      List<String> families,
      int volumesPerNode,
      boolean fitToVolumes) {}

  public record NodeDisk(@Nullable String request) {}

  public record Scale(
      int maxDynamicVolumes,
      int maxClientVolumes,
      int busyClusterVolumes,
      int maxVolumesWithReuse,
      int maxVolumes) {}

  public record Provision(String storageClass, String size, int fsGroup) {}

  /** Whether the workload gets no injections. */
  public boolean spares(Workload workload) {
    return allowOptOut && workload.isOptedOut();
  }

  public Optional<StorageKind> kindOf(String provisioner) {
    StorageKind declared = provisioners.get(provisioner);
    return declared == null ? StorageKind.of(provisioner) : Optional.of(declared);
  }

  public boolean isBlock(StorageClass storageClass) {
    return kindOf(storageClass.provisioner()).orElse(null) == StorageKind.BLOCK;
  }
}
