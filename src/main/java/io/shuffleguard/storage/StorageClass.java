package io.shuffleguard.storage;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The parts of a StorageClass that rules read.
 *
 * @param volumeType the {@code type} parameter, or empty
 * @param zones empty where the class allows any
 * @param defaultSince when a default class was created, which may be empty; null for other classes
 * @param isGuess the class is not at hand, and only its provisioner and type are assumed
 */
public record StorageClass(
    String name,
    String provisioner,
    String volumeType,
    boolean bindsImmediately,
    boolean retains,
    List<String> zones,
    @Nullable String defaultSince,
    boolean isGuess) {
  public static final Set<String> ZONE_LABELS =
      Set.of(
          "topology.kubernetes.io/zone",
          "topology.ebs.csi.aws.com/zone",
          "failure-domain.beta.kubernetes.io/zone");

  private static final Pattern EBS_TYPE =
      Pattern.compile("(?:^|[-.])(gp[23]|io[12]|st1|sc1)(?:$|[-.])");

  /** An EBS class, if the name is that of an EBS volume type. */
  public static Optional<StorageClass> guess(String name) {
    Matcher type = EBS_TYPE.matcher(name);
    return type.find()
        ? Optional.of(
            new StorageClass(
                name, StorageKind.EBS, type.group(1), false, false, List.of(), null, true))
        : Optional.empty();
  }

  /** The smallest volume that EBS makes of this type. */
  public int minimumGiB() {
    if (!provisioner.contains("ebs")) {
      return 0;
    }
    return switch (volumeType.toLowerCase(Locale.ROOT)) {
      case "io1", "io2" -> 4;
      case "st1", "sc1" -> 125;
      default -> 0;
    };
  }
}
