package io.shuffleguard.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.server.Example;
import io.shuffleguard.testcluster.Kube;
import io.shuffleguard.testcluster.TestCluster;
import io.shuffleguard.testcluster.Tools;
import io.shuffleguard.testing.Http;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Recorded;
import io.shuffleguard.testing.Replica;
import io.shuffleguard.testing.Trees;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The manifests, the chart and the monitoring files. */
class DeployIT {
  private static final String CHART = "deploy/helm/shuffleguard";

  private final TestCluster cluster = TestCluster.shared();

  private static Ran helm(String... settings) {
    return Ran.command(
        Tools.helm(),
        "template",
        "shuffleguard",
        CHART,
        "-n",
        "shuffleguard",
        "--include-crds",
        "--kube-version=1.30.0",
        Arrays.stream(settings).map(setting -> "--set=" + setting).toList());
  }

  private static Map<String, JsonNode> byName(Stream<JsonNode> objects) {
    return objects
        .filter(JsonNode::isObject)
        .collect(
            Collectors.toMap(
                object -> object.path("kind").asText() + "/" + object.at("/metadata/name").asText(),
                object -> object));
  }

  @ParameterizedTest
  @ValueSource(strings = {"opt-in", "cluster-wide"})
  void theChartAndTheOverlayMakeTheSameObjects(String scope) {
    String chart = helm("scope=" + scope, "audit.enabled=true").ok();
    Map<String, JsonNode> overlay =
        byName(Stream.of(scope, "audit").flatMap(name -> TestCluster.render(name).stream()));
    // Helm makes the namespace itself, and never deletes a CRD.
    overlay
        .keySet()
        .removeIf(
            name -> name.startsWith("Namespace/") || name.endsWith("/shuffleguard-keep-policies"));
    assertThat(byName(Trees.all(chart).stream())).isEqualTo(overlay);
    assertThat(helm("scope=" + scope, "audit.enabled=true").ok())
        .isEqualTo(chart)
        .doesNotContain("helm.sh/hook");
  }

  @Test
  void theChartChecksItsValuesAndPassesOnScheduling() {
    assertThat(Stream.of("replicas=1", "scope=all", "imgae.tag=1").map(DeployIT::helm))
        .allMatch(ran -> ran.status() != 0 && ran.err().contains("schema"));
    assertThat(
            byName(Trees.all(helm("nodeSelector.pool=system").ok()).stream())
                .get("Deployment/shuffleguard")
                .at("/spec/template/spec/nodeSelector/pool")
                .asText())
        .isEqualTo("system");
  }

  @ParameterizedTest
  @ValueSource(strings = {"opt-in", "cluster-wide", "audit"})
  void theApiServerTakesEveryFieldAndThePodsAreRestricted(String overlay) {

    // Only what differs from the installed objects is sent, so a Deployment and a CronJob are also
    // sent as new.
    for (JsonNode object : TestCluster.render(overlay)) {
      if (object.findValue("containers") != null) {
        object.withObject("/metadata").put("name", "new");
        // Pod security answers a violating template with a warning, which is made an error here.
        cluster
            .kube
            .kubectl(
                object.toString(),
                "create",
                "--dry-run=server",
                "--validate=strict",
                "--warnings-as-errors",
                "-f",
                "-")
            .ok();
      }
    }

    assertThat(
            cluster
                .kube
                .kubectl(
                    "",
                    "apply",
                    "--dry-run=server",
                    "--validate=strict",
                    "--warnings-as-errors",
                    "-k",
                    "deploy/" + overlay)
                .ok())
        .contains("server dry run");
  }

  @Test
  void certManagersOwnTypesTakeOurCertificates() {
    List<JsonNode> objects = Trees.all(Trees.text(Path.of("certs/certificates.yaml")));
    assertThat(objects)
        .hasSize(4)
        .allSatisfy(object -> Ran.of(Ran.builder(Tools.certcheck()), object.toString()).ok());
    assertThat(
            Ran.of(
                    Ran.builder(Tools.certcheck()),
                    objects.get(1).toString().replace("isCA", "isCa"))
                .err())
        .contains("unknown field");
  }

  @Test
  void theWebhookMayReadNoConfigMapAndNoSecret() {
    Kube webhook = cluster.kube.as("shuffleguard", "shuffleguard");
    assertThat(
            Stream.of(
                "/api/v1/configmaps",
                "/api/v1/secrets",
                Kube.path("shuffleguard", "secrets/shuffleguard-serving"),
                Kube.path("default", "configmaps/x")))
        .allMatch(path -> webhook.get(path).status() == 403);
  }

  @Test
  void clusterWideEnforcesEverywhereButWhereItIsToldNotTo() {
    try {
      cluster.killReplicas();
      cluster.install("cluster-wide");
      cluster.scaleTo(1);
      JsonNode job = TestCluster.asSpark(Recorded.unsafeJob());
      assertThat(cluster.kube.dryRun(cluster.namespace("", ""), job).status()).isEqualTo(403);
      assertThat(cluster.kube.dryRun(cluster.namespace("", ""), Recorded.executor()).body())
          .contains("instance-size");
      cluster.killReplicas();
      assertThat(
              Stream.of(
                  "kube-system",
                  "shuffleguard",
                  cluster.namespace("disabled", ""),
                  cluster.namespace("warn", "")))
          .allMatch(namespace -> cluster.kube.dryRun(namespace, job).status() == 201);
    } finally {
      cluster.killReplicas();
      cluster.install("opt-in");
    }
  }

  @Test
  void everyAlertFiresWhenItShouldAndHasARunbookEntry() {
    Ran.command("promtool", "test", "rules", "src/test/resources/alerts-test.yaml").ok();
    assertThat(
            Trees.yaml(Trees.text(Path.of("deploy/monitoring/alerts.yaml")))
                .findValuesAsText("alert"))
        .isNotEmpty()
        .allSatisfy(
            alert -> {
              assertThat(Trees.text(Path.of("docs/runbook.md"))).contains("## " + alert + "\n");
              assertThat(Trees.text(Path.of("src/test/resources/alerts-test.yaml")))
                  .contains(alert);
            });
  }

  @Test
  void alertsAndTheDashboardAskOnlyForMetricsThatAreServedAndDocumented() {
    String namespace = cluster.namespace("enforce", "");
    Replica replica = cluster.service.replicas.get(0);
    cluster.validate(replica, Recorded.unsafeJob(), namespace);
    new Http(cluster.controlPlane.pki, "")
        .post(replica.url("/mutate"), Example.review(Recorded.executor(), namespace))
        .ok();
    String served = replica.management("/q/metrics").body();
    String asked =
        Trees.text(Path.of("deploy/monitoring/alerts.yaml"))
            + Trees.json(Trees.text(Path.of("deploy/monitoring/dashboard.json")));
    assertThat(
            Pattern.compile("shuffleguard_[a-z_]+")
                .matcher(asked)
                .results()
                .map(MatchResult::group))
        .isNotEmpty()
        .allSatisfy(
            name -> {
              assertThat(served).containsPattern("(?m)^" + name + "[ {]");
              assertThat(Trees.text(Path.of("docs/monitoring.md")))
                  .contains(name.replace("_bucket", ""));
            });
  }
}
