package io.shuffleguard.read.file;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.document.Field;
import io.shuffleguard.document.Nodes;
import io.shuffleguard.read.launch.ConfFile;
import io.shuffleguard.read.launch.EmrJob;
import io.shuffleguard.read.resource.DriverConfigMap;
import io.shuffleguard.read.resource.PodReader;
import io.shuffleguard.read.resource.SparkContainer;
import io.shuffleguard.read.resource.Workloads;
import io.shuffleguard.spark.PodTemplate;
import io.shuffleguard.spark.Role;
import io.shuffleguard.spark.Volume;
import io.shuffleguard.spark.Workload;
import io.shuffleguard.storage.Facts;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** Recognises the workload in one YAML or JSON object of a file. */
final class Manifest {
  private Manifest() {}

  static Optional<Found> read(Field document) {
    JsonNode root = document.node();
    String kind = Nodes.text(root.path("kind"), "");
    String namespace =
        Nodes.text(root.path("metadata").path("namespace"), Workloads.DEFAULT_NAMESPACE);
    return switch (kind) {
      case "ConfigMap" ->
          DriverConfigMap.looksLikeOne(root)
              ? Optional.of(
                  new Found(
                      document.file(),
                      document.line(),
                      kind,
                      facts -> configMap(document, namespace, facts),
                      null))
              : Optional.empty();
      case "PodTemplate" -> template(document, root.path("template"), namespace);
      case "Pod" ->
          root.path("metadata").path("labels").has("spark-app-selector") || hasLocalDirs(root)
              ? PodReader.role(root)
                  .map(
                      role ->
                          Found.of(
                              document.file(),
                              document.line(),
                              kind,
                              PodReader.live(root, role, namespace)))
              : template(document, root, namespace);
      default ->
          Workloads.application(Workloads.group(root), kind, root, namespace)
              .map(job -> Found.of(document.file(), document.line(), kind, job))
              .or(() -> EmrJob.ofDocument(document));
    };
  }

  private static Optional<Workload> configMap(Field document, String namespace, Facts facts) {
    try {
      return DriverConfigMap.read(document.node(), namespace, facts).map(Workload.class::cast);
    } catch (IllegalArgumentException e) {
      throw document.get("data").get(DriverConfigMap.KEY).error(ConfFile.BAD_ESCAPE);
    }
  }

  /** Only a pod that Spark has finished building has this variable. */
  private static boolean hasLocalDirs(JsonNode pod) {
    return PodReader.role(pod)
        .filter(
            role ->
                !SparkContainer.variable(
                        pod.path("spec")
                            .path("containers")
                            .path(SparkContainer.indexIn(pod.path("spec"), role)),
                        SparkContainer.LOCAL_DIRS)
                    .isEmpty())
        .isPresent();
  }

  private static Optional<Found> template(Field document, JsonNode pod, String namespace) {
    return role(document.file(), pod)
        .map(
            role -> {
              PodTemplate template = PodReader.template(pod, role, namespace, "");
              return new Found(
                  document.file(),
                  document.line(),
                  "PodTemplate",
                  facts -> Optional.of(template.pod()),
                  template);
            });
  }

  /**
   * A template need not say that it is Spark's. Without a label or a container's name, its file's
   * name tells.
   */
  private static Optional<Role> role(String file, JsonNode pod) {
    JsonNode spec = pod.path("spec");
    String name = file.substring(file.lastIndexOf('/') + 1).toLowerCase(Locale.ROOT);
    boolean hasLocalDir =
        spec.path("volumes").findValuesAsText("name").stream()
            .anyMatch(volume -> volume.startsWith(Volume.LOCAL_DIR_PREFIX));
    boolean isTemplate = hasLocalDir || !spec.path("containers").path(0).has("image");
    return PodReader.role(pod)
        .or(
            () ->
                Arrays.stream(Role.values())
                    .filter(
                        role ->
                            SparkContainer.lastNamed(spec.path("containers"), role.containerName())
                                >= 0)
                    .findFirst())
        .or(
            () ->
                Arrays.stream(Role.values())
                    .filter(role -> isTemplate && name.contains(role.toString()))
                    .findFirst())
        .or(() -> hasLocalDir ? Optional.of(Role.EXECUTOR) : Optional.empty());
  }
}
