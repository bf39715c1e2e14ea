package io.shuffleguard.cli;

import io.shuffleguard.cluster.api.Api;
import io.shuffleguard.cluster.api.Kubeconfig;
import io.shuffleguard.document.BadInput;
import io.shuffleguard.document.Resources;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
    name = "apply-crd",
    description =
        "Install or update the ShufflePolicy CRD. The chart runs this before each install and"
            + " upgrade.")
final class ApplyCrdCommand implements Runnable {
  private static final String NAME = "shufflepolicies.shuffleguard.io";

  @Spec private CommandSpec spec;

  @Override
  public void run() {
    Terminal.silenceLogs();
    try (Api api = Api.connect(Kubeconfig.read(null))) {
      Api.Reply reply =
          api.apply(
              "apis/apiextensions.k8s.io/v1/customresourcedefinitions/" + NAME,
              Resources.text("/crd.yaml"));
      if (!reply.isOk()) {
        throw new BadInput(NAME, 0, reply.reason());
      }
    }
    spec.commandLine().getOut().println(NAME + " applied");
  }
}
