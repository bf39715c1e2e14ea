package io.shuffleguard.edit;

import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.shuffleguard.document.Nodes;
import io.shuffleguard.spark.Role;
import io.shuffleguard.spark.Setting;
import io.shuffleguard.spark.SparkPod;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Gives a pod its {@code fsGroup}.
 *
 * <p>kubeflow's webhook replaces the whole security context, often with the very group that we had
 * set. So ours is also listed in {@code supplementalGroups}. That has no effect, since {@code
 * fsGroup} is a supplemental group anyway, but it tells our group from the job's own.
 */
public record SetFsGroup(long group) implements PodEdit {
  public static final String TARGET = "securityContext.fsGroup";

  private static final String POLICY_FIELD = "securityContext.fsGroupChangePolicy";

  /** Without it, the kubelet changes the owner of every file each time a claim is reused. */
  private static final String ON_ROOT_MISMATCH = "OnRootMismatch";

  private static final List<String> GROUP = List.of("spec", "securityContext", "fsGroup");
  private static final List<String> POLICY =
      List.of("spec", "securityContext", "fsGroupChangePolicy");
  private static final List<String> MARK = List.of("spec", "securityContext", "supplementalGroups");

  @Override
  public String target() {
    return TARGET;
  }

  @Override
  public String value() {
    return Long.toString(group);
  }

  @Override
  public SparkPod applyTo(SparkPod pod) {
    SparkPod.User user = pod.container().user();
    Setting fsGroup = new Setting(TARGET, value());
    return pod.with(
        pod.container()
            .with(new SparkPod.User(user.id(), user.mustNotBeRoot(), user.image(), fsGroup)));
  }

  @Override
  public Map<String, String> alsoSets(JsonPatch pod) {
    Map<String, String> fields = new LinkedHashMap<>();
    fields.put("securityContext.supplementalGroups", value());
    if (!pod.at(POLICY).isTextual()) {
      fields.put(POLICY_FIELD, ON_ROOT_MISMATCH);
    }
    return fields;
  }

  @Override
  public void write(JsonPatch pod, Role role) {
    pod.set(GROUP, LongNode.valueOf(group));
    pod.append(MARK, LongNode.valueOf(group));
    if (!pod.at(POLICY).isTextual()) {
      pod.set(POLICY, TextNode.valueOf(ON_ROOT_MISMATCH));
    }
  }

  public static void undo(JsonPatch pod, Role role, Recorded edit) {
    String group = edit.to();
    if (pod.at(GROUP).asText().equals(group)
        && Nodes.texts(pod.at(MARK)).contains(group)
        && pod.at(POLICY).isTextual()) {
      pod.remove(GROUP);
      pod.removeLast(MARK, listed -> listed.asText().equals(group));
      if (edit.fields().contains(POLICY_FIELD)
          && pod.at(POLICY).asText().equals(ON_ROOT_MISMATCH)) {
        pod.remove(POLICY);
      }
    }
  }
}
