package io.shuffleguard.audit.files;

import io.shuffleguard.audit.Omissions;
import io.shuffleguard.audit.Result;
import io.shuffleguard.audit.render.Helm;
import io.shuffleguard.document.BadInput;
import io.shuffleguard.read.file.Reading;
import io.shuffleguard.read.file.Unread;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;

/**
 * Lists what could not be read, each thing once. A whole chart is one thing.
 *
 * @param isReported says whether the report covers the file that an input names by that path
 */
record UnreadInputs(
    Omissions omitted, Comments comments, BiPredicate<Input, String> isReported, Set<String> said) {
  void add(Input input, Reading reading) {
    for (BadInput error : reading.errors) {
      BadInput shown =
          input.rendered() == null
              ? error
              : new BadInput(
                  error.file(), 0, "in the output of " + input.command() + ": " + error.detail());
      if (said.add(shown.getMessage())) {
        omitted.errors().add(shown);
      }
    }
    for (Unread unread : reading.unread) {
      boolean isCovered =
          !unread.submits().isEmpty()
              && unread.submits().stream().allMatch(path -> isReported.test(input, path));
      if (!isCovered && !Comments.ignore(comments.on(input, unread.line()), Result.NOT_READ)) {
        skip(input, unread).ifPresent(omitted.skips()::add);
      }
    }
  }

  private Optional<Omissions.Skip> skip(Input input, Unread unread) {
    if (unread.isHelmTemplate() && !input.isNamed()) {
      for (Path folder = input.file().getParent(); folder != null; folder = folder.getParent()) {
        Path chart = folder.resolve(Helm.CHART_FILE);
        if (Files.exists(chart)) {
          String reason = "a Helm chart that may make a Spark job; audit this folder with --render";
          return Optional.of(new Omissions.Skip(folder.toString(), 0, reason, true))
              .filter(skip -> !Comments.ignore(comments.in(chart), Result.NOT_READ));
        }
      }
    }
    return Optional.of(
        new Omissions.Skip(
            unread.file(), input.lineOf(unread.line()), unread.cause().advice, true));
  }
}
