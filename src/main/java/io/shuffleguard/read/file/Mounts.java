package io.shuffleguard.read.file;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.shuffleguard.document.Text;
import io.shuffleguard.read.launch.Includes;
import io.shuffleguard.read.resource.SparkContainer;
import java.util.Optional;

/** The files that a container gets from ConfigMaps. */
record Mounts(JsonNode container, JsonNode object, String namespace) {
  static final Mounts NONE = new Mounts(MissingNode.getInstance(), MissingNode.getInstance(), "");

  /** Empty if no ConfigMap among the inputs is mounted at that path. */
  Optional<Text> open(String path, Includes includes) {
    return open(container.path("volumeMounts"), path, includes);
  }

  /** As the container has it, or else another of its object, such as an init container. */
  Optional<Text> openInAnyContainer(String path, Includes includes) {
    return open(path, includes)
        .or(
            () ->
                object.findValues("volumeMounts").stream()
                    .flatMap(mounts -> open(mounts, path, includes).stream())
                    .findFirst());
  }

  private Optional<Text> open(JsonNode mounts, String path, Includes includes) {
    for (JsonNode mount : mounts) {
      String folder = mount.path("mountPath").asText().replaceFirst("/$", "");
      JsonNode source = configMapOf(mount.path("name").asText());
      if (source.isObject() && (path + "/").startsWith(folder + "/")) {
        String inVolume = mount.path("subPath").asText() + path.substring(folder.length());
        String key = keyOf(inVolume.replaceFirst("^/", ""), source.path("items"));
        Optional<Text> text = includes.inConfigMap(namespace, source.path("name").asText(), key);
        if (text.isPresent()) {
          return text;
        }
      }
    }
    return Optional.empty();
  }

  private JsonNode configMapOf(String volume) {
    return object.findValues("volumes").stream()
        .map(volumes -> SparkContainer.named(volumes, volume).path("configMap"))
        .filter(JsonNode::isObject)
        .findFirst()
        .orElse(MissingNode.getInstance());
  }

  /** A volume with {@code items} holds only those keys, under other names. */
  private static String keyOf(String file, JsonNode items) {
    return items
        .valueStream()
        .filter(item -> item.path("path").asText().equals(file))
        .map(item -> item.path("key").asText())
        .findFirst()
        .orElse(items.isEmpty() ? file : "");
  }
}
