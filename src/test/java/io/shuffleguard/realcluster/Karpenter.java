package io.shuffleguard.realcluster;

import static io.shuffleguard.testing.Waiting.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.testcluster.Kube;
import io.shuffleguard.testcluster.Tools;
import io.shuffleguard.testing.Trees;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/**
 * The real Karpenter, with its KWOK provider. Its nodes are Node objects without a kubelet, so pods
 * are scheduled to them but never start.
 */
public final class Karpenter {
  public static final String SIZE_LABEL = "karpenter.k8s.aws/instance-size";
  public static final String POOL_LABEL = "karpenter.sh/nodepool";

  private static final String POOLS = "/apis/karpenter.sh/v1/nodepools";

  private final Kube kube;

  public Karpenter(RealCluster cluster) {
    kube = cluster.kube;
    Path source = Tools.sourceOf("operators", "sigs.k8s.io/karpenter");
    cluster.installCrds(source.resolve("pkg/apis/crds"));
    cluster.installCrds(source.resolve("kwok/apis/crds"));
    kube.apply(
            Trees.yaml(
                "{apiVersion: karpenter.kwok.sh/v1alpha1, kind: KWOKNodeClass, metadata: {name:"
                    + " default}}"))
        .ok();
    Path types =
        Trees.write(
            cluster.folder.resolve("instance-types.json"),
            Stream.of(2, 4, 8, 12, 16, 24).map(Karpenter::instanceType).toList().toString());
    cluster.startController(
        "karpenter",
        "SYSTEM_NAMESPACE=kube-system",
        "DISABLE_LEADER_ELECTION=true",
        "INSTANCE_TYPES_FILE_PATH=" + types,
        Tools.karpenter());
  }

  /**
   * As on EC2, the price is in proportion to the size. The provider knows any label that an
   * offering names, and puts it on the node, which is how these get AWS's label for their size.
   */
  private static JsonNode instanceType(int multiple) {
    return Trees.yaml(
        """
        name: m6i.%1$dxlarge
        architecture: amd64
        operatingSystems: [linux]
        resources: {cpu: '%2$d', memory: %3$dGi, ephemeral-storage: 100Gi}
        offerings:
          - Price: %1$d
            Requirements:
              - {key: karpenter.sh/capacity-type, operator: In, values: [on-demand]}
              - {key: topology.kubernetes.io/zone, operator: In, values: [zone-a]}
              - {key: %4$s, operator: In, values: [%1$dxlarge]}
        """
            .formatted(multiple, 4 * multiple, 16 * multiple, SIZE_LABEL));
  }

  /** A pool of these sizes, which makes no node until it is {@linkplain #open opened}. */
  public void addClosedPool(String name, List<String> sizes) {
    kube.apply(
            """
            apiVersion: karpenter.sh/v1
            kind: NodePool
            metadata: {name: %s}
            spec:
              limits: {cpu: 0}
              template:
                spec:
                  nodeClassRef: {group: karpenter.kwok.sh, kind: KWOKNodeClass, name: default}
                  requirements: [{key: %s, operator: In, values: %s}]
            """
                .formatted(name, SIZE_LABEL, sizes))
        .ok();
  }

  public void open(String pool) {
    kube.patch(POOLS + "/" + pool, "spec: {limits: null}").ok();
  }

  public List<JsonNode> nodes() {
    return kube.list("/api/v1/nodes?labelSelector=" + POOL_LABEL);
  }

  /** Does a kubelet's part for each node. Kubernetes believes it for most of a minute. */
  public void reportNodesReady() {
    for (JsonNode node : nodes()) {
      kube.patch(
          "/api/v1/nodes/" + node.at("/metadata/name").asText() + "/status",
          "status: {conditions: [{type: Ready, status: 'True', lastHeartbeatTime: '%s'}]}"
              .formatted(Instant.now()));
    }
  }

  /** Karpenter removes a pool's nodes with it. */
  public void removePools() {
    kube.deleteNow(POOLS).ok();
    await("Karpenter's nodes to go", () -> nodes().isEmpty());
  }
}
