package io.shuffleguard.edit;

import com.fasterxml.jackson.databind.node.LongNode;
import io.shuffleguard.spark.Role;
import io.shuffleguard.spark.Setting;
import io.shuffleguard.spark.SparkPod;
import java.util.List;

/** Sets how long a pod has to shut down. */
public record SetGracePeriod(long seconds) implements PodEdit {
  public static final String TARGET = "terminationGracePeriodSeconds";

  private static final List<String> PATH = List.of("spec", TARGET);

  @Override
  public String target() {
    return TARGET;
  }

  @Override
  public String value() {
    return Long.toString(seconds);
  }

  @Override
  public String valueIn(SparkPod pod) {
    return Long.toString(pod.graceSeconds());
  }

  @Override
  public SparkPod applyTo(SparkPod pod) {
    return pod.with(
        new SparkPod.Shutdown(new Setting(TARGET, value()), pod.shutdown().decommission()));
  }

  @Override
  public void write(JsonPatch pod, Role role) {
    pod.set(PATH, LongNode.valueOf(seconds));
  }

  public static void undo(JsonPatch pod, Role role, Recorded edit) {
    String before = edit.from();
    if (pod.holds(PATH, edit.to()) && before != null && before.matches("[0-9]{1,9}")) {
      pod.set(PATH, LongNode.valueOf(Long.parseLong(before)));
    }
  }
}
