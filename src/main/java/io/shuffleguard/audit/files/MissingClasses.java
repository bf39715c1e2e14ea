package io.shuffleguard.audit.files;

import io.shuffleguard.document.Excerpt;
import io.shuffleguard.judge.Finding;
import io.shuffleguard.judge.Verdict;
import io.shuffleguard.storage.StorageKind;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** Tells the user how to declare a StorageClass that no manifest among the inputs defines. */
final class MissingClasses {
  private static final Pattern DECLARES_CLASS =
      Pattern.compile("kubernetes_storage_class|\\bStorageClass\\b");

  private final Collection<Input> inputs;
  private final FileClusterState state;
  private final Map<String, String> fixes = new HashMap<>();

  MissingClasses(Collection<Input> inputs, FileClusterState state) {
    this.inputs = inputs;
    this.state = state;
  }

  Verdict advise(Verdict verdict) {
    List<Finding> findings = verdict.findings().stream().map(this::advise).toList();
    return new Verdict(verdict.changes(), findings, verdict.startingVolumes());
  }

  private Finding advise(Finding finding) {
    List<String> subjects = finding.remedy().subjects();
    boolean isAboutClass = subjects.size() == 1 && state.lacksClass(subjects.get(0));
    return finding.severity() == Finding.Severity.UNKNOWN && isAboutClass
        ? finding.fixedBy(finding.remedy().saying(fixFor(subjects.get(0))))
        : finding;
  }

  private String fixFor(String name) {
    return fixes.computeIfAbsent(
        name,
        absent ->
            "add \"storageClasses: {%s: %s}\" to .shuffleguard.yaml, with the class's own provisioner%s"
                .formatted(
                    Excerpt.ofWord(name),
                    state.guessesEbs(name) ? StorageKind.EBS : "PROVISIONER",
                    terraformFile(name).map("; %s mentions the class"::formatted).orElse("")));
  }

  /** One that declares some class is likelier than one that only uses this one. */
  private Optional<Path> terraformFile(String name) {
    Pattern mention = Pattern.compile("(\"|name: *)" + Pattern.quote(name) + "(?![\\w.-])");
    return inputs.stream()
        .map(Input::file)
        .filter(file -> file.toString().endsWith(".tf"))
        .map(file -> Map.entry(file, Input.textOrNothing(file)))
        .filter(file -> mention.matcher(file.getValue()).find())
        .max(Comparator.comparing(file -> DECLARES_CLASS.matcher(file.getValue()).find()))
        .map(Map.Entry::getKey);
  }
}
