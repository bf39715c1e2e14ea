package io.shuffleguard.testcluster;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.testing.Child;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Trees;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;

/** kubeflow's real operator: its controller, and its own webhook. */
public final class SparkOperator {
  private static final String NAME = "spark-operator-webhook";

  private SparkOperator() {}

  public static void install(FullCluster cluster, String sparkVersion) {
    Path config =
        Tools.sourceOf("operators", "github.com/kubeflow/spark-operator/v2").resolve("config");
    cluster.installCrds(config.resolve("crd/bases"));
    cluster
        .kube
        .apply(
            """
            ---
            {apiVersion: v1, kind: Namespace, metadata: {name: system}}
            ---
            {apiVersion: v1, kind: Service, metadata: {name: webhook-service, namespace: system}, spec: {ports: [{port: 443}]}}
            """)
        .ok();
    int port = Child.freePort();
    cluster.network.outside.put(
        "webhook-service", new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
    for (JsonNode webhooks : Trees.all(Trees.text(config.resolve("webhook/manifests.yaml")))) {
      // Its chart's name and selector. By that name it runs after our webhook, and undoes its work.
      webhooks.withObject("/metadata").put("name", NAME);
      webhooks
          .path("webhooks")
          .valueStream()
          .filter(webhook -> webhook.at("/rules/0/resources/0").asText().equals("pods"))
          .forEach(
              webhook ->
                  webhook
                      .withObject("/objectSelector/matchLabels")
                      .put("sparkoperator.k8s.io/launched-by-spark-operator", "true"));
      cluster.kube.apply(webhooks).ok();
    }
    Child webhook =
        cluster.start(
            "operator-webhook",
            Ran.builder(
                Tools.sparkOperator(),
                "webhook",
                "start",
                "--health-probe-bind-address=0",
                "--webhook-port",
                port,
                "--webhook-cert-dir",
                cluster.folder.resolve("operator-tls"),
                "--webhook-secret-namespace=system",
                "--webhook-svc-namespace=system",
                "--webhook-svc-name=webhook-service"));
    ProcessBuilder controller =
        Ran.builder(
            Tools.sparkOperator(),
            "controller",
            "start",
            "--health-probe-bind-address=0",
            "--enable-ui-service=false");
    controller
        .environment()
        .putAll(
            Map.of(
                "SPARK_HOME",
                sparkHome(cluster, sparkVersion).toString(),
                "SPARK_LOCAL_IP",
                "127.0.0.1",
                "KUBERNETES_SERVICE_HOST",
                "127.0.0.1",
                "KUBERNETES_SERVICE_PORT",
                "" + cluster.kube.port));
    cluster.start("operator", controller);
    webhook.awaitWhileAlive(
        "the operator's CA",
        () ->
            Stream.of("mutating", "validating")
                .allMatch(
                    kind ->
                        cluster
                            .kube
                            .get(
                                "/apis/admissionregistration.k8s.io/v1/"
                                    + kind
                                    + "webhookconfigurations/"
                                    + NAME)
                            .body()
                            .contains("caBundle")));
  }

  /** A driver is told where the API server is, as no DNS knows kubernetes.default.svc here. */
  public static Path sparkHome(FullCluster cluster, String version) {
    Path folder = cluster.folder.resolve("spark");
    String java =
        SparkHome.of(version).java("").stream().map(word -> "'" + word + "'").collect(joining(" "));
    Path script =
        Trees.write(
            folder.resolve("bin/spark-submit"),
            "#!/bin/sh\nexec "
                + java
                + " org.apache.spark.deploy.SparkSubmit --conf "
                + SparkKey.DRIVER_MASTER
                + "="
                + cluster.kube.url("")
                + " \"$@\"\n");
    assertThat(script.toFile().setExecutable(true)).isTrue();
    return folder;
  }
}
