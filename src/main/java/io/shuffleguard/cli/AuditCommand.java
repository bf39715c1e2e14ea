package io.shuffleguard.cli;

import static java.util.Objects.requireNonNullElse;

import io.shuffleguard.audit.Audit;
import io.shuffleguard.audit.FailOn;
import io.shuffleguard.audit.Progress;
import io.shuffleguard.audit.cluster.ClusterAudit;
import io.shuffleguard.audit.files.AuditOptions;
import io.shuffleguard.audit.files.FileAudit;
import io.shuffleguard.audit.files.ProjectFile;
import io.shuffleguard.audit.fix.Fixer;
import io.shuffleguard.audit.fix.Proposals;
import io.shuffleguard.audit.report.ReportFormat;
import io.shuffleguard.cluster.api.Api;
import io.shuffleguard.cluster.api.Kubeconfig;
import io.shuffleguard.document.BadInput;
import io.shuffleguard.document.Printable;
import io.shuffleguard.policy.Policies;
import io.shuffleguard.spark.SparkVersion;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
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
        "%nFlags win over a .shuffleguard.yaml in or above the audited folder.%n%nExit status: 0 if"
            + " nothing would be refused, 1 if something would, 2 for bad usage or an unreadable"
            + " input.")
final class AuditCommand implements Callable<Integer> {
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

  @Mixin private final PolicyFiles policyFiles = new PolicyFiles();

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
      names = "--assume-kubernetes",
      description = "Jobs in files that name no master run on Kubernetes.")
  private @Nullable Boolean assumeKubernetes;

  @Option(
      names = "--render",
      description = "Judge what your helm and kustomize make of the charts and overlays.")
  private boolean render;

  @Option(
      names = "--fail-on",
      paramLabel = "LEVEL",
      split = ",",
      description =
          "Exit 1 on: deny (the default); also on warn, or on unknown, which is whatever was not"
              + " read or not decided; or never.")
  private Set<FailOn> failOn = EnumSet.noneOf(FailOn.class);

  @Option(names = "--fail-on-empty", description = "Exit 1 if no job was judged.")
  private @Nullable Boolean failOnEmpty;

  @Option(
      names = "--exclude",
      paramLabel = "PATTERN",
      description = "Pass over what this matches in a folder, as in .gitignore.")
  private List<String> excludes = new ArrayList<>();

  @Option(
      names = "--fix",
      description =
          "Apply the fixes that change nothing, and those for a job that cannot start; report what"
              + " is left.")
  private boolean fix;

  @Option(
      names = "--unsafe-fixes",
      description = "With --fix or --diff: also the fixes that change a job that works.")
  private boolean unsafeFixes;

  @Option(names = "--diff", description = "Print those edits in place of the report.")
  private boolean diff;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FORMAT",
      description = "text (the default), json, sarif, html or report.")
  private ReportFormat format = ReportFormat.TEXT;

  @Override
  public Integer call() throws IOException {
    checkUsage();
    ProjectFile project = ProjectFile.find(paths);
    Progress progress = new Progress(spec.commandLine().getErr(), InstantSource.system());
    Audit audit =
        cluster ? ofCluster(policyFiles.read(), progress) : ofFiles(options(project), progress);
    if (!diff) {
      format.write(audit, spec.commandLine().getOut(), Terminal.wantsColour());
    }
    List<BadInput> errors = audit.omitted().errors();
    // A report that goes to a file must not be the only place that explains the exit status.
    if (format != ReportFormat.TEXT || diff) {
      Stream.concat(errors.stream(), audit.unexpected().stream())
          .map(BadInput::getMessage)
          .forEach(Main.notices(spec));
    }
    if (!errors.isEmpty()) {
      return Main.BAD_USAGE;
    }
    if (requireNonNullElse(failOnEmpty, project.failOnEmpty()) && audit.jobs().isEmpty()) {
      Main.notices(spec).accept("no job was judged");
      return 1;
    }
    return FailOn.fails(failOn.isEmpty() ? project.failOn() : failOn, audit) ? 1 : 0;
  }

  private Audit ofCluster(Policies policies, Progress progress) {
    Terminal.silenceLogs();
    try (Api api = Api.connect(Kubeconfig.read(context))) {
      return new ClusterAudit(api, namespace, policies, progress).run(price);
    }
  }

  private Audit ofFiles(AuditOptions options, Progress progress) {
    FileAudit files = new FileAudit(options, progress).run();
    List<BadInput> failures = List.of();
    if (fix || diff) {
      Fixer fixer = new Fixer(files, unsafeFixes);

      if (diff) {
        PrintWriter out = spec.commandLine().getOut();
        fixer.diff().forEach(line -> out.print(Terminal.verbatim(line) + "\n"));
      }
      if (fix) {
        failures = fixer.write();
        files = new FileAudit(options, progress).run();
      }
      fixer.notes().forEach(note -> spec.commandLine().getErr().println(Printable.line(note)));
    }
    Audit audit = files.report(diff || !failures.isEmpty() ? Map.of() : Proposals.of(files));
    audit.omitted().errors().addAll(failures);
    return audit;
  }

  private AuditOptions options(ProjectFile project) {
    Optional<SparkVersion> version = Optional.ofNullable(sparkVersion).flatMap(SparkVersion::parse);
    require(
        sparkVersion == null || version.isPresent(),
        "--spark-version must be a version such as 3.5.3, or an EMR release such as emr-7.6.0");
    List<Path> policies = policyFiles.given().isEmpty() ? project.policies() : policyFiles.given();
    return new AuditOptions(
        paths,
        project,
        excludes,
        policies,
        state.isEmpty() ? project.clusterState() : state,
        PolicyFiles.read(policies),
        version.or(project::sparkVersion),
        requireNonNullElse(assumeKubernetes, project.assumeKubernetes()),
        render);
  }

  private void checkUsage() {
    boolean edits = fix || diff;
    require(
        cluster == paths.isEmpty(),
        "give either files and folders (- for standard input), or --cluster");
    boolean namesFiles = !state.isEmpty() || !excludes.isEmpty() || edits;
    require(
        !cluster || !(namesFiles || sparkVersion != null || assumeKubernetes != null || render),
        "--cluster-state, --spark-version, --assume-kubernetes, --exclude, --render, --fix and"
            + " --diff go with files, not with --cluster");
    require(
        !edits || !paths.contains(Path.of("-")), "--fix and --diff need files, not standard input");
    require(edits || !unsafeFixes, "--unsafe-fixes goes with --fix or --diff");
    require(
        !diff || format == ReportFormat.TEXT, "--diff prints no report, so it takes no --output");
    require(
        cluster || (context == null && namespace.isEmpty()),
        "--context and --namespace go with --cluster");
    require(Double.isFinite(price) && price >= 0, "--price-per-gib must be a price such as 0.08");
  }

  private void require(boolean condition, String message) {
    if (!condition) {
      throw new ParameterException(spec.commandLine(), message);
    }
  }
}
