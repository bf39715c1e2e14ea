package io.shuffleguard.admission;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeType;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.shuffleguard.read.resource.SparkContainer;
import io.shuffleguard.spark.Note;
import io.shuffleguard.spark.Role;
import io.shuffleguard.spark.SparkLabel;
import io.shuffleguard.spark.Volume;
import java.util.ArrayList;
import java.util.List;

/**
 * An executor pod as a flat list of its parts, without the names that Spark and the API server give
 * to each executor. Every other field counts, also one that we do not know.
 */
final class ExecutorShape {
  private static final String TOKEN_VOLUME = "kube-api-access-";
  private static final String DEFAULT_DIR = Volume.LOCAL_DIR_PREFIX + "1";

  /** Nodes are told apart by identity, since another field may hold the same text. */
  private final List<JsonNode> names = new ArrayList<>();

  private final List<String> ownClaims = new ArrayList<>();
  private final List<Object> parts = new ArrayList<>(512);

  ExecutorShape(JsonNode pod) {
    JsonNode metadata = pod.path("metadata");
    JsonNode spec = pod.path("spec");
    JsonNode container = SparkContainer.in(spec, Role.EXECUTOR);
    JsonNode id = metadata.path("labels").path(SparkLabel.EXECUTOR_ID);
    // The judge goes by the id for a job's first executor, for a capped job, and for a claim that
    // ends in it.
    boolean idMatters = id.asText().equals("1") || metadata.path("annotations").has(Note.CAPPED);
    for (JsonNode volume : spec.path("volumes")) {
      JsonNode claim = volume.path("persistentVolumeClaim").path("claimName");
      if (Volume.isNamedBySpark(claim.asText())) {
        leaveOut(claim);
        ownClaims.add(claim.asText());
      } else if (claim.asText().endsWith("-" + id.asText())) {
        idMatters = true;
      }
      if (volume.path("name").asText().startsWith(TOKEN_VOLUME) && volume.has("projected")) {
        leaveOutToken(volume.path("name"), spec);
      } else if (volume.path("name").asText().equals(DEFAULT_DIR) && volume.has("emptyDir")) {
        leaveOutRandomPath(container);
      }
    }
    if (!idMatters) {
      leaveOut(id);
    }
    List.of("name", "uid", "creationTimestamp").forEach(field -> leaveOut(metadata.path(field)));
    leaveOut(spec.path("hostname"));
    leaveOut(value(container, Volume.EXECUTOR_ID));
    add(pod);
  }

  List<Object> parts() {
    return parts;
  }

  /** Roughly how much memory the parts take. */
  int bytes() {
    return parts.stream().mapToInt(part -> 32 + part.toString().length()).sum();
  }

  /** The claims that Spark named after this executor. */
  List<String> ownClaims() {
    return ownClaims;
  }

  private void leaveOutToken(JsonNode name, JsonNode spec) {
    leaveOut(name);
    for (String containers : List.of("containers", "initContainers")) {
      for (JsonNode container : spec.path(containers)) {
        for (JsonNode mount : container.path("volumeMounts")) {
          if (mount.path("name").equals(name)) {
            leaveOut(mount.path("name"));
          }
        }
      }
    }
  }

  /** Where a job names no local dir, Spark makes up a path for each executor. */
  private void leaveOutRandomPath(JsonNode container) {
    JsonNode path =
        SparkContainer.named(container.path("volumeMounts"), DEFAULT_DIR).path("mountPath");
    JsonNode dirs = value(container, SparkContainer.LOCAL_DIRS);
    if (path.equals(dirs) && path.asText().startsWith("/var/data/spark-")) {
      leaveOut(path);
      leaveOut(dirs);
    }
  }

  private static JsonNode value(JsonNode container, String variable) {
    return SparkContainer.named(container.path("env"), variable).path("value");
  }

  /** Jackson shares one node among all empty texts. */
  private void leaveOut(JsonNode name) {
    if (name.isTextual() && !name.asText().isEmpty()) {
      names.add(name);
    }
  }

  @SuppressWarnings("ReferenceEquality")
  private boolean isLeftOut(JsonNode node) {
    for (JsonNode name : names) {
      if (name == node) {
        return true;
      }
    }
    return false;
  }

  /** An object or an array starts with its type and its size, so no two pods give the same list. */
  private void add(JsonNode node) {
    if (node instanceof ObjectNode object) {
      parts.add(JsonNodeType.OBJECT);
      parts.add(object.size());
      object.forEachEntry(
          (name, value) -> {
            parts.add(name);
            add(value);
          });
    } else if (node instanceof ArrayNode array) {
      parts.add(JsonNodeType.ARRAY);
      parts.add(array.size());
      array.forEach(this::add);
    } else if (node instanceof TextNode text && !isLeftOut(text)) {
      parts.add(text.textValue());
    } else {
      parts.add(node.isTextual() ? JsonNodeType.STRING : node);
    }
  }
}
