package io.shuffleguard.read.launch;

import io.shuffleguard.document.Excerpt;
import io.shuffleguard.document.Place;
import io.shuffleguard.document.Text;
import io.shuffleguard.read.resource.JobDraft;
import io.shuffleguard.spark.Setting;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.spark.Unknown;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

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
          "--deploy-mode",
          SparkKey.DEPLOY_MODE,
          "--name",
          SparkKey.APP_NAME,
          "--num-executors",
          SparkKey.INSTANCES,
          "--executor-cores",
          SparkKey.CORES,
          "--executor-memory",
          SparkKey.MEMORY,
          "--jars",
          SparkKey.JARS,
          "--packages",
          SparkKey.PACKAGES,
          "--queue",
          "spark.yarn.queue");
  private static final Pattern VARIABLE = Pattern.compile("\\$\\{?+(\\w++|[@*])");

  private SubmitOptions() {}

  public static void apply(List<Text> words, JobDraft job, Includes includes) {
    // A named option wins over --conf, and that over the properties file, wherever they stand.
    List<Runnable> conf = new ArrayList<>();
    List<Runnable> named = new ArrayList<>();
    for (int i = 0; i < words.size(); i++) {
      Text word = words.get(i);
      String[] parts = word.content().split("=", 2);
      if (!parts[0].contains("/")) {
        LookalikeCharacters.checkName(word.with(parts[0]));
      }
      if (!parts[0].startsWith("-")) {
        if (!mayHoldOptions(words, i)) {
          break;
        }
        job.unread(variableIn(word.content()));
      } else if (!SWITCHES.contains(parts[0])) {
        Text value =
            parts.length == 2
                ? word.with(parts[1])
                : ++i < words.size() ? words.get(i) : word.with("");
        String key = KEYS.get(parts[0]);
        if (key != null) {
          named.add(
              () -> {
                job.set(key, value.content(), new Place(word.file(), word.line(), parts[0]));
                job.decidedBy(key, parts[0]);
              });
        } else if (parts[0].equals("--conf") || parts[0].equals("-c")) {
          conf.add(() -> setting(value, job));
        } else if (parts[0].equals("--properties-file")) {
          properties(value.content(), job, includes);
        }
      }
    }
    conf.forEach(Runnable::run);
    named.forEach(Runnable::run);
  }

  /**
   * Spark loads {@code spark-defaults.conf} unless it is given another file, or if it is told to.
   */
  public static boolean loadsDefaults(List<Text> words, boolean isNearby) {
    List<String> options = words.stream().map(word -> word.content().split("=", 2)[0]).toList();
    return options.contains("--load-spark-defaults")
        || (isNearby && !options.contains("--properties-file"));
  }

  /**
   * A word that is nothing but a variable, and that its name or what follows shows not to be the
   * application.
   */
  private static boolean mayHoldOptions(List<Text> words, int at) {
    String word = words.get(at).content();
    String next = at + 1 < words.size() ? words.get(at + 1).content() : "";
    return word.matches("\\$[{(]?[\\w\\[\\]@*.:+-]++[})]?|\\$\\{\\w++\\[@].*")
        && (next.matches(
                "--(conf|class|master|name|deploy-mode|jars|packages)|(?!-).*\\.(py|jar|R)")
            || word.matches("(?i).*(conf|opt|arg|flag|param|[@*]).*"));
  }

  /** Only the name is quoted, since a default value may be a credential. */
  static String variableIn(String word) {
    Matcher name = VARIABLE.matcher(word);
    return (name.find() ? "$" + Excerpt.ofWord(name.group(1)) : "a variable")
        + " among its options";
  }

  private static void setting(Text text, JobDraft job) {
    String[] setting = text.content().split("=", 2);
    LookalikeCharacters.checkName(text.with(setting[0]));
    if (Setting.isPlaceholder(setting[0])) {
      job.unread(variableIn(setting[0]));
    } else if (setting.length == 2) {
      job.set(setting[0], setting[1], new Place(text.file(), text.line(), setting[0]));
    }
  }

  private static void properties(String path, JobDraft job, Includes includes) {
    try {
      ConfFile.apply(includes.open(path), job);
    } catch (Unknown e) {
      job.unread("its --properties-file (" + e.what() + ")");
    }
  }
}
