package io.shuffleguard.storage;

import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The parts of a StorageClass that rules and advice read.
 *
 * @param volumeType the {@code type} parameter, or empty
 * @param tuning the speed that its parameters provision
 * @param expands its claims may be made larger
 * @param defaultSince when a default class was created, which may be empty; null for other classes
 * @param isGuess the class is not available, and only its provisioner and type are assumed
 */
public record StorageClass(
    String name,
    String provisioner,
    String volumeType,
    Tuning tuning,
    boolean bindsImmediately,
    boolean retains,
    boolean expands,
    Zones zones,
    @Nullable String defaultSince,
    boolean isGuess) {
  /** The parameters of the same names; 0 where one is not set. */
  public record Tuning(int iops, int iopsPerGb, int throughput) {
    public static final Tuning NONE = new Tuning(0, 0, 0);
  }

  private static final Pattern EBS_TYPE =
      Pattern.compile("(?:^|[-.])(gp[23]|io[12]|st1|sc1)(?:$|[-.])");

  /** An EBS class, if the name is that of an EBS volume type. */
  public static Optional<StorageClass> guess(String name) {
    Matcher type = EBS_TYPE.matcher(name);
    return type.find()
        ? Optional.of(
            new StorageClass(
                name,
                StorageKind.EBS,
                type.group(1),
                Tuning.NONE,
                false,
                false,
                false,
                Zones.ANY,
                null,
                true))
        : Optional.empty();
  }

  public boolean isEbs() {
    return StorageKind.isEbs(provisioner);
  }

  /** The smallest volume that EBS makes of this type. */
  public int minimumGiB() {
    if (!isEbs()) {
      return 0;
    }
    return switch (volumeType.toLowerCase(Locale.ROOT)) {
      case "io1", "io2" -> 4;
      case "st1", "sc1" -> 125;
      default -> 0;
    };
  }
}
