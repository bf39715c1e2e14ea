package io.shuffleguard.read.file;

import io.shuffleguard.read.launch.EmrJob;
import io.shuffleguard.read.launch.SubmitOptions;
import io.shuffleguard.read.resource.JobDraft;
import io.shuffleguard.read.shell.ShellWords;
import io.shuffleguard.spark.SparkJob;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Finds the jobs that a shell script submits, by {@code spark-submit} or to EMR on EKS. */
public final class Script {
  private static final Pattern SUBMIT = Pattern.compile("(.*/)?spark-submit|\\$\\{?SPARK_SUBMIT}?");
  private static final Set<String> ONLY_MENTIONS =
      Set.of("echo", "printf", "which", "type", "test", "[", "[[", "grep", "pkill", "pgrep", "log");
  private static final Set<String> NO_JOB = Set.of("--kill", "--status", "--version", "--help");

  private Script() {}

  public static List<Found> jobs(String file, String text) {
    // A script that submits nothing is not ours to find fault with.
    return text.contains("spark-submit")
            || text.contains("SPARK_SUBMIT")
            || text.contains("start-job-run")
        ? jobs(file, text, 1, true)
        : List.of();
  }

  private static List<Found> jobs(String file, String text, int firstLine, boolean isOutermost) {
    List<Found> found = new ArrayList<>();
    for (ShellWords.SimpleCommand command : ShellWords.split(file, text, firstLine)) {
      List<String> words = command.words();
      for (int i = 0; i < words.size() && !ONLY_MENTIONS.contains(words.get(0)); i++) {
        String word = words.get(i);
        List<String> rest = words.subList(i + 1, words.size());
        if (SUBMIT.matcher(word).matches()) {
          submit(rest)
              .ifPresent(job -> found.add(Found.of(file, command.line(), "spark-submit", job)));
          break;
        } else if (word.equals("start-job-run") && words.contains("emr-containers")) {
          EmrJob.ofCommand(file, command.line(), rest)
              .ifPresent(job -> found.add(Found.of(file, command.line(), EmrJob.KIND, job)));
          break;
        } else if (isOutermost && word.contains("spark-submit ")) {
          inner(word, i > 0 ? words.get(i - 1) : "")
              .ifPresent(script -> found.addAll(jobs(file, script, command.line(), false)));
        }
      }
    }
    return found;
  }

  /** The script inside {@code sh -c "..."} or {@code $(...)}. */
  private static Optional<String> inner(String word, String before) {
    int open = word.indexOf("$(");
    if (before.matches("-[a-z]*c")) {
      return Optional.of(word);
    }
    return open >= 0 && open < word.indexOf("spark-submit ") && word.endsWith(")")
        ? Optional.of(word.substring(open + 2, word.length() - 1))
        : Optional.empty();
  }

  private static Optional<SparkJob> submit(List<String> options) {
    if (options.stream().noneMatch(option -> option.startsWith("-"))
        || options.stream().limit(3).anyMatch(NO_JOB::contains)) {
      return Optional.empty();
    }
    JobDraft job = new JobDraft();
    SubmitOptions.apply(options, job);
    return job.runsElsewhere() ? Optional.empty() : Optional.of(job.buildNamed(""));
  }
}
