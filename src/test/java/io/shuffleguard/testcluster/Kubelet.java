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
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;

/**
 * Runs the pods that are labelled {@code run=true} as they are stored: Spark's, and those of the
 * images that it was given. A claim is a folder that outlives its pod, and like a block volume it
 * serves one pod at a time: any other stays Pending.
 */
public final class Kubelet implements AutoCloseable {
  /**
   * A pod with this label gets each claim as a tmpfs of the claim's size, which ends with the pod.
   */
  public static final String SIZED = "sized-claims";

  public final Map<String, Image> images = new ConcurrentHashMap<>();

  private final Map<String, Container> containers = new ConcurrentHashMap<>();
  private final Map<String, Predicate<JsonNode>> holds = new ConcurrentHashMap<>();
  private final Map<String, Map<String, Path>> files = new ConcurrentHashMap<>();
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

  /** Keeps a namespace's pods Pending while they pass the test, as a slow volume or node would. */
  public void hold(String namespace, Predicate<JsonNode> test) {
    holds.put(namespace, test);
  }

  /** Mounts a file or a folder of this machine into every Spark pod of the namespace. */
  public void provide(String namespace, String pathInPod, Path source) {
    files.computeIfAbsent(namespace, absent -> new ConcurrentHashMap<>()).put(pathInPod, source);
  }

  /** The folder that every pod of the namespace has at {@code /signals}. */
  public Path signals(String namespace) {
    return Mounts.signals(folder, namespace);
  }

  public Path volume(JsonNode claim) {
    return Mounts.volume(folder, claim);
  }

  /** Ends a pod's process as the kernel would, and leaves the pod for Spark to find. */
  public void kill(JsonNode pod) {
    Optional.ofNullable(containers.get(uid(pod))).ifPresent(Container::kill);
  }

  private void loop() {
    while (!closed) {
      Http.Reply reply = kube.get("/api/v1/pods?labelSelector=run%3Dtrue");
      if (reply.status() == 200) {
        List<JsonNode> pods = reply.json().path("items").valueStream().toList();
        Set<String> gone = new HashSet<>(containers.keySet());
        pods.forEach(pod -> gone.remove(uid(pod)));
        gone.forEach(uid -> containers.remove(uid).kill());
        pods.forEach(this::syncOrTryAgain);
      }
      Waiting.pause(Duration.ofMillis(400));
    }
  }

  private void syncOrTryAgain(JsonNode pod) {
    try {
      sync(pod);
    } catch (RuntimeException | AssertionError e) {
      System.out.println("The kubelet will try " + path(pod) + " again: " + e);
    }
  }

  private void sync(JsonNode pod) {
    Container container = containers.get(uid(pod));
    boolean isDeleted = pod.path("metadata").has("deletionTimestamp");
    if (container == null && !isDeleted) {
      start(pod);
    } else if (container != null && container.isAlive()) {
      if (isDeleted) {
        container.shutDown(pod);
      } else if (pod.at("/spec/containers/0").has("readinessProbe")) {
        if (passesProbe(pod) != isReady(pod)) {
          report(pod, "Running", "running: {}");
        }
      }
    } else if (container != null && pod.at("/status/phase").asText().equals("Running")) {
      int exit = container.exitCode();
      report(pod, exit == 0 ? "Succeeded" : "Failed", "terminated: {exitCode: " + exit + "}");
    } else if (isDeleted) {
      kube.deleteNow(path(pod));
    }
  }

  private void start(JsonNode pod) {
    String namespace = pod.at("/metadata/namespace").asText();
    String name = pod.at("/metadata/name").asText();
    if (!pod.at("/spec/schedulingGates").isEmpty()
        || holds.getOrDefault(namespace, any -> false).test(pod)
        || containers.values().stream().anyMatch(other -> other.holdsClaimOf(pod))) {
      return;
    }
    int next = addresses.size();
    String ip =
        addresses.computeIfAbsent(
            uid(pod), absent -> "127.7." + next / 250 + "." + (1 + next % 250));
    command(pod, ip)
        .ifPresent(
            command -> {
              // The API server gives no grace period to a pod without a node.
              kube.post(
                  path(pod) + "/binding",
                  Trees.yaml("{metadata: {name: " + name + "}, target: {name: stand-in}}"));
              report(pod, "Running", "running: {}");
              containers.put(
                  uid(pod),
                  new Container(
                      pod, new Child(command, folder.resolve(namespace + "/" + name + ".log"))));
            });
  }

  private Optional<ProcessBuilder> command(JsonNode pod, String ip) {
    Mounts mounts = new Mounts(kube, caFile, folder, pod);
    Image image = images.get(pod.at("/spec/containers/0/image").asText());
    if (image != null) {
      return image.command(pod, mounts, kube.port, ip);
    }
    return new Sandbox(
            kube,
            mounts,
            pod,
            ip,
            files.getOrDefault(pod.at("/metadata/namespace").asText(), Map.of()))
        .command();
  }

  private boolean passesProbe(JsonNode pod) {
    JsonNode probe = pod.at("/spec/containers/0/readinessProbe/httpGet");
    return probe.isMissingNode()
        || Http.PLAIN
                .get(
                    "http://%s:%d%s"
                        .formatted(
                            addresses.get(uid(pod)),
                            port(pod, probe.path("port")),
                            probe.path("path").asText()))
                .status()
            == 200;
  }

  /** A port of the pod, by number or by name. */
  private static int port(JsonNode pod, JsonNode port) {
    return pod.at("/spec/containers/0/ports")
        .valueStream()
        .filter(named -> named.path("name").equals(port))
        .map(named -> named.path("containerPort"))
        .findFirst()
        .orElse(port)
        .asInt();
  }

  public static boolean isReady(JsonNode pod) {
    return !pod.path("metadata").has("deletionTimestamp")
        && pod.at("/status/containerStatuses/0/ready").asBoolean();
  }

  private void report(JsonNode pod, String phase, String state) {
    boolean isReady = phase.equals("Running") && passesProbe(pod);
    kube.patch(
        path(pod) + "/status",
        "status: {phase: %s, podIP: %s, conditions: [{type: Ready, status: '%s', lastTransitionTime: '%s'}], containerStatuses: [{name: %s, image: spark, imageID: '', ready: %s, restartCount: 0, state: {%s}}]}"
            .formatted(
                phase,
                addresses.get(uid(pod)),
                isReady ? "True" : "False",
                Instant.now(),
                pod.at("/spec/containers/0/name").asText(),
                isReady,
                state));
  }

  private static String uid(JsonNode pod) {
    return pod.at("/metadata/uid").asText();
  }

  static String path(JsonNode pod) {
    return Kube.path(
        pod.at("/metadata/namespace").asText(), "pods/" + pod.at("/metadata/name").asText());
  }

  @Override
  public void close() {
    closed = true;
    await("the kubelet to stop", () -> !loop.isAlive());
    containers.values().forEach(Container::kill);
  }
}
