package io.shuffleguard.audit.files;

import io.shuffleguard.judge.Finding;
import io.shuffleguard.read.file.Found;
import io.shuffleguard.rules.Fix;
import io.shuffleguard.spark.Role;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkKey;
import java.util.Collections;
import java.util.Set;

/** Calls a fix unsafe where the file does not prove that the job, as it is run, cannot start. */
record StartEvidence(Found found, SparkJob job, Assumptions assumed) {
  private static final Set<String> STARTING_SIZES =
      Set.of(SparkKey.INSTANCES, SparkKey.MIN_EXECUTORS, SparkKey.INITIAL_EXECUTORS);

  Finding weighed(Finding finding) {
    Fix fix = finding.remedy();
    return fix.effect() == Fix.Effect.LETS_JOB_START && mayWork(fix)
        ? finding.fixedBy(fix.changingJob())
        : finding;
  }

  private boolean mayWork(Fix fix) {
    boolean isConfFile = found.isConf();
    // The master may come from the environment or from spark-defaults.conf.
    boolean mayRunElsewhere =
        (isConfFile || found.isCommand())
            && !job.conf().has(SparkKey.MASTER)
            && !assumed.kubernetes();
    // A file that is layered over a conf file most often changes the numbers of executors.
    return found.isFragment()
        || mayRunElsewhere
        || (isConfFile && !Collections.disjoint(fix.set().keySet(), STARTING_SIZES))
        || (job.hasUnseenTemplate(Role.EXECUTOR)
            && fix.set().keySet().stream().anyMatch(key -> key.contains(".volumes.")));
  }
}
