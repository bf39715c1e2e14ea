package io.shuffleguard.realcluster;

import io.shuffleguard.testcluster.Tools;
import io.shuffleguard.testing.Trees;
import java.nio.file.Files;
import java.nio.file.Path;

/** Runs a cluster with three real nodes and the chart, for a person to use, until it is stopped. */
public final class ByHand {
  private ByHand() {}

  public static void main(String[] arguments) throws InterruptedException {
    try (RealCluster cluster = new RealCluster()) {
      cluster.addNode("small-a", "zone-a", "2xlarge");
      cluster.addNode("small-b", "zone-a", "2xlarge");
      cluster.addNode("large-a", "zone-a", "24xlarge");
      cluster.installChart("{}");
      cluster.namespace("analytics", "enforce", "");
      Path settings =
          Trees.write(
              Path.of("target/cluster/env").toAbsolutePath(),
              """
              export KUBECONFIG='%s' MASTER='k8s://%s'
              export PATH='%s/bin':'%s':$PATH
              """
                  .formatted(
                      cluster.kube.kubeconfig,
                      cluster.kube.url(""),
                      cluster.sparkHome("4.3.0"),
                      Tools.kubectl().getParent()));
      System.out.printf(
          "The cluster is ready. For kubectl, helm and spark-submit, run: source %s%n"
              + "To end it, delete that file.%n",
          settings);
      while (Files.exists(settings)) {
        Thread.sleep(1000);
      }
    }
  }
}
