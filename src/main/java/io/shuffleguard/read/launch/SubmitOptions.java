package io.shuffleguard.read.launch;

import io.shuffleguard.read.resource.JobDraft;
import io.shuffleguard.spark.Setting;
import io.shuffleguard.spark.SparkKey;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Reads the options of {@code spark-submit}, up to the application. What follows is the
 * application's own.
 */
public final class SubmitOptions {
  private static final Set<String> SWITCHES =
      Set.of("--verbose", "-v", "--supervise", "--load-spark-defaults");
  private static final Map<String, String> KEYS =
      Map.of(
          "--master",
          SparkKey.MASTER,
          "--name",
          SparkKey.APP_NAME,
          "--num-executors",
          SparkKey.INSTANCES,
          "--executor-cores",
          SparkKey.CORES,
          "--executor-memory",
          SparkKey.MEMORY);

  private SubmitOptions() {}

  public static void apply(List<String> words, JobDraft job) {
    // These options win over --conf, wherever they stand.
    Map<String, String> named = new HashMap<>();
    for (int i = 0; i < words.size(); i++) {
      String word = words.get(i);
      if (!word.startsWith("-")) {
        if (!mayHoldOptions(words, i)) {
          break;
        }
        job.unread("a variable among its options");
      } else if (!SWITCHES.contains(word)) {
        String[] parts = word.split("=", 2);
        String value = parts.length == 2 ? parts[1] : ++i < words.size() ? words.get(i) : "";
        if (KEYS.containsKey(parts[0])) {
          named.put(KEYS.get(parts[0]), value);
        } else {
          apply(parts[0], value, job);
        }
      }
    }
    job.setAll(named);
  }

  /** A word that is nothing but a variable, with options after it, or plainly a list of them. */
  private static boolean mayHoldOptions(List<String> words, int at) {
    String word = words.get(at);
    return word.matches("\\$[{(]?[\\w\\[\\]@*]++[})]?")
        && at + 1 < words.size()
        && (words.get(at + 1).matches("--(conf|class|master|name|deploy-mode|jars|packages)")
            || word.matches("(?i).*(conf|opt|arg|flag|param|@).*"));
  }

  private static void apply(String option, String value, JobDraft job) {
    if (option.equals("--properties-file")) {
      job.unread("its --properties-file");
    } else if (option.equals("--conf") || option.equals("-c")) {
      String[] setting = value.split("=", 2);
      if (Setting.isPlaceholder(setting[0])) {
        job.unread("a variable among its options");
      } else if (setting.length == 2) {
        job.set(setting[0], setting[1]);
      }
    }
  }
}
