package io.shuffleguard.testcluster;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.document.Nodes;
import io.shuffleguard.testing.Http;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Trees;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The command that runs one stored pod's Spark container, with its own mounts and hosts file. */
final class Sandbox {
  /** Small, short-lived JVMs, with the modules that Spark's own launcher opens. */
  static final List<String> JVM =
      Stream.concat(
              Stream.of(
                  Ran.JAVA,
                  "-XX:TieredStopAtLevel=1",
                  "-XX:+UseSerialGC",
                  "-Xmx512m",
                  "-Djava.net.preferIPv4Stack=true"),
              Stream.of(
                      "java.lang",
                      "java.lang.invoke",
                      "java.io",
                      "java.net",
                      "java.nio",
                      "java.util",
                      "java.util.concurrent",
                      "sun.nio.ch")
                  .map(name -> "--add-opens=java.base/" + name + "=ALL-UNNAMED"))
          .toList();

  private final Kube kube;
  private final Path caFile;
  private final Path claims;
  private final Path folder;
  private final JsonNode pod;
  private final String namespace;
  private final String ip;

  Sandbox(Kube kube, Path caFile, Path claims, Path folder, JsonNode pod, String ip) {
    this.kube = kube;
    this.caFile = caFile;
    this.claims = claims;
    this.folder = folder;
    this.pod = pod;
    this.ip = ip;
    namespace = pod.at("/metadata/namespace").asText();
  }

  /** Empty while a ConfigMap or a claim that the pod mounts does not exist. */
  Optional<ProcessBuilder> command() {
    JsonNode container = pod.at("/spec/containers/0");
    Path spark = Tools.spark(container.path("image").asText().replaceAll(".*:", ""));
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
    Stream.of("/usr", "/bin", "/lib", "/lib64", "/etc", System.getProperty("java.home"))
        .forEach(path -> words.addAll(List.of("--ro-bind-try", path, path)));
    words.addAll(
        List.of(
            "--ro-bind",
            spark.resolve("dependency"),
            "/opt/spark/jars",
            "--ro-bind",
            spark.resolve("job.jar"),
            "/opt/app/job.jar"));
    for (JsonNode mount : container.path("volumeMounts")) {
      Optional<Path> source =
          source(
              pod.at("/spec/volumes")
                  .valueStream()
                  .filter(volume -> volume.path("name").equals(mount.path("name")))
                  .findFirst()
                  .orElseThrow());
      if (source.isEmpty()) {
        return Optional.empty();
      }
      words.addAll(
          List.of(
              mount.path("readOnly").asBoolean() ? "--ro-bind" : "--bind",
              source.get(),
              mount.path("mountPath").asText()));
    }
    words.addAll(List.of("--ro-bind", hosts(), "/etc/hosts"));
    Map<String, String> environment = environment(container);
    ProcessBuilder builder =
        Ran.builder(
            words,
            JVM,
            "-cp",
            "/opt/spark/conf:/opt/spark/jars/*",
            entrypoint(Nodes.texts(container.path("args")), environment));
    builder.environment().clear();
    builder.environment().putAll(environment);
    return Optional.of(builder);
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
                "KUBERNETES_SERVICE_HOST",
                "127.0.0.1",
                "KUBERNETES_SERVICE_PORT",
                "" + kube.port));
    Map<String, String> fields =
        Map.of("status.podIP", ip, "metadata.name", pod.at("/metadata/name").asText());
    container
        .path("env")
        .forEach(
            variable ->
                environment.put(
                    variable.path("name").asText(),
                    fields.getOrDefault(
                        variable.at("/valueFrom/fieldRef/fieldPath").asText(),
                        variable.path("value").asText())));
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
    return Trees.write(folder.resolve("hosts"), hosts.toString());
  }

  private Optional<Path> source(JsonNode volume) {
    Path source = folder.resolve(volume.path("name").asText());
    if (volume.has("persistentVolumeClaim")) {
      String path =
          Kube.path(
              namespace,
              "persistentvolumeclaims/" + volume.at("/persistentVolumeClaim/claimName").asText());
      Http.Reply claim = kube.patch(path + "/status", "status: {phase: Bound}");
      if (claim.status() != 200) {
        return Optional.empty();
      }
      source = claims.resolve(claim.json().at("/metadata/uid").asText());
    } else if (volume.has("configMap")) {
      Http.Reply map =
          kube.get(Kube.path(namespace, "configmaps/" + volume.at("/configMap/name").asText()));
      if (map.status() != 200) {
        return Optional.empty();
      }
      for (JsonNode item : volume.at("/configMap/items")) {
        Trees.write(
            source.resolve(item.path("path").asText()),
            map.json().path("data").path(item.path("key").asText()).asText());
      }
    } else if (volume.has("projected")) {
      Trees.write(
          source.resolve("token"),
          kube.token(namespace, pod.at("/spec/serviceAccountName").asText()));
      Trees.write(source.resolve("ca.crt"), Trees.text(caFile));
      Trees.write(source.resolve("namespace"), namespace);
    }
    try {
      return Optional.of(Files.createDirectories(source));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
