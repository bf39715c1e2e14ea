package io.shuffleguard.inject;

import java.util.List;
import java.util.stream.Stream;

/** Every injection, in the order in which they run: each sees the work of those before it. */
public final class Injections {
  private static final List<Injection> ALL =
      List.of(
          new SparkDefaults(),
          new ProvisionVolume(),
          new DistinctClaimSize(),
          new RecoveryAgent(),
          new PvcReuse(),
          new RecoveryPath(),
          new VolumeGroup(),
          new NodeDiskRequest(),
          new GracePeriod(),
          new NodeSizeLimit(),
          new ProtectDriver());

  public static final List<Injection.OfConf> OF_CONF = ofKind(Injection.OfConf.class);
  public static final List<Injection.OfPod> OF_PODS = ofKind(Injection.OfPod.class);

  /**
   * Runs last, and also for a job that declines the others: its executors must learn that it did.
   */
  public static final Injection.OfConf NOTES = new ExecutorNotes();

  /** Limits a job, so the job cannot decline it. */
  public static final Injection.OfPod HOLD = new HoldExecutors();

  private Injections() {}

  public static List<Injection.About> catalogue() {
    return Stream.concat(ALL.stream(), Stream.of(NOTES, HOLD)).map(Injection::about).toList();
  }

  private static <T> List<T> ofKind(Class<T> kind) {
    return ALL.stream().filter(kind::isInstance).map(kind::cast).toList();
  }
}
