package io.shuffleguard.advice.run;

import java.util.Locale;

/** Something that makes the figures of a run less certain than usual. */
public enum Caveat {
  UNFINISHED("The log ends before the application does, so these are the figures so far."),
  EVENTS_MISSING(
      "A part of the log is missing or was compacted, so the job may have used more disk than this"
          + " shows."),
  NO_TASKS("The log holds no finished task, so it says nothing about what the job needs."),
  NOT_KUBERNETES(
      "The job did not run on Kubernetes. Its conf is judged as if it had been submitted there."),
  OLD_SPARK(
      "Spark has claims for each executor only from 3.1. The recommendation is for that version or"
          + " a later one, so upgrade first."),
  TEMPLATE_NOT_READ(
      "The executors have a pod template, which is not in the log. Volumes that it holds are not"
          + " known here."),
  UNFAMILIAR_SHUFFLE(
      "The job's shuffle manager or plugin may keep shuffle data elsewhere, such as on S3. The"
          + " figures count all of it as local, so no storage is recommended."),
  CACHE_NOT_LOGGED(
      "The job caches data that may go to disk, and the log does not say how much, so the upper"
          + " bound leaves it out. Set spark.eventLog.logBlockUpdates.enabled=true to have it"
          + " counted."),
  MIGRATION_NOT_LOGGED(
      "Decommissioned executors may have moved their blocks to others, which the upper bound leaves"
          + " out. Set spark.eventLog.logBlockUpdates.enabled=true to have them counted."),
  STATE_NOT_LOGGED(
      "RocksDB keeps the state of a streaming query in the local dirs, which the upper bound leaves"
          + " out."),
  DISK_FULL("An executor ran out of disk, so the job needs more than it got to write in this run.");

  private final String sentence;

  Caveat(String sentence) {
    this.sentence = sentence;
  }

  public String sentence() {
    return sentence;
  }

  /** Whether the job may need more disk than the upper bound says. */
  public boolean weakensTheBound() {
    return this != NOT_KUBERNETES && this != OLD_SPARK && this != TEMPLATE_NOT_READ;
  }

  /** Whether the job keeps files that no log of it shows, however complete. */
  public boolean holdsForEveryRun() {
    return this == CACHE_NOT_LOGGED || this == MIGRATION_NOT_LOGGED || this == STATE_NOT_LOGGED;
  }

  /** Its name in JSON. */
  public String id() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
