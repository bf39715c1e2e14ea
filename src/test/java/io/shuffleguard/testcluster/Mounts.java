package io.shuffleguard.testcluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.document.Nodes;
import io.shuffleguard.document.Quantities;
import io.shuffleguard.testing.Http;
import io.shuffleguard.testing.Trees;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** The folders behind one pod's volumes. */
final class Mounts {
  private final Kube kube;
  private final Path caFile;
  private final Path root;
  private final JsonNode pod;
  private final String namespace;

  Mounts(Kube kube, Path caFile, Path root, JsonNode pod) {
    this.kube = kube;
    this.caFile = caFile;
    this.root = root;
    this.pod = pod;
    namespace = pod.at("/metadata/namespace").asText();
  }

  static Path signals(Path root, String namespace) {
    return created(root.resolve(namespace + "/signals"));
  }

  static Path volume(Path root, JsonNode claim) {
    return created(root.resolve("claims/" + claim.at("/metadata/uid").asText()));
  }

  Path signals() {
    return signals(root, namespace);
  }

  /** A file or a folder that no other pod has. */
  Path own(String name) {
    return root.resolve(pod.at("/metadata/uid").asText()).resolve(name);
  }

  /** Empty while the ConfigMap, the Secret or the claim does not exist. */
  Optional<Path> source(String volumeName) {
    JsonNode volume = volume(volumeName);
    if (volume.has("persistentVolumeClaim")) {
      String name = volume.at("/persistentVolumeClaim/claimName").asText();
      Http.Reply claim =
          kube.patch(
              Kube.path(namespace, "persistentvolumeclaims/" + name + "/status"),
              "status: {phase: Bound}");
      return claim.status() == 200 ? Optional.of(volume(root, claim.json())) : Optional.empty();
    }
    Path source = created(own(volumeName));
    if (volume.has("configMap")) {
      return project(volume.path("configMap"), source) ? Optional.of(source) : Optional.empty();
    }
    if (volume.has("secret")) {
      Http.Reply secret =
          kube.get(Kube.path(namespace, "secrets/" + volume.at("/secret/secretName").asText()));
      Nodes.textMap(secret.json().path("data"))
          .forEach((key, text) -> write(source.resolve(key), Base64.getDecoder().decode(text)));
      return secret.status() == 200 ? Optional.of(source) : Optional.empty();
    }
    if (volume.has("projected")) {
      Trees.write(
          source.resolve("token"),
          kube.token(namespace, pod.at("/spec/serviceAccountName").asText()));
      Trees.write(source.resolve("ca.crt"), Trees.text(caFile));
      Trees.write(source.resolve("namespace"), namespace);
    }
    return Optional.of(source);
  }

  /** What the mount's claim asks for; empty for any other volume. */
  Optional<Long> claimBytes(JsonNode mount) {
    return Optional.ofNullable(
            volume(mount.path("name").asText()).at("/persistentVolumeClaim/claimName").textValue())
        .map(name -> kube.get(Kube.path(namespace, "persistentvolumeclaims/" + name)).json())
        .flatMap(claim -> Quantities.units(claim.at("/spec/resources/requests/storage").asText()));
  }

  JsonNode volume(String name) {
    return pod.at("/spec/volumes")
        .valueStream()
        .filter(candidate -> candidate.path("name").asText().equals(name))
        .findFirst()
        .orElseThrow();
  }

  private static void write(Path file, byte[] content) {
    try {
      Files.write(file, content);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  Http.Reply configMap(JsonNode reference) {
    return kube.get(Kube.path(namespace, "configmaps/" + reference.path("name").asText()));
  }

  /** Whether the pod can start: the ConfigMap and the keys that it names exist, or are optional. */
  private boolean project(JsonNode reference, Path folder) {
    boolean isOptional = reference.path("optional").asBoolean();
    Http.Reply map = configMap(reference);
    if (map.status() != 200) {
      return isOptional;
    }
    Map<String, byte[]> content = new HashMap<>();
    Nodes.textMap(map.json().path("data"))
        .forEach((key, text) -> content.put(key, text.getBytes(UTF_8)));
    Nodes.textMap(map.json().path("binaryData"))
        .forEach((key, text) -> content.put(key, Base64.getDecoder().decode(text)));
    Map<String, String> files = new HashMap<>();
    reference
        .path("items")
        .forEach(item -> files.put(item.path("key").asText(), item.path("path").asText()));
    if (files.isEmpty()) {
      content.keySet().forEach(key -> files.put(key, key));
    }
    files.forEach(
        (key, path) -> {
          if (content.containsKey(key)) {
            write(folder.resolve(path), content.get(key));
          }
        });
    return isOptional || content.keySet().containsAll(files.keySet());
  }

  private static Path created(Path folder) {
    try {
      return Files.createDirectories(folder);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
