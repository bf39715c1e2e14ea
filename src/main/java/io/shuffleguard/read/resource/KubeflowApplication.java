package io.shuffleguard.read.resource;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.document.Nodes;
import io.shuffleguard.spark.ConfVolume;
import io.shuffleguard.spark.Role;
import io.shuffleguard.spark.Setting;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.spark.Volume;
import java.util.ArrayList;
import java.util.List;

/**
 * Builds the conf and the pods that kubeflow's operator, with its own pod webhook, would produce.
 */
final class KubeflowApplication {
  private KubeflowApplication() {}

  static SparkJob read(JsonNode spec, String namespace, String name) {
    return read(spec, namespace, name, false);
  }

  /** A SparkConnect has the fields of an application, and a server in place of the driver. */
  static SparkJob readConnect(JsonNode spec, String namespace, String name) {
    ObjectNode application =
        spec instanceof ObjectNode fields
            ? fields.deepCopy()
            : JsonNodeFactory.instance.objectNode();
    return read(application.set("driver", spec.path("server")), namespace, name, true);
  }

  private static SparkJob read(JsonNode spec, String namespace, String name, boolean isConnect) {
    JobDraft job = new JobDraft();
    job.set(SparkKey.APP_NAME, name);
    job.setAll("", spec.path("sparkConf"));
    job.version(Nodes.text(spec.path("sparkVersion"), ""));
    job.set(SparkKey.IMAGE, spec.path("image"));
    job.setAll(SparkKey.NODE_SELECTOR, spec.path("nodeSelector"));
    job.set(SparkKey.SERVICE_ACCOUNT, spec.path("driver").path("serviceAccount"));
    JsonNode executor = spec.path("executor");
    job.set(SparkKey.INSTANCES, executor.path("instances"));
    job.set(SparkKey.CORES, executor.path("cores"));
    job.set(SparkKey.REQUEST_CORES, executor.path("coreRequest"));
    job.set(SparkKey.MEMORY, executor.path("memory"));
    job.set("spark.executor.memoryOverhead", executor.path("memoryOverhead"));
    job.set("spark.kubernetes.memoryOverheadFactor", spec.path("memoryOverheadFactor"));
    // The operator's webhook adds it to the pod, which comes to the same.
    job.set(SparkKey.RESOURCES + "gpu.amount", executor.path("gpu").path("quantity"));
    dynamicAllocation(spec.path("dynamicAllocation"), job);
    if (!isConnect && !job.get(SparkKey.DYNAMIC, "").equalsIgnoreCase("true")) {
      // The operator's default, where Spark's is two.
      job.set(SparkKey.INSTANCES, job.get(SparkKey.INSTANCES, "1"));
    }
    List<String> rejected = new ArrayList<>();
    for (Role role : Role.values()) {
      rejected.addAll(role(spec, role, job));
    }
    job.operator(
        new SparkJob.Operator(
            isConnect,
            executor.path("lifecycle").isObject()
                && !executor.path("lifecycle").toString().contains("decom"),
            rejected));
    return job.build(namespace, name);
  }

  /** A block that is not enabled sets nothing, so it does not turn off what sparkConf turns on. */
  private static void dynamicAllocation(JsonNode block, JobDraft job) {
    String enabled = Nodes.text(block.path("enabled"), "").trim();
    if (!enabled.equalsIgnoreCase("true") && !Setting.isPlaceholder(enabled)) {
      return;
    }
    job.set(SparkKey.DYNAMIC, enabled);
    job.set(SparkKey.SHUFFLE_TRACKING, Nodes.text(block.path("shuffleTrackingEnabled"), "true"));
    job.set(SparkKey.INITIAL_EXECUTORS, block.path("initialExecutors"));
    job.set(SparkKey.MIN_EXECUTORS, block.path("minExecutors"));
    job.set(SparkKey.MAX_EXECUTORS, block.path("maxExecutors"));
  }

  /** Returns the local dirs that the operator would reject. */
  private static List<String> role(JsonNode spec, Role role, JobDraft job) {
    List<String> rejected = new ArrayList<>();
    JsonNode fields = spec.path(role.toString());
    job.set(role.key("container.image"), fields.path("image"));
    job.setAll(role.key("annotation."), fields.path("annotations"));
    job.setAll(role.key("node.selector."), fields.path("nodeSelector"));
    ObjectNode pod = JsonNodeFactory.instance.objectNode();
    if (fields.path("template") instanceof ObjectNode template) {
      job.set(role.templateKey(), role + ".template");
      pod = template.deepCopy();
    }
    ObjectNode podSpec = object(pod, "spec");
    copy(fields.path("affinity"), podSpec, "affinity");
    copy(fields.path("terminationGracePeriodSeconds"), podSpec, "terminationGracePeriodSeconds");
    copy(fields.path("podSecurityContext"), podSpec, "securityContext");
    Nodes.items(fields.path("initContainers")).forEach(array(podSpec, "initContainers")::add);
    ArrayNode containers = array(podSpec, "containers");
    ObjectNode container =
        containers.path(Math.max(0, SparkContainer.lastNamed(containers, role.containerName())))
                instanceof ObjectNode found
            ? found
            : containers.insertObject(0);
    copy(fields.path("securityContext"), container, "securityContext");
    for (JsonNode mount : Nodes.items(fields.path("volumeMounts"))) {
      String name = Nodes.text(mount.path("name"), "");
      JsonNode volume =
          spec.path("volumes").path(SparkContainer.lastNamed(spec.path("volumes"), name));
      if (name.startsWith(Volume.LOCAL_DIR_PREFIX)) {
        if (!localDir(role, name, volume, mount, job) && volume.size() > 1) {
          rejected.add(name);
        }
      } else if (volume.isObject()) {
        array(podSpec, "volumes").add(volume);
        array(container, "volumeMounts").add(mount);
      }
    }
    job.template(role, pod);
    return rejected;
  }

  /**
   * The operator turns a local dir into conf, and keeps only a few of its fields. False if it
   * cannot.
   */
  private static boolean localDir(
      Role role, String name, JsonNode volume, JsonNode mount, JobDraft job) {
    for (String type : ConfVolume.REQUIRED_KEYS.keySet()) {
      if (volume.has(type)) {
        ConfVolume keys = new ConfVolume(role, type, name);
        job.set(keys.key(ConfVolume.MOUNT_PATH), mount.path("mountPath"));
        for (String option : List.of("claimName", "path", "server", "sizeLimit")) {
          job.set(keys.key("options." + option), volume.path(type).path(option));
        }
        return true;
      }
    }
    return false;
  }

  private static void copy(JsonNode value, ObjectNode to, String field) {
    if (!value.isMissingNode() && !value.isNull()) {
      to.set(field, value);
    }
  }

  private static ObjectNode object(ObjectNode parent, String field) {
    return parent.path(field) instanceof ObjectNode found ? found : parent.putObject(field);
  }

  static ArrayNode array(ObjectNode parent, String field) {
    return parent.path(field) instanceof ArrayNode found ? found : parent.putArray(field);
  }
}
