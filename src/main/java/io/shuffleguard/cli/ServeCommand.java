package io.shuffleguard.cli;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.client.Config;
import io.shuffleguard.cluster.Cluster;
import io.shuffleguard.cluster.LiveCluster;
import io.shuffleguard.cluster.StateFiles;
import io.shuffleguard.cluster.api.Api;
import io.shuffleguard.cluster.api.Kubeconfig;
import io.shuffleguard.cluster.state.StateCache;
import io.shuffleguard.document.BadInput;
import io.shuffleguard.policy.Mode;
import io.shuffleguard.policy.Policies;
import io.shuffleguard.rules.Rules;
import io.shuffleguard.server.Server;
import io.shuffleguard.server.Setup;
import io.shuffleguard.server.tls.Callers;
import io.shuffleguard.server.tls.ServingCertificate;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "serve",
    description = "Run the admission webhook.",
    sortOptions = false,
    defaultValueProvider = EnvironmentDefaults.class,
    footer =
        "%nEvery flag has an environment variable, such as SHUFFLEGUARD_TLS_CERT. Separate several"
            + " paths with commas.")
final class ServeCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Option(
      names = "--port",
      paramLabel = "PORT",
      description = "The HTTPS port of /mutate and /validate. Default: 8443.")
  private int port = 8443;

  @Option(
      names = "--management-port",
      paramLabel = "PORT",
      description = "The HTTP port of the health checks and metrics. Default: 9000.")
  private int managementPort = 9000;

  @Option(
      names = "--bind",
      paramLabel = "ADDRESS",
      description =
          "The address to listen on. Default: every address, or only loopback if no certificate is"
              + " given.")
  private @Nullable InetAddress bind;

  @Option(
      names = "--tls-cert",
      paramLabel = "FILE",
      description = "The serving certificate chain, in PEM. It is read again when it changes.")
  private @Nullable Path certificate;

  @Option(
      names = "--tls-key",
      paramLabel = "FILE",
      description =
          "The certificate's private key, in PEM. Without these two flags, a self-signed pair is"
              + " made for trying it out.")
  private @Nullable Path key;

  @Option(
      names = "--client-ca",
      paramLabel = "FILE",
      description = "Answer only callers whose certificate this CA, in PEM, has signed.")
  private @Nullable Path clientCa;

  @Option(
      names = "--client-name",
      paramLabel = "NAME",
      split = ",",
      description = "With --client-ca, answer only callers with one of these common names.")
  private List<String> clientNames = new ArrayList<>();

  @Option(
      names = "--default-mode",
      paramLabel = "MODE",
      description =
          "The mode of a namespace that has no shuffleguard.io/mode label: "
              + Mode.CHOICES
              + ". Default: disabled.")
  private Mode defaultMode = Mode.DISABLED;

  @Option(
      names = "--policy",
      paramLabel = "FILE",
      split = ",",
      description = "A ShufflePolicy file. It overrides a stored policy of the same name.")
  private List<Path> policyFiles = new ArrayList<>();

  @Option(
      names = "--cluster-state",
      paramLabel = "PATH",
      split = ",",
      description = "Take these manifests as the whole cluster, and call no API server.")
  private List<Path> state = new ArrayList<>();

  @Option(
      names = "--drain-delay",
      paramLabel = "SECONDS",
      description = "How long to go on answering after SIGTERM. Default: 0.")
  private int drainSeconds;

  @Option(
      names = "--warm-up",
      paramLabel = "REVIEWS",
      description =
          "How many example reviews to answer before reporting ready, so that the first real ones"
              + " are fast. Default: 1000.")
  private int warmUp = 1_000;

  @Override
  public void run() {
    if (drainSeconds < 0 || warmUp < 0) {
      throw new BadInput(warmUp < 0 ? "--warm-up" : "--drain-delay", 0, "must not be negative");
    }
    Policies policies = new Policies(Rules.policyReader().readFiles(policyFiles));
    Setup.Listener listener = listener();
    ServingCertificate serving =
        certificate != null && key != null
            ? ServingCertificate.of(certificate, key)
            : ServingCertificate.throwaway();
    Server.serve(
        new Setup(listener, serving, callers(), policies, cluster(policies), defaultMode, warmUp));
  }

  private Callers callers() {
    if (clientCa == null && !clientNames.isEmpty()) {
      throw new BadInput("--client-name", 0, "needs --client-ca as well");
    }
    return clientCa == null ? Callers.ANYONE : Callers.certifiedBy(clientCa, clientNames);
  }

  private Supplier<Cluster> cluster(Policies policies) {
    if (!state.isEmpty()) {
      StateCache facts = StateFiles.read(state, policies, Main.notices(spec));
      return () -> Cluster.of(facts);
    }
    Config config =
        Kubeconfig.read(null, "set KUBECONFIG, or give --cluster-state to work from manifests");
    // A review cannot wait for a retry, and a watch makes its own.
    config.setRequestRetryBackoffLimit(0);
    return () -> new LiveCluster(Api.connect(config), policies, Rules.policyReader(), defaultMode);
  }

  private Setup.Listener listener() {
    if ((certificate == null) != (key == null)) {
      throw new BadInput(
          certificate == null ? "--tls-key" : "--tls-cert",
          0,
          "needs " + (certificate == null ? "--tls-cert" : "--tls-key") + " as well");
    }
    InetAddress address =
        requireNonNullElse(
            bind,
            certificate == null
                ? InetAddress.getLoopbackAddress()
                : new InetSocketAddress(0).getAddress());
    if (certificate == null && !address.isLoopbackAddress()) {
      throw new BadInput(
          "--bind",
          0,
          "a throwaway certificate is served on loopback only; give --tls-cert and --tls-key");
    }
    if (port == managementPort && port != 0) {
      throw new BadInput("--management-port", 0, "must differ from --port");
    }
    return new Setup.Listener(
        address,
        Ports.free("--port", address, port),
        Ports.free("--management-port", address, managementPort),
        Duration.ofSeconds(drainSeconds));
  }
}
