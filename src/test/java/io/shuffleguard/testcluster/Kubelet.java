package io.shuffleguard.testcluster;

import static io.shuffleguard.testing.Waiting.await;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.testing.Child;
import io.shuffleguard.testing.Http;
import io.shuffleguard.testing.Trees;
import io.shuffleguard.testing.Waiting;
import java.io.File;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Runs the pods labelled {@code run=true} as they are stored. A claim is a folder that outlives its
 * pod.
 */
public final class Kubelet implements AutoCloseable {
  private record Running(String path, Child child) {}

  private final Map<String, Running> running = new ConcurrentHashMap<>();
  private final Map<String, String> addresses = new HashMap<>();
  private final Thread loop = new Thread(this::loop, "kubelet");
  private final Kube kube;
  private final Path caFile;
  private final Path folder;
  private volatile boolean closed;

  Kubelet(Kube kube, Path caFile, Path folder) {
    this.kube = kube;
    this.caFile = caFile;
    this.folder = folder;
    loop.setDaemon(true);
    loop.start();
  }

  public String log(String namespace, String pod) {
    return Trees.text(folder.resolve(namespace + "/" + pod + ".log"));
  }

  public String allLogs(String namespace) {
    return Arrays.stream(
            requireNonNullElse(
                folder.resolve(namespace).toFile().listFiles(File::isFile), new File[0]))
        .map(file -> Trees.text(file.toPath()))
        .collect(joining());
  }

  private void loop() {
    while (!closed) {
      Http.Reply pods = kube.get("/api/v1/pods?labelSelector=run%3Dtrue");
      if (pods.status() == 200) {
        Set<String> stored = new HashSet<>();
        pods.json().path("items").forEach(pod -> stored.add(sync(pod)));
        Set.copyOf(running.keySet()).stream()
            .filter(uid -> !stored.contains(uid))
            .forEach(uid -> running.remove(uid).child().close());
      }
      Waiting.pause(Duration.ofMillis(250));
    }
  }

  private String sync(JsonNode pod) {
    String uid = pod.at("/metadata/uid").asText();
    Running known = running.get(uid);
    if (known == null) {
      start(uid, pod);
    } else if (!known.child().process().isAlive()
        && pod.at("/status/phase").asText().equals("Running")) {
      int exit = known.child().process().exitValue();
      report(
          known.path(),
          pod,
          exit == 0 ? "Succeeded" : "Failed",
          "terminated: {exitCode: " + exit + "}");
    }
    return uid;
  }

  private void start(String uid, JsonNode pod) {
    String namespace = pod.at("/metadata/namespace").asText();
    String name = pod.at("/metadata/name").asText();
    int next = addresses.size();
    String ip =
        addresses.computeIfAbsent(uid, absent -> "127.7." + next / 250 + "." + (1 + next % 250));
    new Sandbox(kube, caFile, folder.resolve("claims"), folder.resolve(uid), pod, ip)
        .command()
        .ifPresent(
            command -> {
              String path = Kube.path(namespace, "pods/" + name);
              report(path, pod, "Running", "running: {}");
              running.put(
                  uid,
                  new Running(
                      path, new Child(command, folder.resolve(namespace + "/" + name + ".log"))));
            });
  }

  private void report(String path, JsonNode pod, String phase, String state) {
    boolean isReady = phase.equals("Running");
    String ip = addresses.get(pod.at("/metadata/uid").asText());
    kube.patch(
        path + "/status",
        "status: {phase: %s, podIP: %s, conditions: [{type: Ready, status: '%s'}], containerStatuses: [{name: %s, image: spark, imageID: '', ready: %s, restartCount: 0, state: {%s}}]}"
            .formatted(
                phase,
                ip,
                isReady ? "True" : "False",
                pod.at("/spec/containers/0/name").asText(),
                isReady,
                state));
  }

  @Override
  public void close() {
    closed = true;
    await("the kubelet to stop", () -> !loop.isAlive());
    running.values().forEach(pod -> pod.child().close());
  }
}
