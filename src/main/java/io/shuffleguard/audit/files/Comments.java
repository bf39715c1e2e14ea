package io.shuffleguard.audit.files;

import io.shuffleguard.audit.Result;
import io.shuffleguard.audit.render.Rendered;
import io.shuffleguard.document.BadInput;
import io.shuffleguard.document.Place;
import io.shuffleguard.judge.Finding;
import io.shuffleguard.read.file.Directive;
import io.shuffleguard.read.file.Found;
import io.shuffleguard.read.file.Reading;
import io.shuffleguard.rules.Rules;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.Workload;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Finds the comments that apply to a job, or to something that was not read. */
final class Comments {
  private final Map<Path, List<Directive>> byFile = new LinkedHashMap<>();

  private final Map<Input, CommentScopes> scopes = new HashMap<>();

  void add(Input input, Reading reading) {
    for (Directive directive : reading.directives) {
      byFile
          .computeIfAbsent(Input.absolute(input.file()), absent -> new ArrayList<>())
          .add(directive);
      directive.rules().stream()
          .filter(id -> !id.equals(Result.NOT_READ) && Rules.named(id).isEmpty())
          .map(
              id ->
                  new BadInput(
                      directive.file(),
                      directive.line(),
                      "a comment names the rule " + id + ", which does not exist"))
          .forEach(reading.errors::add);
    }
  }

  void addStarts(Input input, Reading reading) {
    scopes.put(input, new CommentScopes(reading));
  }

  Stream<Directive> all() {
    return byFile.values().stream().flatMap(List::stream);
  }

  Stream<Directive> in(Path file) {
    return byFile.getOrDefault(Input.absolute(file), List.of()).stream();
  }

  /** Those for the job, or the unread part, that starts on this line. */
  Stream<Directive> on(Input input, int start) {
    Rendered rendered = input.rendered();
    if (rendered != null) {
      return Stream.concat(in(input.file()), in(rendered.source()));
    }
    CommentScopes scope = scopes.get(input);
    return in(input.file()).filter(comment -> scope == null || scope.covers(comment, start));
  }

  static boolean ignore(Stream<Directive> comments, String rule) {
    return comments.anyMatch(comment -> !comment.expects() && comment.rules().contains(rule));
  }

  /** With those of the conf files that it names. */
  List<Directive> on(Input input, Found found, Workload workload) {
    Stream<Place> places =
        workload instanceof SparkJob job ? job.source().places().values().stream() : Stream.of();
    Stream<Path> included =
        places.map(Place::file).distinct().filter(file -> !file.equals(found.file())).map(Path::of);
    return Stream.concat(on(input, found.line()), included.flatMap(this::in)).distinct().toList();
  }

  /**
   * Naming one of the rules that say the same thing is enough. The webhook reads no comment, so a
   * refusal stays.
   */
  static void dropIgnored(List<Finding> findings, List<Directive> comments) {
    Predicate<Finding> isNamed = finding -> ignore(comments.stream(), finding.rule());
    List<String> ignored = findings.stream().filter(isNamed).map(Finding::advice).toList();
    findings.removeIf(finding -> !finding.refuses() && ignored.contains(finding.advice()));
    findings.replaceAll(
        finding ->
            isNamed.test(finding)
                ? finding.fixedBy(finding.remedy().then("; a comment cannot silence a refusal"))
                : finding);
  }
}
