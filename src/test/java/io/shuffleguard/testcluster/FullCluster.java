package io.shuffleguard.testcluster;

import static io.shuffleguard.testing.Waiting.await;

import io.shuffleguard.testing.Child;
import io.shuffleguard.testing.Pki;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Trees;
import io.shuffleguard.testing.Waiting;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * A cluster without Shuffleguard, with the real scheduler, controller manager and cert-manager. Its
 * API server shows Shuffleguard a client certificate.
 */
public final class FullCluster implements AutoCloseable {
  public final Path folder =
      Path.of("target/cluster", "full-" + System.currentTimeMillis()).toAbsolutePath();
  public final Kube kube;
  public final Kubelet kubelet;
  public final Pki pki;

  /** The common name of the API server's client certificate. */
  public final String clientName;

  final ClusterNetwork network = new ClusterNetwork();

  private final ControlPlane controlPlane = new ControlPlane(folder);
  private final List<Child> programs = new ArrayList<>();
  private volatile boolean closed;

  public FullCluster() throws IOException {
    pki = controlPlane.pki;
    Path pair = pki.issue();
    clientName = pair.getFileName().toString();
    kube =
        controlPlane.startApiServer(
            Child.freePort(),
            "--egress-selector-config-file="
                + Trees.write(folder.resolve("egress.yaml"), network.configuration()),
            "--admission-control-config-file=" + admissionConfiguration(pair));
    network.start(kube);
    kubelet = new Kubelet(kube, pki.ca(), folder.resolve("kubelet"), Kubelet.Takes.SCHEDULED);
    List<Object> common =
        List.of("--kubeconfig", kube.kubeconfig, "--leader-elect=false", "--secure-port=0");
    start("scheduler", Ran.builder(Tools.scheduler(), common));
    // Not the nodes' controllers: these nodes send no heartbeat.
    start(
        "controller-manager",
        Ran.builder(
            Tools.controllerManager(),
            common,
            "--root-ca-file",
            pki.ca(),
            "--controllers=deployment,replicaset,job,garbagecollector,namespace,serviceaccount,root-ca-cert-publisher,persistentvolume-binder,disruption"));
    installCrds(
        Tools.sourceOf("certmanager", "github.com/cert-manager/cert-manager")
            .resolve("deploy/crds"));
    start("cert-manager", Ran.builder(Tools.certManager()));
    new Thread(
            () -> {
              while (!closed) {
                Provisioner.provision(kube);
                Waiting.pause(Duration.ofSeconds(1));
              }
            })
        .start();
  }

  /** A node as Karpenter labels it. */
  public void addNode(String name, String zone, String size, int cores) {
    kube.post(
            "/api/v1/nodes",
            Trees.yaml(
                """
                metadata:
                  name: %1$s
                  labels:
                    kubernetes.io/hostname: %1$s
                    topology.kubernetes.io/zone: %2$s
                    node.kubernetes.io/instance-type: m6i.%3$s
                    karpenter.k8s.aws/instance-size: %3$s
                status:
                  capacity: {cpu: %4$d, memory: %5$dGi, pods: 110}
                  conditions: [{type: Ready, status: 'True'}]
                """
                    .formatted(name, zone, size, cores, 4 * cores)))
        .ok();
    kube.patch("/api/v1/nodes/" + name, "spec: {taints: []}").ok();
  }

  public Ran helm(String values, Object... arguments) {
    return Ran.of(
        Ran.builder(
            Tools.helm(),
            "--kubeconfig",
            kube.kubeconfig,
            "-n",
            "shuffleguard",
            List.of(arguments)),
        values);
  }

  void installCrds(Path manifests) {
    kube.kubectl("", "create", "-f", manifests).ok();
    await(
        "the CRDs",
        () ->
            kube.kubectl("", "wait", "--for=condition=Established", "crd", "--all").status() == 0);
  }

  Child start(String name, ProcessBuilder builder) {
    builder.environment().put("KUBECONFIG", kube.kubeconfig.toString());
    Child child = new Child(builder, folder.resolve(name + ".log"));
    programs.add(child);
    return child;
  }

  private Path admissionConfiguration(Path pair) {
    Path users =
        Trees.write(
            folder.resolve("webhook-users.yaml"),
            """
            apiVersion: v1
            kind: Config
            users: [{name: shuffleguard.shuffleguard.svc, user: {client-certificate: %1$s/tls.crt, client-key: %1$s/tls.key}}]
            """
                .formatted(pair));
    return Trees.write(
        folder.resolve("admission.yaml"),
        """
        apiVersion: apiserver.config.k8s.io/v1
        kind: AdmissionConfiguration
        plugins:
          - {name: MutatingAdmissionWebhook, configuration: %1$s}
          - {name: ValidatingAdmissionWebhook, configuration: %1$s}
        """
            .formatted(
                "{apiVersion: apiserver.config.k8s.io/v1, kind: WebhookAdmissionConfiguration,"
                    + " kubeConfigFile: "
                    + users
                    + "}"));
  }

  @Override
  public void close() throws IOException {
    closed = true;
    programs.forEach(Child::close);
    kubelet.close();
    controlPlane.close();
    network.close();
  }
}
