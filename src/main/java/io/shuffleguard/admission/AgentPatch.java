package io.shuffleguard.admission;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.agent.Settings;
import io.shuffleguard.context.Context;
import io.shuffleguard.judge.Change;
import io.shuffleguard.read.resource.DriverConfigMap;
import io.shuffleguard.read.resource.SparkContainer;
import io.shuffleguard.spark.Agent;
import io.shuffleguard.spark.Edit;
import io.shuffleguard.spark.Role;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Base64;
import java.util.List;

/** Delivers the recovery agent: its jar into a ConfigMap, and that ConfigMap into a pod. */
final class AgentPatch {
  /** The one change to the executors' ConfigMap. */
  static final Change TO_EXECUTOR_CONF =
      new Change("recovery-agent", null, new Edit.AddAgent(), null);

  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

  /** Read when first needed, which in most clusters is never. */
  private static final class Jar {
    static final JsonNode BASE64 = NODES.textNode(Base64.getEncoder().encodeToString(read()));

    private static byte[] read() {
      try (InputStream in = requireNonNull(AgentPatch.class.getResourceAsStream("/" + Agent.JAR))) {
        return in.readAllBytes();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  private AgentPatch() {}

  static void addJar(JsonPatch patch) {
    patch.set(List.of("binaryData", Agent.JAR), Jar.BASE64);
  }

  /**
   * The executors' ConfigMap tells nothing of its job. Only executors that mount it again use the
   * jar.
   */
  static boolean isWantedIn(JsonNode executorConf, String namespace, Context context) {
    return context.policy().recovery().enabled()
        && !executorConf.path("binaryData").has(Agent.JAR)
        && DriverConfigMap.bytes(executorConf) <= Agent.MAX_CONFIG_MAP_BYTES
        && context
            .facts()
            .driver(namespace, DriverConfigMap.driverName(executorConf, ""))
            .value()
            .filter(driver -> !driver.isOptedOut() || !context.policy().allowOptOut())
            .isPresent();
  }

  static void addOption(JsonPatch patch) {
    patch.set(List.of("data", Agent.OPTION), NODES.textNode("-javaagent:" + Agent.JAR_PATH));
  }

  /** The mount names no key and the variable is optional, so the pod starts without the jar too. */
  static void mount(JsonPatch patch, Role role) {
    JsonNode spec = patch.at(List.of("spec"));
    JsonNode volumes = spec.path("volumes");
    JsonNode name =
        volumes
            .path(SparkContainer.lastNamed(volumes, role.confVolume()))
            .path("configMap")
            .path("name");
    if (!name.isTextual()) {
      return;
    }
    int container = SparkContainer.indexIn(spec, role);
    ObjectNode volume = NODES.objectNode().put("name", Agent.VOLUME);
    volume.putObject("configMap").set("name", name);
    patch.append(List.of("spec", "volumes"), volume);
    patch.append(
        List.of("spec", "containers", container, "volumeMounts"),
        NODES
            .objectNode()
            .put("name", Agent.VOLUME)
            .put("mountPath", Agent.MOUNT_PATH)
            .put("readOnly", true));
    if (role == Role.EXECUTOR
        && SparkContainer.variableIndex(
                spec.path("containers").path(container), Settings.JAVA_OPTION)
            < 0) {
      ObjectNode variable = NODES.objectNode().put("name", Settings.JAVA_OPTION);
      variable
          .putObject("valueFrom")
          .putObject("configMapKeyRef")
          .put("key", Agent.OPTION)
          .put("optional", true)
          .set("name", name);
      patch.append(List.of("spec", "containers", container, "env"), variable);
    }
  }
}
