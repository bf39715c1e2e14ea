package io.shuffleguard.audit;

import io.shuffleguard.document.Printable;
import java.io.PrintWriter;
import java.util.concurrent.TimeUnit;

/** A line on standard error every few seconds, so that a long run is seen to be alive. */
public final class Progress {
  private static final long INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(3);

  private final PrintWriter err;
  private long last = System.nanoTime();
  private long objects;

  public Progress(PrintWriter err) {
    this.err = err;
  }

  void step(String doing) {
    objects++;
    if (System.nanoTime() - last > INTERVAL_NANOS) {
      last = System.nanoTime();
      err.printf("shuffleguard: %s; %,d objects so far%n", Printable.line(doing), objects);
    }
  }
}
