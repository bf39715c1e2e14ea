package io.shuffleguard.audit.files;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.document.BadInput;
import io.shuffleguard.document.Documents;
import io.shuffleguard.document.Nodes;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What the kustomizations among the inputs, or beside a named file, say about other files. Nothing
 * is built.
 */
final class Kustomizations {
  private static final List<String> NAMES =
      List.of("kustomization.yaml", "kustomization.yml", "Kustomization");

  /** By the file or folder that they list as a resource. */
  private final Map<Path, Set<Path>> users = new HashMap<>();

  private final Map<Path, String> namespaces = new HashMap<>();
  private final Set<Path> patches = new HashSet<>();
  private final Set<Path> patchingJobs = new HashSet<>();

  Kustomizations(Collection<Input> inputs) {
    inputs.stream()
        .flatMap(
            input ->
                input.isNamed()
                    ? NAMES.stream().map(input.tree()::resolve)
                    : Stream.of(input.file()).filter(Kustomizations::isOne))
        .map(Input::absolute)
        .distinct()
        .filter(Files::isRegularFile)
        .forEach(this::read);
  }

  static boolean isOne(Path file) {
    return NAMES.contains(String.valueOf(file.getFileName()));
  }

  boolean isPatch(Path file) {
    return patches.contains(Input.absolute(file));
  }

  /** Whether this kustomization itself holds a patch for a job. */
  boolean patchesJob(Path file) {
    return patchingJobs.contains(Input.absolute(file));
  }

  /** The outermost one, as far as the way out is single. Empty if there is none. */
  String namespaceOf(Path file) {
    String namespace = "";
    Set<Path> passed = new HashSet<>();
    for (Path at = Input.absolute(file);
        passed.add(at) && users.getOrDefault(at, Set.of()).size() == 1; ) {
      at = users.getOrDefault(at, Set.of()).iterator().next();
      namespace = namespaces.getOrDefault(at, namespace);
    }
    return namespace;
  }

  private void read(Path file) {
    Path folder = Input.folderOf(file);
    try {
      Documents.read(
          file,
          document -> {
            JsonNode root = document.node();
            Optional.ofNullable(Nodes.text(root.path("namespace")))
                .ifPresent(namespace -> namespaces.put(folder, namespace));
            items(root, "resources", "bases", "components")
                .forEach(
                    item ->
                        users
                            .computeIfAbsent(
                                folder.resolve(item.asText()).normalize(),
                                absent -> new HashSet<>())
                            .add(folder));
            items(root, "patches", "patchesStrategicMerge", "patchesJson6902")
                .forEach(
                    patch -> {
                      patches.add(
                          folder
                              .resolve(Nodes.text(patch, patch.path("path").asText()))
                              .normalize());
                      if (patch.toString().matches("(?s).*Spark(Application|Connect).*")) {
                        patchingJobs.add(file);
                      }
                    });
          });
    } catch (BadInput | InvalidPathException e) {
      // It is read again as an input, and any fault that is about Spark is reported then.
    }
  }

  private static Stream<JsonNode> items(JsonNode root, String... lists) {
    return Stream.of(lists).map(root::path).flatMap(JsonNode::valueStream);
  }
}
