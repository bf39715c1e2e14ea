package io.shuffleguard.admission;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.shuffleguard.judge.Change;
import io.shuffleguard.read.resource.DriverConfigMap;
import io.shuffleguard.read.resource.PodReader;
import io.shuffleguard.read.resource.SparkContainer;
import io.shuffleguard.spark.Edit;
import io.shuffleguard.spark.Hold;
import io.shuffleguard.spark.PropertiesText;
import io.shuffleguard.spark.Role;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;

/** Turns a verdict's changes into a patch of a ConfigMap, or of a pod. */
final class Patcher {

  static final List<String> CONF = List.of("data", DriverConfigMap.KEY);
  static final List<String> GRACE_PERIOD = List.of("spec", Edit.SetGracePeriod.TARGET);
  static final List<String> GATES = List.of("spec", "schedulingGates");
  static final List<String> CAP = List.of("metadata", "labels", Hold.LABEL);

  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

  private Patcher() {}

  /** The changes must be for this object: a job's conf, or one pod. */
  static void apply(JsonPatch patch, List<Change> changes) {
    Map<String, String> conf = new LinkedHashMap<>();
    List<EditRecord.Entry> entries = new ArrayList<>();
    for (Change change : changes) {
      entries.add(EditRecord.Entry.of(change));
      if (change.pod() != null) {
        editPod(
            patch,
            change.pod(),
            change.edit(),
            (field, value) ->
                entries.add(new EditRecord.Entry(change.injection(), field, null, value)));
      } else if (change.edit() instanceof Edit.AddAgent) {
        AgentPatch.addJar(patch);
      } else {
        conf.put(change.edit().target(), change.edit().value());
      }
    }
    if (!conf.isEmpty()) {
      patch.set(CONF, NODES.textNode(PropertiesText.edit(patch.at(CONF).asText(), conf)));
    }
    if (!entries.isEmpty()) {
      EditRecord.write(patch, entries);
    }
  }

  /** Some edits set further fields, which are handed to {@code alsoSet} for the record. */
  private static void editPod(
      JsonPatch patch, Role role, Edit edit, BiConsumer<String, String> alsoSet) {
    if (edit instanceof Edit.SetGracePeriod grace) {
      patch.set(GRACE_PERIOD, NODES.numberNode(grace.seconds()));
    } else if (edit instanceof Edit.SetFsGroup group) {
      GroupPatch.set(patch, group.group(), alsoSet);
    } else if (edit instanceof Edit.RequestNodeDisk) {
      nodeDiskRequest(patch, role).ifPresent(path -> patch.set(path, NODES.textNode(edit.value())));
    } else if (edit instanceof Edit.Cap cap) {
      patch.set(CAP, NODES.textNode(cap.value()));
      if (cap.addsGate()) {
        patch.append(GATES, NODES.objectNode().put("name", Hold.GATE));
        alsoSet.accept(Hold.GATES_FIELD, Hold.GATE);
      }
    } else if (edit instanceof Edit.AddAgent) {
      AgentPatch.mount(patch, role);
    } else if (edit instanceof Edit.LimitNodes nodes) {
      AffinityPatch.add(patch, nodes);
    } else if (edit instanceof Edit.SetLocalDirs) {
      patch.set(localDirs(patch, role), NODES.textNode(edit.value()));
    } else {
      patch.set(EditRecord.path(edit.target()), NODES.textNode(edit.value()));
    }
  }

  /**
   * Found anew each time, since another webhook may have put a sidecar before Spark's container.
   */
  static List<Object> container(JsonPatch patch, Role role) {
    return List.of("spec", "containers", SparkContainer.indexIn(patch.at(List.of("spec")), role));
  }

  static Optional<List<Object>> nodeDiskRequest(JsonPatch patch, Role role) {
    return Optional.of(container(patch, role))
        .filter(container -> patch.at(container).isObject())
        .map(container -> JsonPatch.below(container, "resources", "requests", PodReader.EPHEMERAL));
  }

  static List<Object> localDirs(JsonPatch patch, Role role) {
    List<Object> container = container(patch, role);
    int variable = SparkContainer.variableIndex(patch.at(container), SparkContainer.LOCAL_DIRS);
    return JsonPatch.below(container, "env", variable, "value");
  }
}
