package io.shuffleguard.admission;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.document.Nodes;
import io.shuffleguard.judge.Change;
import io.shuffleguard.read.resource.DriverConfigMap;
import io.shuffleguard.read.resource.PodReader;
import io.shuffleguard.read.resource.SparkContainer;
import io.shuffleguard.spark.Edit;
import io.shuffleguard.spark.Hold;
import io.shuffleguard.spark.Note;
import io.shuffleguard.spark.Placement;
import io.shuffleguard.spark.PropertiesText;
import io.shuffleguard.spark.Role;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Turns a verdict's changes into a patch of a ConfigMap, or of a pod. */
final class Patcher {
  static final String CHANGES = Note.PREFIX + "changes";

  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;
  private static final List<Object> CONF = List.of("data", DriverConfigMap.KEY);
  private static final List<Object> TERMS =
      Stream.<Object>concat(Stream.of("spec"), PodReader.TERMS_PATH.stream()).toList();

  private Patcher() {}

  /** The changes must be for this object: a job's conf, or one pod. */
  static byte[] patch(JsonNode object, List<Change> changes) {
    JsonPatch patch = new JsonPatch(object);
    Map<String, String> conf = new LinkedHashMap<>();
    Set<String> injections = new LinkedHashSet<>(recorded(object));
    for (Change change : changes) {
      injections.add(change.injection());
      if (change.pod() != null) {
        editPod(patch, change.pod(), change.edit());
      } else if (change.edit() instanceof Edit.AddAgent) {
        AgentPatch.addJar(patch);
        if (!DriverConfigMap.looksLikeOne(object)) {
          AgentPatch.addOption(patch);
        }
      } else {
        conf.put(change.edit().target(), change.edit().value());
      }
    }
    if (!conf.isEmpty()) {
      patch.set(CONF, NODES.textNode(PropertiesText.edit(patch.at(CONF).asText(), conf)));
    }
    annotate(patch, CHANGES, String.join(",", injections));
    return patch.toBytes();
  }

  /** The injections that an earlier pass made. */
  static List<String> recorded(JsonNode object) {
    String ids = Nodes.text(object.path("metadata").path("annotations").path(CHANGES), "");
    return ids.isEmpty() ? List.of() : List.of(ids.split(",", -1));
  }

  private static void editPod(JsonPatch patch, Role role, Edit edit) {
    if (edit instanceof Edit.SetGracePeriod grace) {
      patch.set(
          List.of("spec", "terminationGracePeriodSeconds"), NODES.numberNode(grace.seconds()));
    } else if (edit instanceof Edit.SetFsGroup group) {
      patch.set(List.of("spec", "securityContext", "fsGroup"), NODES.numberNode(group.group()));
    } else if (edit instanceof Edit.RequestNodeDisk) {
      int container = SparkContainer.indexIn(patch.at(List.of("spec")), role);
      if (container >= 0) {
        patch.set(
            List.of("spec", "containers", container, "resources", "requests", PodReader.EPHEMERAL),
            NODES.textNode(edit.value()));
      }
    } else if (edit instanceof Edit.Cap cap) {
      patch.set(List.of("metadata", "labels", cap.target()), NODES.textNode(cap.value()));
      if (cap.addsGate()) {
        patch.append(List.of("spec", "schedulingGates"), NODES.objectNode().put("name", Hold.GATE));
      }
    } else if (edit instanceof Edit.AddAgent) {
      AgentPatch.mount(patch, role);
    } else if (edit instanceof Edit.LimitNodes nodes) {
      limitNodes(patch, nodes.limit());
    } else if (edit instanceof Edit.SetLocalDirs) {
      int container = SparkContainer.indexIn(patch.at(List.of("spec")), role);
      int variable =
          SparkContainer.variableIndex(
              patch.at(List.of("spec", "containers", container)), SparkContainer.LOCAL_DIRS);
      patch.set(
          List.of("spec", "containers", container, "env", variable, "value"),
          NODES.textNode(edit.value()));
    } else {
      annotate(patch, edit.target(), edit.value());
    }
  }

  private static void limitNodes(JsonPatch patch, Placement.Requirement limit) {
    ObjectNode expression =
        NODES.objectNode().put("key", limit.key()).put("operator", limit.operator());
    limit.values().forEach(expression.putArray("values")::add);
    JsonNode terms = patch.at(TERMS);
    if (!terms.isArray() || terms.isEmpty()) {
      patch.append(
          TERMS, NODES.objectNode().set("matchExpressions", NODES.arrayNode().add(expression)));
      return;
    }
    for (int i = 0; i < terms.size(); i++) {
      if (Placement.lacks(PodReader.requirements(terms.get(i)), limit)) {
        patch.append(
            Stream.concat(TERMS.stream(), Stream.of(i, "matchExpressions")).toList(), expression);
      }
    }
  }

  private static void annotate(JsonPatch patch, String key, String value) {
    patch.set(List.of("metadata", "annotations", key), NODES.textNode(value));
  }
}
