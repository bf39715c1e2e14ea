package io.shuffleguard.testcluster;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.testing.Trees;

/**
 * Stands in for a CSI driver: once the scheduler has chosen a claim's node, it makes the volume.
 */
final class Provisioner {
  private Provisioner() {}

  static void provision(Kube kube) {
    for (JsonNode claim : kube.list("/api/v1/persistentvolumeclaims")) {
      if (claim.at("/metadata/annotations").has("volume.kubernetes.io/selected-node")
          && !claim.path("spec").has("volumeName")) {
        kube.post(
            "/api/v1/persistentvolumes",
            Trees.yaml(
                """
                metadata: {name: pvc-%1$s}
                spec:
                  claimRef: {uid: %1$s, namespace: %2$s, name: %3$s}
                  csi: {driver: ebs.csi.aws.com, volumeHandle: %1$s}
                  storageClassName: %4$s
                  accessModes: %5$s
                  capacity: %6$s
                """
                    .formatted(
                        claim.at("/metadata/uid").asText(),
                        claim.at("/metadata/namespace"),
                        claim.at("/metadata/name"),
                        claim.at("/spec/storageClassName"),
                        claim.at("/spec/accessModes"),
                        claim.at("/spec/resources/requests"))));
      }
    }
  }
}
