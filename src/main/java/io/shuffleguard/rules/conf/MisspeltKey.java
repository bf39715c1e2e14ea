package io.shuffleguard.rules.conf;

import static java.util.stream.Collectors.joining;

import io.shuffleguard.context.Context;
import io.shuffleguard.policy.Action;
import io.shuffleguard.rules.JobRule;
import io.shuffleguard.rules.Problem;
import io.shuffleguard.spark.ConfVolume;
import io.shuffleguard.spark.Role;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkKey;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Reads the conf's keys, and none of its values. */
public final class MisspeltKey implements JobRule {
  private static final About ABOUT =
      new About(
          "misspelt-key",
          Action.WARN,
          """
          A key is a near miss of one that these rules read: wrong case, a stray quote or space, a
          small edit, or `executor` for `driver`.
          """,
          """
          Spark ignores keys that it does not know, so the job runs with the default and nothing
          says so.
          """,
          "Correct the key.");

  private static final List<String> KEYS =
      List.of(
          SparkKey.INSTANCES,
          SparkKey.CORES,
          SparkKey.REQUEST_CORES,
          SparkKey.GRACE_PERIOD,
          SparkKey.ALLOCATOR,
          SparkKey.REGISTERED_RATIO,
          SparkKey.REGISTERED_WAIT,
          SparkKey.DYNAMIC,
          SparkKey.MIN_EXECUTORS,
          SparkKey.MAX_EXECUTORS,
          SparkKey.INITIAL_EXECUTORS,
          SparkKey.IDLE_TIMEOUT,
          SparkKey.SHUFFLE_TRACKING,
          SparkKey.OWN_CLAIMS,
          SparkKey.REUSE_CLAIMS,
          SparkKey.WAIT_TO_REUSE,
          SparkKey.EXECUTOR_TIMEOUT,
          SparkKey.SHUFFLE_MANAGER,
          SparkKey.SHUFFLE_PLUGIN,
          SparkKey.SHUFFLE_SERVICE,
          SparkKey.DECOMMISSION,
          SparkKey.MIGRATE_SHUFFLE,
          SparkKey.LOCAL_DIR,
          SparkKey.TMPFS,
          SparkKey.SERVICE_ACCOUNT,
          SparkKey.INJECT);
  private static final List<String> CLAIM_KEYS =
      List.of(
          ConfVolume.MOUNT_PATH,
          ConfVolume.READ_ONLY,
          ConfVolume.CLAIM_NAME,
          ConfVolume.STORAGE_CLASS,
          ConfVolume.SIZE_LIMIT);

  /**
   * In a shorter key, two edits reach real ones: {@code spark.local.ip} from {@code
   * spark.local.dir}.
   */
  private static final int LONG_KEY = 24;

  @Override
  public About about() {
    return ABOUT;
  }

  @Override
  public Optional<Problem> check(SparkJob job, Context context) {
    Map<String, String> meant = new LinkedHashMap<>();
    for (String key : job.conf().keys()) {
      if (meant.size() < 3) {
        meant(key).ifPresent(right -> meant.put(key, right));
      }
    }
    return meant.isEmpty()
        ? Optional.empty()
        : Optional.of(
            new Problem(
                "Spark ignores "
                    + meant.keySet().stream().map(key -> "'" + key + "'").collect(joining(", ")),
                "write " + String.join(", ", meant.values())));
  }

  private static Optional<String> meant(String key) {
    List<String> known =
        key.regionMatches(true, 0, "spark.kubernetes.", 0, 17) && key.contains("olume")
            ? withClaimKeys(key)
            : KEYS;
    if (known.contains(key)) {
      return Optional.empty();
    }
    String bare = stripped(key);
    // Other keys, such as serviceAccountName, really do exist for both roles.
    String swapped = bare.endsWith("Claim") ? bare.replace(".executor.", ".driver.") : bare;
    return known.stream()
        .filter(right -> right.equalsIgnoreCase(bare) || right.equalsIgnoreCase(swapped))
        .findFirst()
        .or(
            () ->
                known.stream()
                    .filter(right -> isWithin(bare, 0, right, 0, right.length() < LONG_KEY ? 1 : 2))
                    .findFirst());
  }

  private static List<String> withClaimKeys(String key) {
    String[] parts = key.split("\\.", 7);
    if (parts.length < 7) {
      return KEYS;
    }
    ConfVolume claim =
        new ConfVolume(
            parts[2].startsWith("d") ? Role.DRIVER : Role.EXECUTOR, ConfVolume.CLAIM, parts[5]);
    return CLAIM_KEYS.stream().map(claim::key).toList();
  }

  private static String stripped(String key) {
    StringBuilder bare = new StringBuilder(key.length());
    for (int i = 0; i < key.length(); i++) {
      char c = key.charAt(i);
      if (c > ' ' && c <= '~' && c != '"' && c != '\'') {
        bare.append(c);
      }
    }
    return bare.toString();
  }

  /**
   * Whether the rests of two texts are at most so many insertions, deletions or replacements apart.
   */
  private static boolean isWithin(String a, int fromA, String b, int fromB, int edits) {
    if (Math.abs((a.length() - fromA) - (b.length() - fromB)) > edits) {
      return false;
    }
    int i = fromA;
    int j = fromB;
    while (i < a.length() && j < b.length() && a.charAt(i) == b.charAt(j)) {
      i++;
      j++;
    }
    if (i == a.length() || j == b.length()) {
      return true;
    }
    return edits > 0
        && (isWithin(a, i + 1, b, j + 1, edits - 1)
            || isWithin(a, i + 1, b, j, edits - 1)
            || isWithin(a, i, b, j + 1, edits - 1));
  }
}
