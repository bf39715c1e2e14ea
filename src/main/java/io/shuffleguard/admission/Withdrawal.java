package io.shuffleguard.admission;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.shuffleguard.document.Nodes;
import io.shuffleguard.document.Quantities;
import io.shuffleguard.inject.Injections;
import io.shuffleguard.judge.Change;
import io.shuffleguard.policy.Policy;
import io.shuffleguard.read.resource.PodReader;
import io.shuffleguard.spark.Edit;
import io.shuffleguard.spark.Hold;
import io.shuffleguard.spark.PropertiesText;
import io.shuffleguard.spark.Role;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Takes our earlier edits out of an object that comes to us again, so that it can be judged afresh.
 * A value that someone else has changed since is theirs, and stays.
 *
 * <p>A job's author can forge the record. So only fields that injections write are ever touched,
 * and a forged record cannot have us undo the other edits of another webhook.
 */
final class Withdrawal {

  private Withdrawal() {}

  static void of(JsonPatch patch, List<EditRecord.Entry> entries, Policy policy) {
    JsonNode object = patch.at(List.of());
    Optional<Role> role = object.has("spec") ? PodReader.role(object) : Optional.empty();
    boolean hasGroupPolicy =
        entries.stream().anyMatch(entry -> entry.field().equals(GroupPatch.POLICY_FIELD));
    List<EditRecord.Entry> lastFirst = new ArrayList<>(entries);
    lastFirst.removeIf(entry -> EditRecord.TOO_LONG.equals(entry.from()));
    Collections.reverse(lastFirst);
    if (role.isPresent()) {
      lastFirst.forEach(entry -> fromPod(patch, role.get(), entry, hasGroupPolicy));
    } else {
      fromConf(patch, lastFirst, policy);
    }
    EditRecord.erase(patch);
  }

  private static void fromConf(JsonPatch patch, List<EditRecord.Entry> entries, Policy policy) {
    String sent = patch.at(Patcher.CONF).asText();
    String text = sent;
    Map<String, String> conf = PropertiesText.parse(text);
    for (EditRecord.Entry entry : entries) {
      String key = entry.field();
      String ours = entry.to().equals(Change.HIDDEN) ? policy.sparkDefaults().get(key) : entry.to();
      if (key.equals(Edit.AddAgent.TARGET)) {
        AgentPatch.removeJar(patch);
      } else if (ours != null && ours.equals(conf.get(key))) {
        text =
            entry.from() == null
                ? PropertiesText.withoutLast(text, key)
                : PropertiesText.edit(text, Map.of(key, entry.from()));
        conf.put(key, entry.from());
      }
    }
    if (!text.equals(sent)) {
      patch.set(Patcher.CONF, JsonNodeFactory.instance.textNode(text));
    }
  }

  private static void fromPod(
      JsonPatch patch, Role role, EditRecord.Entry entry, boolean hasGroupPolicy) {
    String ours = entry.to();
    String before = entry.from();
    switch (entry.field()) {
      case Edit.SetGracePeriod.TARGET -> {
        if (holds(patch, Patcher.GRACE_PERIOD, ours)
            && before != null
            && before.matches("[0-9]{1,9}")) {
          patch.set(
              Patcher.GRACE_PERIOD, JsonNodeFactory.instance.numberNode(Long.parseLong(before)));
        }
      }
      case Edit.SetLocalDirs.TARGET -> {
        if (holds(patch, Patcher.localDirs(patch, role), ours) && before != null) {
          patch.set(Patcher.localDirs(patch, role), JsonNodeFactory.instance.textNode(before));
        }
      }
      // The API server has rewritten a quantity such as 1024Mi in its shortest form by now.
      case Edit.RequestNodeDisk.TARGET ->
          Patcher.nodeDiskRequest(patch, role)
              .filter(
                  path -> Quantities.units(patch.at(path).asText()).equals(Quantities.units(ours)))
              .ifPresent(patch::remove);
      case Edit.LimitNodes.REQUIRED -> AffinityPatch.withdrawRequired(patch, ours);
      case Edit.LimitNodes.PREFERRED -> AffinityPatch.withdrawPreferred(patch, ours);
      case Edit.SetFsGroup.TARGET -> GroupPatch.withdraw(patch, ours, hasGroupPolicy);
      case Edit.AddAgent.TARGET -> AgentPatch.unmount(patch, role);
      case Hold.LABEL -> patch.remove(Patcher.CAP);
      case Hold.GATES_FIELD ->
          patch.removeLast(Patcher.GATES, gate -> gate.path("name").asText().equals(Hold.GATE));
      default -> {
        List<String> annotation = EditRecord.path(entry.field());
        if (Injections.ANNOTATIONS.contains(new Edit.Annotate(entry.field(), ours))
            && holds(patch, annotation, ours)) {
          patch.remove(annotation);
        }
      }
    }
  }

  private static boolean holds(JsonPatch patch, List<?> path, String value) {
    return value.equals(Nodes.text(patch.at(path)));
  }
}
