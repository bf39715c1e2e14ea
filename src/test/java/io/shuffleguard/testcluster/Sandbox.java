package io.shuffleguard.testcluster;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.document.Nodes;
import io.shuffleguard.spark.PropertiesText;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Trees;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The command that runs one stored pod's Spark container, with its own mounts and hosts file. */
final class Sandbox {
  private final Kube kube;
  private final Mounts mounts;
  private final JsonNode pod;
  private final String namespace;
  private final String ip;
  private final Map<String, Path> files;

  /** The files are mounted last, each at the path that is its key. */
  Sandbox(Kube kube, Mounts mounts, JsonNode pod, String ip, Map<String, Path> files) {
    this.files = files;
    this.kube = kube;
    this.mounts = mounts;
    this.pod = pod;
    this.ip = ip;
    namespace = pod.at("/metadata/namespace").asText();
  }

  /** Empty while a ConfigMap or a claim that the pod mounts does not exist. */
  Optional<ProcessBuilder> command() {
    JsonNode container = pod.at("/spec/containers/0");
    SparkHome spark = SparkHome.of(container.path("image").asText().replaceAll(".*:", ""));
    List<Object> words =
        new ArrayList<>(
            List.of(
                "bwrap",
                "--die-with-parent",
                "--unshare-uts",
                "--hostname",
                "pod",
                "--dev",
                "/dev",
                "--proc",
                "/proc",
                "--tmpfs",
                "/tmp",
                "--dir",
                "/opt/spark/work-dir",
                "--chdir",
                "/opt/spark/work-dir"));
    Stream.of(
            "/usr",
            "/bin",
            "/lib",
            "/lib64",
            "/etc",
            System.getProperty("java.home"),
            spark.jars(),
            spark.archive())
        .forEach(path -> words.addAll(List.of("--ro-bind-try", path, path)));
    words.addAll(
        List.of(
            "--ro-bind", spark.jobs(), "/opt/app/job.jar", "--bind", mounts.signals(), "/signals"));
    for (JsonNode mount : container.path("volumeMounts")) {
      Optional<Path> source = mounts.source(mount.path("name").asText());
      if (source.isEmpty()) {
        return Optional.empty();
      }
      if (pod.at("/metadata/labels").has(Kubelet.SIZED) && mounts.claimBytes(mount).isPresent()) {
        words.addAll(
            List.of(
                "--size",
                mounts.claimBytes(mount).orElseThrow(),
                "--tmpfs",
                mount.path("mountPath").asText()));
        continue;
      }
      words.addAll(
          List.of(
              mount.path("readOnly").asBoolean() ? "--ro-bind" : "--bind",
              source.get(),
              mount.path("mountPath").asText()));
    }
    words.addAll(List.of("--ro-bind", hosts(), "/etc/hosts"));
    words.addAll(List.of("--ro-bind", SparkHome.PYTHON_JOBS, "/opt/app/python"));
    words.addAll(List.of("--ro-bind-try", spark.python(), "/opt/spark/python/lib"));
    files.forEach((inPod, here) -> words.addAll(List.of("--ro-bind", here, inPod)));

    Map<String, String> environment = environment(container);
    ProcessBuilder builder =
        Ran.builder(
            words,
            spark.java(":/opt/spark/conf" + extraClassPath(environment)),
            entrypoint(Nodes.texts(container.path("args")), environment));
    builder.environment().clear();
    builder.environment().putAll(environment);
    return Optional.of(builder);
  }

  /** Spark's launcher reads the driver's from the conf; an executor's comes in a variable. */
  private String extraClassPath(Map<String, String> environment) {
    String path =
        PropertiesText.parse(Trees.text(mounts.own("spark-conf-volume-driver/spark.properties")))
            .getOrDefault("spark.driver.extraClassPath", environment.get("SPARK_CLASSPATH"));
    return path == null ? "" : ":" + path;
  }

  /** What the entrypoint of Spark's image does with a container's arguments. */
  private static List<String> entrypoint(List<String> arguments, Map<String, String> environment) {
    List<String> words = new ArrayList<>();
    if (arguments.get(0).equals("driver")) {
      words.addAll(
          List.of(
              "org.apache.spark.deploy.SparkSubmit",
              "--conf",
              "spark.driver.bindAddress=" + environment.get("SPARK_DRIVER_BIND_ADDRESS"),
              "--deploy-mode",
              "client"));
      words.addAll(arguments.subList(1, arguments.size()));
      return words;
    }
    environment.forEach(
        (name, value) -> {
          if (name.startsWith("SPARK_JAVA_OPT_")) {
            words.add(value);
          }
        });
    words.addAll(List.of("org.apache.spark.scheduler.cluster.k8s.KubernetesExecutorBackend"));
    Map.of(
            "driver-url",
            "DRIVER_URL",
            "executor-id",
            "EXECUTOR_ID",
            "cores",
            "EXECUTOR_CORES",
            "app-id",
            "APPLICATION_ID",
            "hostname",
            "EXECUTOR_POD_IP",
            "resourceProfileId",
            "RESOURCE_PROFILE_ID",
            "podName",
            "EXECUTOR_POD_NAME")
        .forEach(
            (flag, variable) ->
                words.addAll(List.of("--" + flag, environment.get("SPARK_" + variable))));
    return words;
  }

  private Map<String, String> environment(JsonNode container) {
    Map<String, String> environment =
        new TreeMap<>(
            Map.of(
                "PATH",
                "/usr/bin:/bin",
                "SPARK_HOME",
                "/opt/spark",
                "SPARK_LOCAL_IP",
                ip,
                "KUBERNETES_SERVICE_HOST",
                "127.0.0.1",
                "KUBERNETES_SERVICE_PORT",
                "" + kube.port));
    Map<String, String> fields =
        Map.of("status.podIP", ip, "metadata.name", pod.at("/metadata/name").asText());
    for (JsonNode variable : container.path("env")) {
      JsonNode key = variable.at("/valueFrom/configMapKeyRef");
      String value =
          key.isObject()
              ? mounts.configMap(key).json().path("data").path(key.path("key").asText()).textValue()
              : fields.getOrDefault(
                  variable.at("/valueFrom/fieldRef/fieldPath").asText(),
                  variable.path("value").asText());
      if (value != null) {
        environment.put(variable.path("name").asText(), value);
      }
    }
    return environment;
  }

  private Path hosts() {
    StringBuilder hosts = new StringBuilder("127.0.0.1 localhost\n" + ip + " pod\n");
    for (JsonNode service : kube.list(Kube.path(namespace, "services"))) {
      kube.list(
              Kube.path(
                  namespace,
                  "pods?labelSelector=spark-role%3Ddriver,spark-app-selector%3D"
                      + service.at("/spec/selector/spark-app-selector").asText()))
          .forEach(
              driver ->
                  hosts
                      .append(driver.at("/status/podIP").asText(ip))
                      .append(
                          " %s.%s.svc\n"
                              .formatted(service.at("/metadata/name").asText(), namespace)));
    }
    return Trees.write(mounts.own("hosts"), hosts.toString());
  }
}
