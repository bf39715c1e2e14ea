package io.shuffleguard.cli;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.client.Config;
import io.shuffleguard.cluster.api.Api;
import io.shuffleguard.cluster.api.Kubeconfig;
import io.shuffleguard.diagnose.Diagnosis;
import io.shuffleguard.diagnose.DiagnosisFormat;
import io.shuffleguard.document.BadInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "diagnose",
    description = "Say why a job is stuck or has failed. It only reads.",
    sortOptions = false,
    footer = "%nExit status: 0 if no problem was found, 1 for a problem, 2 for an error.")
final class DiagnoseCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(
      arity = "0..1",
      paramLabel = "NAME",
      description = "A driver pod or a SparkApplication. Without it, list the jobs with a problem.")
  private @Nullable String name;

  @Option(
      names = {"-n", "--namespace"},
      paramLabel = "NAME",
      description = "The job's namespace, if it is not the context's.")
  private @Nullable String namespace;

  @Option(names = "--context", paramLabel = "NAME", description = "The kubeconfig's context.")
  private @Nullable String context;

  @Option(names = "--kubeconfig", paramLabel = "FILE", description = "In place of $KUBECONFIG.")
  private @Nullable Path kubeconfig;

  @Option(
      names = "--log",
      paramLabel = "FILE",
      description = "Read this saved driver log, and no cluster.")
  private @Nullable Path log;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FORMAT",
      description = "text (the default) or json.")
  private DiagnosisFormat format = DiagnosisFormat.TEXT;

  @Override
  public Integer call() throws IOException {
    if (log != null && name != null) {
      throw new ParameterException(spec.commandLine(), "give either a job's name or --log");
    }
    Diagnosis diagnosis = log == null ? ofCluster() : Diagnosis.ofSavedLog(log);
    format.write(diagnosis, log == null && name == null, spec.commandLine().getOut());
    return diagnosis.hasProblem() ? 1 : 0;
  }

  private Diagnosis ofCluster() {
    Terminal.silenceLogs();
    if (kubeconfig != null) {
      if (!Files.isRegularFile(kubeconfig)) {
        throw new BadInput(kubeconfig.toString(), 0, "no such file");
      }
      System.setProperty(Config.KUBERNETES_KUBECONFIG_FILE, kubeconfig.toString());
    }
    Config config = Kubeconfig.read(context);
    String chosen =
        requireNonNullElse(namespace, requireNonNullElse(config.getNamespace(), "default"));
    // An empty one would mean every namespace.
    if (chosen.isEmpty()) {
      throw new ParameterException(spec.commandLine(), "--namespace is empty");
    }
    // kubectl prints names as pod/NAME.
    String job = name == null ? null : name.substring(name.indexOf('/') + 1);
    try (Api api = Api.connect(config)) {
      return Diagnosis.ofCluster(api, chosen, job, Instant.now());
    }
  }
}
