package io.shuffleguard.read.resource;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.document.Nodes;
import io.shuffleguard.spark.ConfVolume;
import io.shuffleguard.spark.ExecutorMemory;
import io.shuffleguard.spark.GangScheduler;
import io.shuffleguard.spark.Role;
import io.shuffleguard.spark.Setting;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.spark.Volume;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Builds the conf and the pods that kubeflow's operator, with its own pod webhook, would produce.
 */
final class KubeflowApplication {
  static final Set<String> KINDS =
      Set.of("SparkApplication", "ScheduledSparkApplication", "SparkConnect");

  private final JobDraft job;
  private final List<String> rejected = new ArrayList<>();
  private final List<String> undeclared = new ArrayList<>();
  private final Set<String> webhookVolumes = new HashSet<>();
  private final JsonNode spec;

  /** Where the fields stand in the resource, as a fix names them. */
  private final String path;

  private KubeflowApplication(JsonNode spec, String path, JobDraft job) {
    this.job = job;
    this.spec = spec;
    this.path = path;
  }

  static SparkJob read(String kind, JsonNode spec, String namespace, String name) {
    boolean isConnect = kind.equals("SparkConnect");
    JsonNode fields = spec;
    if (isConnect && spec instanceof ObjectNode given) {
      // It has the fields of an application, and a server in place of the driver.
      fields = given.deepCopy().set("driver", spec.path("server"));
    }
    KubeflowApplication application =
        kind.startsWith("Scheduled")
            ? new KubeflowApplication(spec.path("template"), "spec.template.", new JobDraft())
            : new KubeflowApplication(fields, "spec.", new JobDraft());
    return application.read(namespace, name, isConnect);
  }

  /**
   * The operator names both templates in every conf, and each is blank unless the resource has one.
   * In the place of a blank executor template stands what the operator's webhook adds, so that the
   * submitted job is judged as its resource was.
   */
  static void replaceBlankTemplates(JsonNode spec, JobDraft job) {
    for (Role role : Role.values()) {
      if (!spec.path(role.toString()).path("template").isObject()
          && !spec.path("sparkConf").has(role.templateKey())) {
        job.forgetTemplateFile(role);
        if (role == Role.EXECUTOR) {
          KubeflowApplication application = new KubeflowApplication(spec, "spec.", job);
          application.pod(role);
          job.operator(
              new SparkJob.Operator(
                  false, false, List.of(), List.of(), List.of(), application.webhookVolumes));
        }
      }
    }
  }

  private SparkJob read(String namespace, String name, boolean isConnect) {
    job.set(SparkKey.APP_NAME, name);
    job.setAll("", spec.path("sparkConf"));
    job.version(Nodes.text(spec.path("sparkVersion"), ""));
    job.setAll(SparkKey.NODE_SELECTOR, spec.path("nodeSelector"));
    typed(SparkKey.IMAGE, "image");
    typed(SparkKey.SERVICE_ACCOUNT, "driver.serviceAccount");
    typed(SparkKey.INSTANCES, "executor.instances");
    typed(SparkKey.CORES, "executor.cores");
    typed(SparkKey.REQUEST_CORES, "executor.coreRequest");
    typed(SparkKey.MEMORY, "executor.memory");
    typed(ExecutorMemory.OVERHEAD, "executor.memoryOverhead");
    typed("spark.kubernetes.memoryOverheadFactor", "memoryOverheadFactor");
    // The operator's webhook adds it to the pod, which comes to the same.
    typed(SparkKey.RESOURCES + "gpu.amount", "executor.gpu.quantity");
    job.setList(SparkKey.JARS, spec.at("/deps/jars"));
    job.setList(SparkKey.PACKAGES, spec.at("/deps/packages"));
    if (isAllocationBlockEnabled()) {
      dynamicAllocation();
    } else if (!isConnect && job.get(SparkKey.INSTANCES, "").isEmpty()) {
      // The operator's default, where Spark's is two. Dynamic allocation in sparkConf gets it too.
      job.set(SparkKey.INSTANCES, "1");
    }
    for (Role role : Role.values()) {
      role(role);
    }
    JsonNode lifecycle = spec.at("/executor/lifecycle");
    job.operator(
        new SparkJob.Operator(
            isConnect || spec.path("mode").asText().equals("client"),
            lifecycle.isObject() && !lifecycle.toString().contains("decom"),
            rejected,
            undeclared,
            List.of(),
            webhookVolumes));
    return job.build(namespace, name);
  }

  private void typed(String key, String field) {
    job.set(key, spec.at("/" + field.replace('.', '/')), path + field);
  }

  /** A block that is not enabled sets nothing, so it does not turn off what sparkConf turns on. */
  private boolean isAllocationBlockEnabled() {
    String enabled = Nodes.text(spec.at("/dynamicAllocation/enabled"), "").trim();
    return enabled.equalsIgnoreCase("true") || Setting.isPlaceholder(enabled);
  }

  private void dynamicAllocation() {
    typed(SparkKey.DYNAMIC, "dynamicAllocation.enabled");
    // Even where this field is left out, its default wins over the key.
    String tracking = "dynamicAllocation.shuffleTrackingEnabled";
    job.set(SparkKey.SHUFFLE_TRACKING, "true");
    job.decidedBy(SparkKey.SHUFFLE_TRACKING, path + tracking);
    typed(SparkKey.SHUFFLE_TRACKING, tracking);
    typed(SparkKey.TRACKING_TIMEOUT, "dynamicAllocation.shuffleTrackingTimeout");
    typed(SparkKey.INITIAL_EXECUTORS, "dynamicAllocation.initialExecutors");
    typed(SparkKey.MIN_EXECUTORS, "dynamicAllocation.minExecutors");
    typed(SparkKey.MAX_EXECUTORS, "dynamicAllocation.maxExecutors");
  }

  private void role(Role role) {
    JsonNode fields = spec.path(role.toString());
    typed(role.key("container.image"), fields.has("image") ? role + ".image" : "image");
    job.setAll(role.key("annotation."), fields.path("annotations"));
    job.setAll(role.key("label."), fields.path("labels"));
    if (spec.path("batchScheduler").asText().equals("yunikorn")) {
      job.set(role.key("annotation." + GangScheduler.TASK_GROUP), "spark-" + role);
    }
    for (JsonNode mount : Nodes.items(fields.path("volumeMounts"))) {
      String name = Nodes.text(mount.path("name"), "");
      JsonNode volume = SparkContainer.named(spec.path("volumes"), name);
      if (volume.isMissingNode()) {
        undeclared.add(name);
      } else if (name.startsWith(Volume.LOCAL_DIR_PREFIX)
          && !localDir(role, name, volume, mount)
          && volume.size() > 1) {
        rejected.add(name);
      }
    }
    pod(role);
  }

  /** The resource's template, with the typed fields that the operator's webhook adds to the pod. */
  private void pod(Role role) {
    JsonNode fields = spec.path(role.toString());
    ObjectNode pod =
        fields.path("template") instanceof ObjectNode template
            ? template.deepCopy()
            : JsonNodeFactory.instance.objectNode();
    ObjectNode podSpec =
        pod.path("spec") instanceof ObjectNode given ? given : pod.putObject("spec");
    copy(fields.path("affinity"), podSpec, "affinity");
    copy(fields.path("schedulerName"), podSpec, "schedulerName");
    copy(spec.path("batchScheduler"), podSpec, "schedulerName");
    copy(fields.path("terminationGracePeriodSeconds"), podSpec, "terminationGracePeriodSeconds");
    if (role == Role.EXECUTOR) {
      // The webhook sets it after Spark has, so it wins over the key too.
      typed(SparkKey.GRACE_PERIOD, "executor.terminationGracePeriodSeconds");
      typed(SparkKey.EXECUTOR_LOCAL_DIRS, "executor.envVars." + SparkContainer.LOCAL_DIRS);
      if (SparkContainer.variableIndex(fields, SparkContainer.LOCAL_DIRS) >= 0) {
        job.set(
            SparkKey.EXECUTOR_LOCAL_DIRS,
            SparkContainer.variable(fields, SparkContainer.LOCAL_DIRS));
      }
    }
    job.setAll(role.key("node.selector."), fields.path("nodeSelector"));
    for (JsonNode secret : Nodes.items(fields.path("secrets"))) {
      job.set(role.key("secrets." + Nodes.text(secret.path("name"), "")), secret.path("path"));
    }
    copy(fields.path("podSecurityContext"), podSpec, "securityContext");
    Nodes.items(fields.path("initContainers")).forEach(array(podSpec, "initContainers")::add);
    ArrayNode containers = array(podSpec, "containers");
    ObjectNode container =
        SparkContainer.namedOrFirst(containers, role.containerName()) instanceof ObjectNode found
            ? found
            : containers.insertObject(0);
    copy(fields.path("securityContext"), container, "securityContext");
    Set<String> added = new HashSet<>();
    for (JsonNode mount : Nodes.items(fields.path("volumeMounts"))) {
      String name = Nodes.text(mount.path("name"), "");
      JsonNode volume = SparkContainer.named(spec.path("volumes"), name);
      if (!name.startsWith(Volume.LOCAL_DIR_PREFIX) && volume.isObject()) {
        array(container, "volumeMounts").add(mount);
        webhookVolumes.add(name);
        if (added.add(name)) {
          array(podSpec, "volumes").add(volume);
        }
      }
    }
    if (fields.path("template").isObject()) {
      job.template(role, pod, role + ".template");
    } else {
      job.template(role, pod);
    }
  }

  /** The operator turns a local dir into conf. False if Spark's conf has no such type. */
  private boolean localDir(Role role, String name, JsonNode volume, JsonNode mount) {
    for (String type : ConfVolume.REQUIRED_KEYS.keySet()) {
      if (volume.has(type)) {
        ConfVolume keys = new ConfVolume(role, type, name);
        String inMount = "%s%s.volumeMounts[%s].".formatted(path, role, name);
        forward(keys.key(ConfVolume.MOUNT_PATH), mount, inMount, "mountPath");
        forward(keys.key(ConfVolume.READ_ONLY), mount, inMount, "readOnly");
        forward(keys.key("mount.subPath"), mount, inMount, "subPath");
        String inVolume = "%svolumes[%s].%s.".formatted(path, name, type);
        volume
            .path(type)
            .fieldNames()
            .forEachRemaining(
                option ->
                    forward(keys.key("options." + option), volume.path(type), inVolume, option));
        return true;
      }
    }
    return false;
  }

  /** To the operator, an empty or a false value is one that is not set. */
  private void forward(String key, JsonNode parent, String parentPath, String field) {
    if (!List.of("", "false").contains(Nodes.text(parent.path(field), ""))) {
      job.set(key, parent.path(field), parentPath + field);
    }
  }

  private static void copy(JsonNode value, ObjectNode to, String field) {
    if (!value.isMissingNode() && !value.isNull()) {
      to.set(field, value);
    }
  }

  static ArrayNode array(ObjectNode parent, String field) {
    return parent.path(field) instanceof ArrayNode found ? found : parent.putArray(field);
  }
}
