package io.shuffleguard.read.launch;

import io.shuffleguard.eventlog.Event;
import io.shuffleguard.eventlog.EventLog;
import io.shuffleguard.eventlog.Limits;
import io.shuffleguard.eventlog.LogReader;
import io.shuffleguard.read.resource.JobDraft;
import io.shuffleguard.spark.Role;
import io.shuffleguard.spark.Setting;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkKey;
import java.util.Map;

/** The job that an event log describes: the conf that it really ran with, and its version. */
public final class LoggedJob {
  public static final String KIND = "EventLog";

  private LoggedJob() {}

  /** Reads no further than the conf, which is among a log's first events. */
  public static JobDraft of(EventLog log) {
    JobDraft job = new JobDraft();
    new LogReader(log, Limits.DEFAULT, bytes -> {})
        .read(
            event -> {
              if (event instanceof Event.LogStart start) {
                job.version(start.sparkVersion());
              } else if (event instanceof Event.Environment environment) {
                apply(environment.conf(), job);
              }
              return !(event instanceof Event.Environment);
            });
    return job;
  }

  public static void apply(Map<String, String> conf, JobDraft job) {
    // Two redacted values must not be taken for the same one.
    conf.forEach(
        (key, value) -> job.set(key, value.equals(Setting.REDACTED) ? value + key : value));
    job.submitted(0);
    // In the driver's own conf the deploy mode is always "client".
    if (!job.runsElsewhere() && !conf.containsKey(SparkKey.SUBMIT_IN_DRIVER)) {
      job.operator(SparkJob.Operator.CLIENT_MODE);
    }
    if (conf.containsKey(Role.EXECUTOR.templateKey())) {
      job.unread("the executors' pod template");
    }
  }
}
