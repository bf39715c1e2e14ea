package io.shuffleguard.judge;

import io.shuffleguard.context.Context;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.Unknown;
import io.shuffleguard.spark.Workload;
import java.util.List;

/** Runs the injections, then the rules. It has no state, and no effect. */
public final class Judge {
  private Judge() {}

  public static Verdict verdict(Workload workload, Context context) {
    Repair repair = new Repair(context.trusted(workload), context);
    long volumes =
        repair.result() instanceof SparkJob job
            ? Unknown.orElse(
                () ->
                    (long) context.claims(job.executor()).block().size() * job.startingExecutors(),
                0L)
            : 0;
    List<Finding> findings = Inspection.findings(repair.result(), context);
    return new Verdict(
        repair.changes(),
        workload instanceof SparkJob job ? FollowUp.completed(findings, job, context) : findings,
        volumes);
  }

  /** The first half of a verdict, which is all that the mutator needs. */
  public static List<Change> changes(Workload workload, Context context) {
    return new Repair(context.trusted(workload), context).changes();
  }
}
