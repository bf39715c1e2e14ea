package io.shuffleguard.testcluster;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Trees;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Renders the chart without a cluster. */
public final class Helm {
  public static final String CHART = "deploy/helm/shuffleguard";

  private Helm() {}

  public static Ran template(Object chart, String values, String... flags) {
    return Ran.of(
        Ran.builder(
            Tools.helm(),
            "template",
            "shuffleguard",
            chart,
            "-n",
            "shuffleguard",
            "--include-crds",
            "--kube-version=1.30.0",
            "-f",
            "-",
            List.of(flags)),
        values);
  }

  public static Map<String, JsonNode> objects(String values) {
    return byName(template(CHART, values).ok());
  }

  /** Manifests by kind and name, such as {@code Service/shuffleguard}. */
  public static Map<String, JsonNode> byName(String manifests) {
    return Trees.all(manifests).stream()
        .filter(JsonNode::isObject)
        .collect(
            Collectors.toMap(
                object -> object.path("kind").asText() + "/" + object.at("/metadata/name").asText(),
                object -> object));
  }
}
