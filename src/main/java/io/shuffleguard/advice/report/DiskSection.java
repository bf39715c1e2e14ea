package io.shuffleguard.advice.report;

import io.shuffleguard.advice.DiskUse;
import io.shuffleguard.advice.Figures;
import io.shuffleguard.advice.JobAdvice;
import io.shuffleguard.advice.LocalDirs;
import io.shuffleguard.advice.RunSummary;
import io.shuffleguard.document.Quantities;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** How much disk an executor needs, and what the rest of its volume costs. */
final class DiskSection {
  private DiskSection() {}

  static Section of(JobAdvice job) {
    Figures figures = job.largest().figures();
    DiskUse disk = figures.disk();
    boolean isPartial = job.largest().isPartial();
    long counted = disk.sizeFor(disk.upperBoundBytes());
    Section section =
        new Section("Disk for each executor")
            .say(
                "An executor needs %s%s: the upper bound of %s, plus %d %% headroom and %s for"
                    + " other files, rounded up.",
                isPartial ? "at least " : "",
                Units.bytes(counted),
                Units.bytes(disk.upperBoundBytes()),
                disk.headroomPercent(),
                Units.bytes(DiskUse.RESERVE))
            .say(
                "The estimated peak is %s. A log does not say when Spark deleted a shuffle, so the"
                    + " bound assumes that it never did, and the estimate that it did so at the"
                    + " driver's next periodic garbage collection.",
                Units.bytes(disk.estimatedPeakBytes()))
            .add(new Block.Figure(Chart.ofDisk(disk, job.largest().run().millis())))
            .table(
                List.of(
                    "Executor",
                    "Shuffle written",
                    "Spilled",
                    "Cached",
                    "Estimated peak",
                    "Upper bound"),
                disk.executors().stream()
                    .sorted(
                        Comparator.comparingLong(DiskUse.OfExecutor::upperBoundBytes).reversed())
                    .map(DiskSection::row)
                    .toList(),
                5);
    if (figures.dirs().kind() == LocalDirs.Kind.REMOTE) {
      section.say(
          "The job's shuffle data goes to a remote service, so only spills and cached blocks"
              + " count.");
    }
    if (disk.filledBytes() > 0) {
      section.say(
          "The run filled %s of disk, so the upper bound is taken to be at least that.",
          Units.bytes(disk.filledBytes()));
    }
    if (isPartial) {
      section.say(
          "For the reasons in the notes above, the job may need more than this, so no volume is"
              + " made smaller.");
    }
    if (figures.dirs().claimBytes() > 0) {
      volumes(job, section);
    }
    return section;
  }

  private static List<String> row(DiskUse.OfExecutor executor) {
    return Stream.concat(
            Stream.of(executor.id()),
            Stream.of(
                    executor.shuffleBytesWritten(),
                    executor.diskBytesSpilled(),
                    executor.peakCachedBytes(),
                    executor.estimatedPeakBytes(),
                    executor.upperBoundBytes())
                .map(Units::bytes))
        .toList();
  }

  private static void volumes(JobAdvice job, Section section) {
    Figures figures = job.largest().figures();
    RunSummary run = job.largest().run();
    String had = Units.bytes(run.claimBytes());
    long unused = job.unusedBytes(run);
    if (unused > 0) {
      section.say(
          "Each executor had %s of volumes, of which it does not need %s. At $%s per GiB-month,"
              + " that part cost %s in this run, and costs %s a month for each executor that is"
              + " always running.",
          had,
          Units.bytes(unused),
          job.assumptions().pricePerGibMonth(),
          Units.dollars(job.unusedDollars(run)),
          Units.dollars(job.assumptions().pricePerGibMonth() * unused / Quantities.GIB));
    } else if (run.claimBytes() < figures.bytesForAllClaims()) {
      section.say("Each executor had %s of volumes, which is less than it should have.", had);
    } else {
      section.say("Each executor had %s of volumes, and should keep that size.", had);
    }
    if (figures.isSizedForSpeed()) {
      section.say(
          "Volumes of this type get slower as they get smaller, so the size is what the job's"
              + " throughput needs. The speed of gp3 does not depend on its size.");
    }
    if (run.claimBytes() != figures.bytesForAllClaims() && !figures.resizedClaims().isEmpty()) {
      section.say("If the job keeps its volumes, set:").conf(figures.resizedClaims());
    }
  }
}
