package io.shuffleguard.audit.fix;

import io.shuffleguard.audit.files.FileAudit;
import io.shuffleguard.audit.files.Input;
import io.shuffleguard.audit.files.Judged;
import io.shuffleguard.judge.Finding;
import io.shuffleguard.rules.Fix;
import io.shuffleguard.rules.allocation.VolumeBudget;
import io.shuffleguard.rules.conf.MisspeltKey;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkKey;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Drafts the edits for the jobs of one input. Its methods throw an {@link IOException} with the
 * reason why a fix is left to a person.
 */
record Drafter(FileAudit audit, Input input, List<Judged> jobs, Map<Path, SavedFile> files) {
  static final String TAKES_A_CHOICE = "it takes a choice, or a change outside the conf";
  static final String NOT_PLAIN = "the setting is not written out in one plain place";

  /**
   * The edits of one job, which have not been checked yet.
   *
   * @param job its index among the input's jobs
   * @param wanted the conf that the edits should give it
   */
  record Draft(
      int job, Map<SavedFile, List<Splice>> splices, Map<String, String> wanted, Fix lastFix) {}

  Drafter(FileAudit audit, Input input, List<Judged> jobs) {
    this(audit, input, jobs, new HashMap<>());
  }

  /** The finding's fix, together with the removal of each misspelling of a key that it adds. */
  private Fix wholeFix(Finding finding, SparkJob job) throws IOException {
    requireEditable(finding, job);
    Fix fix = finding.remedy();
    SparkJob fixed = fix.applyTo(job);
    for (String key : fixed.conf().keys()) {
      Optional<String> added =
          MisspeltKey.meant(key).filter(right -> fixed.conf().has(right) && !job.conf().has(right));
      if (added.isPresent()) {
        if (!fixed.conf().written(key, "").equals(fixed.conf().written(added.get(), ""))) {
          throw new IOException("a misspelling of %s has another value".formatted(added.get()));
        }
        fix = fix.and(Fix.remove(key).changingNothing());
      }
    }
    for (String gone : Fix.between(job, fix.applyTo(job)).remove()) {
      if (job.conf().under("").values().stream()
          .anyMatch(value -> value.contains("${" + gone + "}"))) {
        throw new IOException("another setting refers to " + gone);
      }
    }
    return fix;
  }

  private void requireEditable(Finding finding, SparkJob job) throws IOException {
    // The budget is today's, and no reason to change a job for good.
    if (finding.rule().equals(VolumeBudget.ID)) {
      throw new IOException(TAKES_A_CHOICE);
    }
    if (audit.judge().auditor().excuses(job, finding.rule())) {
      throw new IOException("the policy has an exception for it");
    }
    if (!job.source().unread().isEmpty()) {
      throw new IOException("a part of the job's conf was not read");
    }
    if (finding.remedy().set().containsKey(SparkKey.SHUFFLE_SERVICE)
        && !job.conf().written(SparkKey.MASTER, "k8s:").startsWith("k8s:")) {
      throw new IOException("the master is a variable, and the shuffle service is right on YARN");
    }
  }

  /** The edits that give the job at this index the conf that it has so far, and one more fix. */
  Draft draft(int index, SparkJob soFar, Finding finding) throws IOException {
    if (input.rendered() != null) {
      throw new IOException("the job is rendered, so its setting may come from another file");
    }
    if (jobs.get(index).result().isExpected()) {
      throw new IOException("a comment expects this verdict");
    }
    SparkJob job = (SparkJob) jobs.get(index).workload();
    Fix fix = wholeFix(finding, soFar);
    SparkJob fixed = fix.applyTo(soFar);
    Map<SavedFile, List<Splice>> splices =
        new ConfEdit(job, Fix.between(job, fixed), this).splices();
    if (splices.isEmpty()) {
      throw notPlain();
    }
    return new Draft(index, splices, fixed.conf().under(""), fix);
  }

  static IOException notPlain() {
    return new IOException(NOT_PLAIN);
  }

  SavedFile open(Path path) throws IOException {
    if (input.isStdin() || !audit.readings().mayEdit(path)) {
      throw new IOException(path + " is no input, serves other jobs too, or is listed under files");
    }
    SavedFile file = files.get(Input.absolute(path));
    if (file == null) {
      file = new SavedFile(path);
      files.put(Input.absolute(path), file);
    }
    return file;
  }
}
