package io.shuffleguard.admission;

import com.fasterxml.jackson.databind.node.TextNode;
import io.shuffleguard.edit.AddAgentJar;
import io.shuffleguard.edit.JsonPatch;
import io.shuffleguard.edit.PodEdit;
import io.shuffleguard.judge.Change;
import io.shuffleguard.read.resource.DriverConfigMap;
import io.shuffleguard.spark.PropertiesText;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Turns a verdict's changes into a patch of a ConfigMap, or of a pod. */
final class Patcher {

  static final List<String> CONF = List.of("data", DriverConfigMap.KEY);

  private Patcher() {}

  /** The changes must be for this object: a job's conf, or one pod. */
  static void apply(JsonPatch patch, List<Change> changes) {
    Map<String, String> conf = new LinkedHashMap<>();
    List<EditRecord.Entry> entries = new ArrayList<>();
    for (Change change : changes) {
      entries.add(EditRecord.Entry.of(change));
      if (change.edit() instanceof PodEdit edit && change.pod() != null) {
        edit.alsoSets(patch)
            .forEach(
                (field, value) ->
                    entries.add(new EditRecord.Entry(change.injection(), field, null, value)));
        edit.write(patch, change.pod());
      } else if (change.edit() instanceof AddAgentJar jar) {
        jar.write(patch);
      } else {
        conf.put(change.edit().target(), change.edit().value());
      }
    }
    if (!conf.isEmpty()) {
      patch.set(CONF, TextNode.valueOf(PropertiesText.edit(patch.at(CONF).asText(), conf)));
    }
    if (!entries.isEmpty()) {
      EditRecord.write(patch, entries);
    }
  }
}
