package io.shuffleguard.cli;

import io.shuffleguard.audit.Audit;
import io.shuffleguard.audit.Progress;
import io.shuffleguard.audit.cluster.ClusterAudit;
import io.shuffleguard.audit.files.FileAudit;
import io.shuffleguard.audit.report.ReportFormat;
import io.shuffleguard.cluster.Api;
import io.shuffleguard.cluster.FactStore;
import io.shuffleguard.judge.Finding;
import io.shuffleguard.policy.Policies;
import io.shuffleguard.policy.Policy;
import io.shuffleguard.rules.Rules;
import io.shuffleguard.spark.SparkVersion;
import java.io.IOException;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "audit",
    description = "Say what Shuffleguard would change or refuse, in files or in a cluster.",
    sortOptions = false,
    footer =
        "%nExit status: 0 if nothing would be refused, 1 if something would, 2 for bad usage or an"
            + " unreadable input.")
final class AuditCommand implements Callable<Integer> {
  enum FailOn {
    DENY,
    WARN,
    NEVER
  }

  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "PATH", description = "Files, folders, or - for standard input.")
  private List<Path> paths = new ArrayList<>();

  @Option(names = "--cluster", description = "Audit the cluster of your kubeconfig. It only reads.")
  private boolean cluster;

  @Option(
      names = "--context",
      paramLabel = "NAME",
      description = "With --cluster: the kubeconfig's context.")
  private @Nullable String context;

  @Option(
      names = {"-n", "--namespace"},
      paramLabel = "NAME",
      description = "With --cluster: only this namespace.")
  private String namespace = "";

  @Option(
      names = "--price-per-gib",
      paramLabel = "DOLLARS",
      description = "With --cluster: the monthly price of leaked storage (0.08).")
  private double price = 0.08;

  @Option(
      names = "--policy",
      paramLabel = "FILE",
      description = "A policy to judge by. A single one stands in for the default.")
  private List<Path> policyFiles = new ArrayList<>();

  @Option(
      names = "--cluster-state",
      paramLabel = "PATH",
      description = "Manifests to take as the whole cluster.")
  private List<Path> state = new ArrayList<>();

  @Option(
      names = "--spark-version",
      paramLabel = "VERSION",
      description = "For jobs in files that state none.")
  private @Nullable String sparkVersion;

  @Option(
      names = "--fail-on",
      paramLabel = "LEVEL",
      description = "Exit 1 on: deny (the default), warn or never.")
  private FailOn failOn = FailOn.DENY;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FORMAT",
      description = "text (the default), json, sarif, html or report.")
  private ReportFormat format = ReportFormat.TEXT;

  @Override
  public Integer call() throws IOException {
    checkUsage();
    Audit audit =
        run(policies(), new Progress(spec.commandLine().getErr(), InstantSource.system()));
    format.write(audit, spec.commandLine().getOut(), Terminal.wantsColour());
    if (audit.hasErrors()) {
      // A report that goes to a file must not be the only place that explains the exit status.
      if (format != ReportFormat.TEXT) {
        audit
            .errors()
            .forEach(
                error ->
                    spec.commandLine().getErr().println("shuffleguard: " + error.getMessage()));
      }
      return Main.BAD_USAGE;
    }
    boolean fails =
        audit.count(Finding.Severity.DENY) > 0
            || (failOn == FailOn.WARN && audit.count(Finding.Severity.WARN) > 0);
    return fails && failOn != FailOn.NEVER ? 1 : 0;
  }

  private Audit run(Policies policies, Progress progress) {
    if (cluster) {
      Terminal.silenceLogs();
      try (Api api = Api.connect(Api.configure(context))) {
        return new ClusterAudit(api, namespace, policies, progress).run(price);
      }
    }
    Optional<SparkVersion> version =
        Optional.ofNullable(sparkVersion)
            .map(
                text ->
                    SparkVersion.parse(text)
                        .orElseThrow(
                            () ->
                                usage(
                                    "--spark-version must be a version such as 3.5.3, or an EMR"
                                        + " release such as emr-7.6.0")));
    return new FileAudit(
            state.isEmpty() ? new FactStore(InstantSource.system()) : FactStore.ofState(state),
            policies,
            version,
            progress)
        .run(paths, System.in);
  }

  /** Whoever gives one policy wants to see it at work, whatever it is called. */
  private Policies policies() {
    Map<String, Policy> given = new HashMap<>(Rules.policyReader().readFiles(policyFiles));
    if (given.size() == 1) {
      given.put(Policy.DEFAULT_NAME, given.values().iterator().next());
    }
    return new Policies(given);
  }

  private void checkUsage() {
    if (cluster == !paths.isEmpty()) {
      throw usage("give either files and folders (- for standard input), or --cluster");
    }
    if (cluster && (!state.isEmpty() || sparkVersion != null)) {
      throw usage("--cluster-state and --spark-version go with files, not with --cluster");
    }
    if (!cluster && (context != null || !namespace.isEmpty())) {
      throw usage("--context and --namespace go with --cluster");
    }
    if (!Double.isFinite(price) || price < 0) {
      throw usage("--price-per-gib must be a price such as 0.08");
    }
  }

  private ParameterException usage(String message) {
    return new ParameterException(spec.commandLine(), message);
  }
}
