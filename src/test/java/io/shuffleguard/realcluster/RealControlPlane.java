package io.shuffleguard.realcluster;

import io.shuffleguard.testcluster.Kube;
import io.shuffleguard.testcluster.Tools;
import io.shuffleguard.testing.Child;
import io.shuffleguard.testing.Pki;
import io.shuffleguard.testing.Trees;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;

/**
 * etcd, the API server, the scheduler, the controller manager and CoreDNS, in the cluster's
 * namespaces. A port on this machine's loopback leads to the API server, and nothing leads out.
 */
final class RealControlPlane {
  /** The first address of the range for Services, where pods look for the API server. */
  static final String ADDRESS = "10.96.0.1";

  final Pki pki;

  /** For this machine, through the port on loopback. */
  final Kube kube;

  /** For programs in the cluster's network. */
  final Path kubeconfig;

  /** The certificate that the API server shows to Shuffleguard. Its folder has its common name. */
  final Path clientPair;

  private final Namespaces namespaces;
  private final Path folder;
  private final Path key;
  private final String token = UUID.randomUUID().toString();

  RealControlPlane(Namespaces namespaces, Path folder) {
    this.namespaces = namespaces;
    this.folder = folder;
    pki = new Pki(folder.resolve("pki"), "IP:" + ADDRESS, "DNS:kubernetes.default.svc");
    key = pki.issue().resolve("tls.key");
    clientPair = pki.issue();
    kube = new Kube(folder, pki, Child.freePort(), token);
    kubeconfig =
        Trees.write(
            folder.resolve("kubeconfig-inside"),
            Trees.text(kube.kubeconfig).replace(kube.url(""), "https://" + ADDRESS));

    relayFromLoopback();
    namespaces.start("etcd", Tools.etcd(), "--data-dir=/run/etcd", "--unsafe-no-fsync");
    startApiServer()
        .awaitWhileAlive("the API server is ready", () -> kube.get("/readyz").status() == 200);
    List<Object> alone =
        List.of("--kubeconfig", kubeconfig, "--leader-elect=false", "--secure-port=0");
    namespaces.start("scheduler", Tools.scheduler(), alone);
    namespaces.start(
        "controller-manager",
        Tools.controllerManager(),
        alone,
        "--root-ca-file=" + pki.ca(),
        "--flex-volume-plugin-dir=/run/flex");
    startDns();
  }

  private void relayFromLoopback() {
    String socket = "/run/apiserver.sock";
    namespaces.start(
        "relay-inside",
        Tools.socat(),
        "UNIX-LISTEN:" + socket + ",fork,backlog=128",
        "TCP:" + ADDRESS + ":443,nodelay");
    new Child(
        namespaces.commandOnMachinesNetwork(
            Tools.socat(),
            "TCP4-LISTEN:" + kube.port + ",bind=127.0.0.1,fork,backlog=128,nodelay,reuseaddr",
            "UNIX-CONNECT:" + socket),
        folder.resolve("relay-outside.log"));
  }

  private Child startApiServer() {
    return namespaces.start(
        "apiserver",
        Tools.apiServer(),
        "--etcd-servers=http://127.0.0.1:2379",
        "--advertise-address=" + ADDRESS,
        "--secure-port=443",
        "--service-cluster-ip-range=" + ADDRESS + "/24",
        "--tls-cert-file=" + key.resolveSibling("tls.crt"),
        "--tls-private-key-file=" + key,
        "--token-auth-file="
            + Trees.write(folder.resolve("tokens.csv"), token + ",admin,admin,system:masters\n"),
        "--authorization-mode=RBAC",
        "--service-account-issuer=https://kubernetes.default.svc",
        "--service-account-key-file=" + key,
        "--service-account-signing-key-file=" + key,
        "--kubelet-preferred-address-types=InternalIP",
        // It then picks one of a webhook's ready pods itself, so no kube-proxy is needed.
        "--enable-aggregator-routing",
        "--admission-control-config-file=" + admissionConfiguration());
  }

  private Path admissionConfiguration() {
    Path users =
        Trees.write(
            folder.resolve("webhook-users.yaml"),
            """
            apiVersion: v1
            kind: Config
            users: [{name: shuffleguard.shuffleguard.svc, user: {client-certificate: %1$s/tls.crt, client-key: %1$s/tls.key}}]
            """
                .formatted(clientPair));
    return Trees.write(
        folder.resolve("admission.yaml"),
        """
        apiVersion: apiserver.config.k8s.io/v1
        kind: AdmissionConfiguration
        plugins:
          - name: MutatingAdmissionWebhook
            configuration: &users {apiVersion: apiserver.config.k8s.io/v1, kind: WebhookAdmissionConfiguration, kubeConfigFile: %s}
          - name: ValidatingAdmissionWebhook
            configuration: *users
        """
            .formatted(users));
  }

  private void startDns() {
    Path corefile =
        Trees.write(
            folder.resolve("Corefile"),
            """
            . {
              bind %s
              kubernetes cluster.local {
                kubeconfig %s test
              }
            }
            """
                .formatted(ADDRESS, kubeconfig));
    namespaces.start("dns", Tools.coreDns(), "-conf", corefile);
  }
}
