package io.shuffleguard.advice;

import io.shuffleguard.advice.run.Executor;
import io.shuffleguard.advice.run.Run;
import io.shuffleguard.advice.run.Work;
import java.time.Duration;
import java.util.Comparator;
import java.util.function.ToLongFunction;

/**
 * How fast the busiest executor wrote and read, in its busiest {@link #WINDOW}. Rates are bytes a
 * second.
 *
 * @param writtenAndRead an executor is taken to serve as much shuffle data as it fetches
 * @param volume what the rates are compared with
 */
public record Throughput(String executor, long written, long writtenAndRead, VolumeSpeed volume) {
  public static final Duration WINDOW = Duration.ofSeconds(10);

  /** An executor that comes this close to a volume's limit was probably held back by it. */
  static final double NEAR = 0.8;

  private static final Comparator<Throughput> BY_LOAD =
      Comparator.comparing(Throughput::outcome).thenComparingLong(Throughput::writtenAndRead);

  public enum Outcome {
    ENOUGH,
    /** Only with its reads, which the page cache may serve, does it reach the limit. */
    TIGHT,
    TOO_SLOW
  }

  static Throughput of(Run run, LocalDirs dirs, VolumeSpeed volume) {
    boolean isRemote = dirs.kind() == LocalDirs.Kind.REMOTE;
    ToLongFunction<Work> written = isRemote ? Work::bytesSpilled : Work::bytesWritten;
    ToLongFunction<Work> read = isRemote ? Work::bytesSpilled : Work::bytesRead;
    return run.executors().stream()
        .map(
            executor ->
                new Throughput(
                    executor.id(),
                    rate(executor, written),
                    rate(executor, work -> written.applyAsLong(work) + read.applyAsLong(work)),
                    volume))
        .max(BY_LOAD)
        .orElse(new Throughput("", 0, 0, volume));
  }

  /** The other's rates, if they would put more load on this one's volume. */
  Throughput orBusier(Throughput other) {
    Throughput here = new Throughput(other.executor, other.written, other.writtenAndRead, volume);
    return BY_LOAD.compare(here, this) > 0 ? here : this;
  }

  private static long rate(Executor executor, ToLongFunction<Work> bytes) {
    Curve.Builder total = new Curve.Builder();
    executor.work().forEach(work -> total.ramp(work.start(), work.end(), bytes.applyAsLong(work)));
    return Math.round(total.build().steepestRise(WINDOW.toMillis()) / WINDOW.toSeconds());
  }

  /** The baseline that the writes need. */
  public long needed() {
    return Math.round(written / NEAR);
  }

  public Outcome outcome() {
    double limit = NEAR * volume.bytesPerSecond();
    return written >= limit
        ? Outcome.TOO_SLOW
        : writtenAndRead >= limit ? Outcome.TIGHT : Outcome.ENOUGH;
  }
}
