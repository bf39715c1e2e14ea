package io.shuffleguard.advice;

import io.shuffleguard.document.Quantities;
import io.shuffleguard.storage.StorageClass;
import java.util.Locale;
import java.util.stream.LongStream;

/**
 * The throughput that an executor's volumes sustain, by AWS's published figures.
 *
 * @param type an EBS volume type; empty where the user stated the speed
 */
public record VolumeSpeed(Source source, String type, long bytesPerSecond) {
  private static final long MIB = 1 << 20;
  private static final long LARGEST_GIB = 65_536;

  public enum Source {
    STATED,
    OWN_VOLUMES,
    /** The run's storage has no fixed speed, or is not known. One gp3 volume stands in for it. */
    COMPARISON
  }

  static VolumeSpeed of(LocalDirs dirs, Assumptions assumptions) {
    int count = Math.max(1, dirs.claims().size());
    if (assumptions.volumeMibPerSecond() > 0) {
      return new VolumeSpeed(Source.STATED, "", assumptions.volumeMibPerSecond() * MIB * count);
    }
    String type = dirs.ebs().map(VolumeSpeed::type).orElse("");
    double each = mibPerSecond(type, (double) dirs.claimBytes() / count / Quantities.GIB);
    return each > 0
        ? new VolumeSpeed(Source.OWN_VOLUMES, type, Math.round(each * MIB * count))
        : new VolumeSpeed(Source.COMPARISON, "gp3", Math.round(mibPerSecond("gp3", 0) * MIB));
  }

  /**
   * The size down to which each claim can shrink, before its lower baseline slows this rate down.
   */
  static long bytesToKeep(LocalDirs dirs, long bytesPerSecond) {
    int count = Math.max(1, dirs.claims().size());
    String type = dirs.ebs().map(VolumeSpeed::type).orElse("");
    long gibNow = Math.min(LARGEST_GIB, dirs.claimBytes() / count / Quantities.GIB);
    double needed =
        Math.min(
            mibPerSecond(type, (double) gibNow), bytesPerSecond / Throughput.NEAR / count / MIB);
    return LongStream.range(0, gibNow)
            .filter(gib -> mibPerSecond(type, (double) gib) >= needed)
            .findFirst()
            .orElse(gibNow)
        * Quantities.GIB;
  }

  /** Without a type, the CSI drivers make gp3 and their forerunner gp2. */
  private static String type(StorageClass ebs) {
    if (ebs.volumeType().isEmpty()) {
      return ebs.provisioner().startsWith("kubernetes.io/") ? "gp2" : "gp3";
    }
    return ebs.volumeType().toLowerCase(Locale.ROOT);
  }

  /** 0 for io1 and io2, whose speed follows from IOPS that a job's conf does not show. */
  private static double mibPerSecond(String type, double gib) {
    return switch (type) {
      case "gp3" -> 125;
      // 3 IOPS for each GiB and at least 100, of 256 KiB each. More takes burst credits.
      case "gp2" -> Math.min(250, Math.max(100, 3 * gib) / 4);
      case "st1" -> Math.min(500, 40 * gib / 1024);
      case "sc1" -> Math.min(192, 12 * gib / 1024);
      default -> 0;
    };
  }
}
