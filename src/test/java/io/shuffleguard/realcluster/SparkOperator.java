package io.shuffleguard.realcluster;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.testcluster.Kube;
import io.shuffleguard.testcluster.Tools;
import io.shuffleguard.testing.Child;
import io.shuffleguard.testing.Trees;
import java.nio.file.Path;
import java.util.List;

/** kubeflow's real operator: its controller, and its own webhook. */
public final class SparkOperator {
  private static final String NAME = "spark-operator-webhook";

  private SparkOperator() {}

  public static void install(RealCluster cluster, String sparkVersion) {
    Path config =
        Tools.sourceOf("operators", "github.com/kubeflow/spark-operator/v2").resolve("config");
    cluster.installCrds(config.resolve("crd/bases"));
    registerWebhook(cluster.kube, config.resolve("webhook/manifests.yaml"));
    Child webhook =
        cluster.startController(
            "operator-webhook",
            List.of(Tools.sparkOperator(), "webhook", "start"),
            "--health-probe-bind-address=0",
            "--webhook-port=9443",
            "--webhook-cert-dir=" + cluster.folder.resolve("operator-tls"),
            "--webhook-secret-namespace=system",
            "--webhook-svc-namespace=system",
            "--webhook-svc-name=webhook-service");
    cluster.startController(
        "operator",
        "SPARK_HOME=" + cluster.sparkHome(sparkVersion),
        "KUBERNETES_SERVICE_HOST=" + RealControlPlane.ADDRESS,
        "KUBERNETES_SERVICE_PORT=443",
        List.of(Tools.sparkOperator(), "controller", "start"),
        "--health-probe-bind-address=0",
        "--enable-ui-service=false");
    for (String kind : List.of("mutating", "validating")) {
      String path = "/apis/admissionregistration.k8s.io/v1/" + kind + "webhookconfigurations/";
      webhook.awaitWhileAlive(
          "the operator's CA", () -> cluster.kube.get(path + NAME).body().contains("caBundle"));
    }
  }

  private static void registerWebhook(Kube kube, Path manifests) {
    kube.apply(
            """
            apiVersion: v1
            kind: Namespace
            metadata: {name: system}
            ---
            apiVersion: v1
            kind: Service
            metadata: {name: webhook-service, namespace: system}
            spec: {ports: [{name: https, port: 443}]}
            ---
            apiVersion: discovery.k8s.io/v1
            kind: EndpointSlice
            metadata: {name: webhook-service, namespace: system, labels: {kubernetes.io/service-name: webhook-service}}
            addressType: IPv4
            ports: [{name: https, port: 9443}]
            endpoints: [{addresses: [%s]}]
            """
                .formatted(RealControlPlane.ADDRESS))
        .ok();
    for (JsonNode webhooks : Trees.all(Trees.text(manifests))) {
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
      kube.apply(webhooks).ok();
    }
  }
}
