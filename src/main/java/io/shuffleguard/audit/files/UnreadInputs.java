package io.shuffleguard.audit.files;

import io.shuffleguard.audit.Audit;
import io.shuffleguard.read.file.Reading;
import io.shuffleguard.read.file.Unread;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Predicate;

/** Lists what could not be read, each thing once. A whole chart is one thing. */
final class UnreadInputs {
  private final Audit audit;
  private final Set<Object> said = new HashSet<>();

  private final Predicate<String> isReported;

  /** The test says whether the report covers an input of that file name. */
  UnreadInputs(Audit audit, Predicate<String> isReported) {
    this.isReported = isReported;
    this.audit = audit;
  }

  void add(Input input, Reading reading) {
    reading.errors.stream()
        .filter(error -> said.add(error.getMessage()))
        .forEach(audit.errors::add);
    reading.unread.stream()
        .filter(
            unread -> unread.submits().isEmpty() || !unread.submits().stream().allMatch(isReported))
        .map(unread -> skip(input, unread))
        .filter(said::add)
        .forEach(audit.skips::add);
    if (reading.found.isEmpty() && reading.errors.isEmpty()) {
      audit.skippedFiles++;
    }
  }

  private static Audit.Skip skip(Input input, Unread unread) {
    if (unread.cause() == Unread.Cause.HELM && !input.isNamed()) {
      for (Path folder = input.file().getParent(); folder != null; folder = folder.getParent()) {
        if (Files.exists(folder.resolve("Chart.yaml"))) {
          return new Audit.Skip(
              folder.toString(),
              0,
              "a Helm chart; render it first, with: helm template CHART | shuffleguard audit -",
              true);
        }
      }
    }
    return new Audit.Skip(unread.file(), unread.line(), unread.cause().advice, true);
  }
}
