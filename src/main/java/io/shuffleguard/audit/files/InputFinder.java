package io.shuffleguard.audit.files;

import io.shuffleguard.audit.Omissions;
import io.shuffleguard.document.BadInput;
import io.shuffleguard.document.Decoding;
import io.shuffleguard.document.Printable;
import io.shuffleguard.read.file.JobFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Finds the files to audit, in a stable order. */
final class InputFinder {
  /** The hidden folders in which CI and deployment tools keep their definitions. */
  private static final Set<String> CI_FOLDERS =
      Set.of(
          ".github",
          ".gitlab",
          ".gitlab-ci",
          ".gitea",
          ".forgejo",
          ".circleci",
          ".buildkite",
          ".azure-pipelines",
          ".azuredevops",
          ".pipelines",
          ".jenkins",
          ".teamcity",
          ".tekton",
          ".argo",
          ".drone",
          ".woodpecker",
          ".semaphore",
          ".harness",
          ".cloudbuild",
          ".travis",
          ".ci",
          ".cicd",
          ".deploy",
          ".scripts",
          ".helm",
          ".k8s");

  /** A folder that the user named. */
  private record Root(Path path, IgnoreRules excluding, TrackedFiles tracked) {}

  private final Set<String> hidden = new TreeSet<>();
  private final Omissions omitted;
  private final AuditOptions options;
  private final Map<Path, Input> inputs = new LinkedHashMap<>();
  private int excluded;

  private InputFinder(Omissions omitted, AuditOptions options) {
    this.omitted = omitted;
    this.options = options;
  }

  /** By absolute path. Neither --exclude nor .gitignore applies to a path that is itself named. */
  static Map<Path, Input> of(AuditOptions options, Omissions omitted) {
    InputFinder walk = new InputFinder(omitted, options);
    for (Path path : options.paths()) {
      if (Files.isDirectory(path)) {
        Path top = Input.absolute(path);
        walk.folder(
            new Root(path, walk.excluding(top), new TrackedFiles(top)),
            path,
            walk.inherited(top).orElse(IgnoreRules.NONE));
      } else {
        walk.inputs.put(Input.absolute(path), new Input(path, path));
      }
    }

    if (walk.excluded > 0) {
      omitted.notChecked(
          "files and folders that are ignored or excluded: %,d".formatted(walk.excluded));
    }
    if (!walk.hidden.isEmpty()) {
      String names = Printable.clip(String.join(", ", walk.hidden), 200);
      omitted.notChecked("hidden folders, unless you name them: " + names);
    }
    return walk.inputs;
  }

  /** A flag's pattern with a slash may start at the audited folder or at the current one. */
  private IgnoreRules excluding(Path top) {
    ProjectFile project = options.project();
    boolean hasFlag = !options.excludes().isEmpty();
    List<String> patterns =
        (hasFlag ? options.excludes() : project.excludes())
            .stream().map(pattern -> pattern.replaceFirst("^\\./", "/")).toList();
    return hasFlag
        ? IgnoreRules.NONE.and(Input.absolute(Path.of("")), patterns).and(top, patterns)
        : IgnoreRules.NONE.and(Input.absolute(project.folder()), patterns);
  }

  /** The rules of the folders above, as far as the top of the repository. Empty outside one. */
  private Optional<IgnoreRules> inherited(Path folder) {
    Path parent = folder.getParent();
    if (Files.exists(folder.resolve(".git"))) {
      return Optional.of(IgnoreRules.NONE);
    }
    return parent == null ? Optional.empty() : inherited(parent).map(it -> withOwn(parent, it));
  }

  private IgnoreRules withOwn(Path folder, IgnoreRules rules) {
    Path file = folder.resolve(".gitignore");
    try {
      return Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)
          ? rules.and(folder, Decoding.text(Files.readAllBytes(file)).lines().toList())
          : rules;
    } catch (IOException e) {
      omitted.errors().add(BadInput.unreadable(file.toString(), e));
      return rules;
    }
  }

  /**
   * Other hidden folders hold version control, caches, and the second copy of every file in a
   * mounted ConfigMap.
   */
  private void folder(Root root, Path folder, IgnoreRules above) {
    Path absolute = Input.absolute(folder);
    IgnoreRules ignored = withOwn(absolute, above);
    try (Stream<Path> entries = Files.list(folder)) {
      for (Path entry : entries.sorted().toList()) {
        String name = entry.getFileName().toString();
        Path path = absolute.resolve(name);
        BasicFileAttributes is =
            Files.readAttributes(entry, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
        boolean isFile = is.isRegularFile() || (is.isSymbolicLink() && Files.isRegularFile(entry));
        if (!isFile && name.startsWith(".") && !CI_FOLDERS.contains(name)) {
          if (!name.matches("\\.(git|hg|svn|\\..*)")) {
            hidden.add(name);
          }
          continue;
        }
        boolean isIgnored = ignored.ignores(path, is.isDirectory());
        if (root.excluding().ignores(path, is.isDirectory())
            || (isIgnored && !root.tracked().include(path))) {
          excluded++;
        } else if (is.isDirectory()) {
          folder(root, entry, isIgnored ? IgnoreRules.NONE.and(path, List.of("*")) : ignored);
        } else if (isFile && JobFile.mayHoldJob(name) && !ProjectFile.NAMES.contains(name)) {
          inputs.putIfAbsent(path, new Input(root.path(), entry));
        } else if (is.isSymbolicLink() && !isFile) {
          String reason =
              Files.isDirectory(entry)
                  ? "a link to a folder; name it to have it read"
                  : "a link that leads nowhere, or in a loop";
          omitted.skip(entry.toString(), reason);
        } else {
          omitted.skippedFiles().add(entry.toString());
        }
      }
    } catch (IOException e) {
      omitted.errors().add(BadInput.unreadable(folder.toString(), e));
    }
  }
}
