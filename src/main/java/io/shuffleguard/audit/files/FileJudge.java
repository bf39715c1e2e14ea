package io.shuffleguard.audit.files;

import io.shuffleguard.audit.Auditor;
import io.shuffleguard.audit.Result;
import io.shuffleguard.document.BadInput;
import io.shuffleguard.document.Decoding;
import io.shuffleguard.document.Place;
import io.shuffleguard.judge.Finding;
import io.shuffleguard.judge.Verdict;
import io.shuffleguard.read.file.Directive;
import io.shuffleguard.read.file.Found;
import io.shuffleguard.rules.Fix;
import io.shuffleguard.spark.Identity;
import io.shuffleguard.spark.PodTemplate;
import io.shuffleguard.spark.Role;
import io.shuffleguard.spark.Setting;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.spark.Versions;
import io.shuffleguard.spark.Workload;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Judges what was found in files, with what lies around it. */
public record FileJudge(
    FileClusterState state,
    Auditor auditor,
    AuditOptions options,
    Kustomizations kustomizations,
    PodTemplates templates,
    Comments comments,
    MissingClasses missingClasses) {
  public Optional<Workload> workload(Found found) {
    return found.workload().apply(state.seenFrom(Path.of(found.file()), "", true));
  }

  /** Judges a workload as if it stood where that one was found. */
  public Judged judge(Input input, Found found, Workload read) {
    // Bytes of a code page may stand in comments, but a job must not be reported under a garbled
    // name.
    if (Decoding.isGarbled(read.id().toString())) {
      throw new BadInput(found.file(), found.line(), "the job's name " + Decoding.NOT_UTF_8);
    }

    boolean statesNamespace =
        !Setting.isPlaceholder(read.id().namespace())
            && (found.hasNamespace()
                || (read instanceof SparkJob job && job.conf().has(SparkKey.NAMESPACE)));
    String projects = read instanceof SparkJob ? options.project().namespace() : "";
    boolean hasNamespace = statesNamespace || !projects.isEmpty();
    String namespace = statesNamespace || projects.isEmpty() ? read.id().namespace() : projects;
    Workload workload = read instanceof SparkJob job ? completed(job, namespace, input) : read;
    Verdict verdict =
        auditor.verdict(workload, state.seenFrom(input.file(), input.command(), hasNamespace));
    verdict = missingClasses.advise(verdict);
    verdict =
        new FileEvidence(found, workload, options, kustomizations.effectOn(input)).applyTo(verdict);
    List<Finding> findings = new ArrayList<>(verdict.findings());
    if (workload instanceof SparkJob job) {
      notRead(job).ifPresent(findings::add);
    }
    List<Directive> own = comments.on(input, found, workload);
    Comments.dropIgnored(findings, own);
    Map<String, Place> places = new HashMap<>();

    if (workload instanceof SparkJob job && input.rendered() == null) {
      findings.forEach(
          finding -> placeOf(finding, job).ifPresent(place -> places.put(finding.rule(), place)));
    }
    Result result =
        new Result(
            found.file(),
            input.lineOf(found.line()),
            found.kind(),
            workload.id().namespace(),
            hasNamespace,
            workload.id().name(),
            new Verdict(verdict.changes(), findings, verdict.startingVolumes()),
            places,
            workload instanceof SparkJob job ? job.conf().fields() : Map.of(),
            input.command(),
            Expectations.areMet(own, findings));
    return new Judged(input, found, workload, own, result);
  }

  /** Adds the assumed version and namespace, and the pod templates that the job names. */
  private SparkJob completed(SparkJob job, String namespace, Input input) {
    Versions versions = job.versions().orAssuming(options.sparkVersion());
    SparkJob.Templates linked = job.templates();
    for (Role role : Role.values()) {
      Optional<PodTemplate> template = templates.of(input, job, role);
      linked = template.isPresent() ? linked.with(role, template.get()) : linked;
    }
    Identity id = new Identity(namespace, job.id().name(), job.id().appId(), job.id().appName());
    return SparkJob.of(id, job.conf(), versions, linked, job.source());
  }

  /** An executor's template can hold all of a job's storage. */
  private Optional<Finding> notRead(SparkJob job) {
    String key = Role.EXECUTOR.templateKey();
    if (!job.source().unread().isEmpty()) {
      return Optional.of(notRead(job.source().unread(), ""));
    }
    return job.source().places().containsKey(key) && job.hasUnseenTemplate(Role.EXECUTOR)
        ? Optional.of(notRead("the file of " + key, key))
        : Optional.empty();
  }

  private static Finding notRead(String what, String key) {
    Fix fix =
        Fix.advice(
            "write those settings out, name their file with \"files: {PATH: FILE}\" in"
                + " .shuffleguard.yaml, or accept this with the comment \"shuffleguard:"
                + " ignore[not-read]\"",
            key);
    String message = what + " may hold more settings, and was not read";
    return new Finding(Result.NOT_READ, Finding.Severity.UNKNOWN, message, fix);
  }

  /** The first key that the finding is about; else a key of the claim, the class or the volume. */
  private static Optional<Place> placeOf(Finding finding, SparkJob job) {
    List<String> subjects = finding.remedy().subjects();
    List<String> ofVolumes =
        job.conf().keys().stream().filter(key -> key.contains(".volumes.")).toList();
    return Stream.of(
            subjects.stream(),
            ofVolumes.stream().filter(key -> subjects.contains(job.conf().written(key, ""))),
            ofVolumes.stream()
                .filter(key -> subjects.stream().anyMatch(name -> key.contains("." + name + "."))))
        .flatMap(keys -> keys)
        .map(job.source().places()::get)
        .filter(Objects::nonNull)
        .findFirst();
  }
}
