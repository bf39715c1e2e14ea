package io.shuffleguard.audit.files;

import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.audit.FailOn;
import io.shuffleguard.audit.render.Helm;
import io.shuffleguard.audit.render.Kustomize;
import io.shuffleguard.document.BadInput;
import io.shuffleguard.document.Documents;
import io.shuffleguard.document.Excerpt;
import io.shuffleguard.document.Field;
import io.shuffleguard.document.Text;
import io.shuffleguard.read.launch.LookalikeCharacters;
import io.shuffleguard.spark.Setting;
import io.shuffleguard.spark.SparkVersion;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A repository's {@code .shuffleguard.yaml}.
 *
 * @param folder where it lies, and where its paths and patterns start
 * @param namespace of the jobs and objects that state none; or empty
 * @param storageClasses the provisioner of each class, by its name
 */
public record ProjectFile(
    Path folder,
    List<Path> policies,
    List<Path> clusterState,
    List<String> excludes,
    Optional<SparkVersion> sparkVersion,
    boolean assumeKubernetes,
    Set<FailOn> failOn,
    boolean failOnEmpty,
    List<Helm.Release> releases,
    List<Path> overlays,
    String namespace,
    StandIns files,
    Map<String, String> storageClasses) {
  static final List<String> NAMES = List.of(".shuffleguard.yaml", ".shuffleguard.yml");
  private static final List<String> KEYS =
      List.of(
          "policy",
          "clusterState",
          "exclude",
          "sparkVersion",
          "assumeKubernetes",
          "failOn",
          "failOnEmpty",
          "charts",
          "overlays",
          "namespace",
          "files",
          "storageClasses");
  public static final ProjectFile NONE = of(Path.of(""), Field.of("", MissingNode.getInstance()));

  /** Puts an object that names no namespace, or a placeholder, into the project's. */
  void fillInNamespace(Field object) {
    String own = object.node().at("/metadata/namespace").asText("");
    if (!namespace.isEmpty()
        && (own.isEmpty() || Setting.isPlaceholder(own))
        && object.node().path("metadata") instanceof ObjectNode metadata) {
      metadata.put("namespace", namespace);
    }
  }

  /** The nearest one in or above the audited paths, as far up as the top of their repository. */
  public static ProjectFile find(List<Path> paths) {
    List<Path> files =
        paths.stream().flatMap(path -> nearest(Input.absolute(path)).stream()).distinct().toList();
    if (files.size() > 1) {
      throw new BadInput(
          files.get(0).toString(),
          0,
          "another path belongs to " + files.get(1) + "; audit one project at a time");
    }
    return files.isEmpty() ? NONE : read(files.get(0));
  }

  private static Optional<Path> nearest(Path path) {
    Path parent = Files.exists(path.resolve(".git")) ? null : path.getParent();
    return NAMES.stream()
        .map(path::resolve)
        .filter(Files::exists)
        .findFirst()
        .or(() -> parent == null ? Optional.empty() : nearest(parent));
  }

  private static ProjectFile read(Path absolute) {
    Path here = Input.absolute(Path.of(""));
    Path file = absolute.startsWith(here) ? here.relativize(absolute) : absolute;
    LookalikeCharacters.checkLayout(new Text(file.toString(), 1, Input.textOrNothing(file)));
    List<Field> documents = new ArrayList<>();
    Documents.read(file, documents::add);
    if (documents.size() > 1) {
      throw documents.get(1).error("the file must be one mapping");
    }
    return documents.isEmpty() ? NONE : of(file.resolveSibling(""), documents.get(0));
  }

  private static ProjectFile of(Path folder, Field root) {
    root.withOnly(KEYS).withoutRepeats();
    Field version = root.get("sparkVersion");
    Map<String, String> classes = new HashMap<>();
    root.get("storageClasses")
        .withoutRepeats()
        .entries()
        .forEach((name, provisioner) -> classes.put(name, provisioner(provisioner)));
    return new ProjectFile(
        folder,
        paths(folder, root.get("policy")),
        paths(folder, root.get("clusterState")),
        root.get("exclude").texts(),
        Optional.of(version).filter(Field::isSet).map(ProjectFile::version),
        root.get("assumeKubernetes").flag(false),
        oneOrMany(root.get("failOn"))
            .map(level -> level.oneOf(List.of(FailOn.values()), FailOn.DENY))
            .collect(Collectors.toSet()),
        root.get("failOnEmpty").flag(false),
        root.get("charts").items().stream().map(chart -> release(folder, chart)).toList(),
        oneOrMany(root.get("overlays")).map(overlay -> overlay(folder, overlay)).toList(),
        namespace(root.get("namespace")),
        StandIns.of(folder, root.get("files")),
        classes);
  }

  private static Helm.Release release(Path folder, Field chart) {
    chart.withOnly(List.of("path", "values", "namespace")).withoutRepeats();
    Path path = path(folder, chart.get("path"));
    if (!Files.exists(path.resolve(Helm.CHART_FILE))) {
      throw chart.get("path").error("must be a folder with a " + Helm.CHART_FILE);
    }
    return new Helm.Release(
        path, paths(folder, chart.get("values")), namespace(chart.get("namespace")));
  }

  private static Path overlay(Path folder, Field field) {
    Path path = path(folder, field);
    if (Kustomize.FILES.stream().map(path::resolve).noneMatch(Files::exists)) {
      throw field.error("must be a folder with a kustomization");
    }
    return Input.absolute(path);
  }

  private static String namespace(Field field) {
    if (!field.text("").matches("[a-z0-9-]{0,63}")) {
      throw field.error("must be a namespace's name, such as analytics");
    }
    return field.text("");
  }

  private static String provisioner(Field field) {
    if (!field.text().matches("[\\w-]++([./][\\w-]++)++")) {
      throw field.error("must be a provisioner, such as ebs.csi.aws.com");
    }
    return field.text();
  }

  private static SparkVersion version(Field field) {
    return SparkVersion.parse(field.text())
        .orElseThrow(() -> field.error("must be a version such as 3.5.3, or an EMR release"));
  }

  private static List<Path> paths(Path folder, Field field) {
    return oneOrMany(field).map(item -> path(folder, item)).toList();
  }

  static Path path(Path folder, Field field) {
    try {
      Path path = folder.resolve(field.text()).normalize();
      if (Files.exists(path)) {
        return path;
      }
    } catch (InvalidPathException e) {
      throw field.error("is no valid path");
    }
    throw field.error("there is no file or folder " + Excerpt.ofWord(field.text()));
  }

  private static Stream<Field> oneOrMany(Field field) {
    return field.node().isTextual() ? Stream.of(field) : field.items().stream();
  }
}
