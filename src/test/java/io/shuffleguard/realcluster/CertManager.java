package io.shuffleguard.realcluster;

import io.shuffleguard.testcluster.Tools;

/** cert-manager's real controllers, without its webhook. */
public final class CertManager {
  private CertManager() {}

  public static void install(RealCluster cluster) {
    cluster.installCrds(
        Tools.sourceOf("certmanager", "github.com/cert-manager/cert-manager")
            .resolve("deploy/crds"));
    cluster.startController("cert-manager", Tools.certManager());
  }
}
