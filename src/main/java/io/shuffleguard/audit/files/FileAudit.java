package io.shuffleguard.audit.files;

import static java.util.Objects.requireNonNull;

import io.shuffleguard.audit.Audit;
import io.shuffleguard.audit.Auditor;
import io.shuffleguard.audit.Budget;
import io.shuffleguard.audit.Progress;
import io.shuffleguard.cluster.FactKind;
import io.shuffleguard.cluster.FactStore;
import io.shuffleguard.document.BadInput;
import io.shuffleguard.document.Decoding;
import io.shuffleguard.document.Field;
import io.shuffleguard.document.Folders;
import io.shuffleguard.policy.Policies;
import io.shuffleguard.read.file.Found;
import io.shuffleguard.read.file.JobFile;
import io.shuffleguard.spark.PodTemplate;
import io.shuffleguard.spark.Role;
import io.shuffleguard.spark.Setting;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkVersion;
import io.shuffleguard.spark.Versions;
import io.shuffleguard.spark.Workload;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Audits files: reads them all first, since any may hold a fact that another needs. */
public final class FileAudit {
  private static final long STREAM_SIZE = 1 << 20;

  private final Audit audit = new Audit();
  private final List<Found> found = new ArrayList<>();
  private final FactStore facts;
  private final Policies policies;
  private final Optional<SparkVersion> assumedVersion;
  private final Progress progress;
  private int factCount;

  public FileAudit(
      FactStore facts,
      Policies policies,
      Optional<SparkVersion> assumedVersion,
      Progress progress) {
    this.facts = facts;
    this.policies = policies;
    this.assumedVersion = assumedVersion;
    this.progress = progress;
  }

  public Audit run(List<Path> paths, InputStream stdin) {
    facts.guessClasses();
    Set<Path> seen = new HashSet<>();
    for (Path path : paths) {
      for (Path file : Folders.files(path, audit.errors::add)) {
        if (seen.add(file.toAbsolutePath().normalize())) {
          read(file, file.equals(path), stdin);
        }
      }
    }
    judgeAll();
    if (facts.isComplete(FactKind.CLAIM)) {
      audit.budget = Budget.of(facts, policies.fallback());
    } else {
      audit.notChecked.add(
          "the cluster's own volumes and quotas: give --cluster-state, or use --cluster");
    }
    return audit;
  }

  private void read(Path file, boolean isNamed, InputStream stdin) {
    String name = file.toString();
    int before = found.size();
    int factsBefore = factCount;
    boolean isStdin = name.equals("-");
    try (InputStream bytes = isStdin ? stdin : Files.newInputStream(file)) {
      long size = !isStdin && Files.isRegularFile(file) ? Files.size(file) : STREAM_SIZE;
      if (JobFile.read(name, bytes, size, isNamed, new JobFile.Sink(found::add, this::addFact))
          == JobFile.Outcome.UNRENDERED) {
        found.subList(before, found.size()).clear();
        audit.skips.add(new Audit.Skip(name, "a Helm template; render it first"));
        audit.skippedFiles++;
      } else if (found.size() == before && factCount == factsBefore) {
        if (isNamed) {
          audit.skips.add(new Audit.Skip(name, "holds no Spark job for Kubernetes"));
        }
        audit.skippedFiles++;
      }
    } catch (BadInput e) {
      audit.errors.add(e);
    } catch (IOException e) {
      audit.errors.add(BadInput.unreadable(name, e));
    }
  }

  private void addFact(Field object) {
    progress.step("reading " + object.file());
    if (FactKind.of(object.node()).isEmpty() || !object.node().path("metadata").has("name")) {
      return;
    }
    factCount++;
    try {
      facts.addState(object);
    } catch (BadInput e) {
      // With a placeholder in it, the object is not wrong; it is just not at hand yet.
      if (!Setting.isPlaceholder(object.node().toString())) {
        audit.errors.add(e);
      }
    }
  }

  private void judgeAll() {
    Map<Path, PodTemplate> templates = new HashMap<>();
    found.stream()
        .filter(each -> each.template() != null)
        .forEach(
            each ->
                templates.put(Path.of(each.file()).normalize(), requireNonNull(each.template())));
    Auditor auditor = new Auditor(facts, policies, audit);
    for (Found each : found) {
      progress.step("judging " + each.file());
      try {
        each.workload()
            .apply(facts)
            .map(
                workload ->
                    workload instanceof SparkJob job
                        ? completed(job, Path.of(each.file()), templates)
                        : workload)
            .ifPresent(
                workload ->
                    auditor.add(
                        each.file(),
                        each.line(),
                        each.kind(),
                        legible(workload, each),
                        auditor.verdict(workload)));
      } catch (BadInput e) {
        audit.errors.add(e);
      }
    }
  }

  /**
   * Adds the assumed version, and the pod templates that lie beside the job under the names that it
   * gives.
   */
  private SparkJob completed(SparkJob job, Path file, Map<Path, PodTemplate> templates) {
    Versions versions =
        job.versions().all().isEmpty()
            ? new Versions(assumedVersion.stream().toList(), job.versions().isFork())
            : job.versions();
    SparkJob.Templates linked =
        new SparkJob.Templates(
            beside(file, job, Role.DRIVER, templates).orElse(job.templates().driver()),
            beside(file, job, Role.EXECUTOR, templates).orElse(job.templates().executor()));
    return SparkJob.of(job.id(), job.conf(), versions, linked, job.source());
  }

  /**
   * Bytes of a code page may stand in comments, but a job must not be reported under a garbled
   * name.
   */
  private static Workload legible(Workload workload, Found at) {
    if (Decoding.isGarbled(workload.id().toString())) {
      throw new BadInput(at.file(), at.line(), "the job's name " + Decoding.NOT_UTF_8);
    }
    return workload;
  }

  private static Optional<PodTemplate> beside(
      Path file, SparkJob job, Role role, Map<Path, PodTemplate> templates) {
    String named = job.conf().label(role.templateKey(), "");
    return Stream.of(named, named.substring(named.lastIndexOf('/') + 1))
        .filter(name -> name.matches("[\\w./-]+"))
        .map(name -> templates.get(file.resolveSibling(name).normalize()))
        .filter(template -> template != null && template.pod().role() == role)
        .findFirst();
  }
}
