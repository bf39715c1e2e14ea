package io.shuffleguard.read.file;

import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What a text may be, by a glance at it. */
final class Signs {
  private static final Pattern JOB =
      Pattern.compile(
          "spark\\.kubernetes\\.[a-z]|k8s://|SparkKubernetesOperator|EmrContainerOperator|[sS]park(Submit|Sql)JobDriver|emr-containers\\s++start-job-run"
              + "|kind\\W{1,5}(Scheduled)?Spark(Application|Connect)\\b");
  private static final Pattern SETTING = Pattern.compile("\\bspark\\.[a-z]|sparkConf|spark-submit");
  private static final Pattern COMMENT = Pattern.compile("^[ \t]*+(#|//).*+", Pattern.MULTILINE);
  private static final List<String> FACTS =
      List.of("StorageClass", "PersistentVolume", "ResourceQuota", "Namespace", "Node");

  private Signs() {}

  /** Without this there is no job in a text, which settles most files of a repository. */
  static boolean mentionsSpark(String text) {
    return Stream.of("park", "PARK", "start-job-run", "JobRun", "jobTemplateId", "k8s://")
        .anyMatch(text::contains);
  }

  static boolean namesSpark(String text) {
    return text.toLowerCase(Locale.ROOT).contains("spark");
  }

  static boolean ofFacts(String text) {
    return FACTS.stream().anyMatch(text::contains);
  }

  /** Of a job on Kubernetes, outside comments. */
  static boolean ofJob(String text) {
    return mentionsSpark(text) && JOB.matcher(COMMENT.matcher(text).replaceAll("")).find();
  }

  /** Enough for a fault in the file to be our business. */
  static boolean ofSpark(String text) {
    return mentionsSpark(text) && (JOB.matcher(text).find() || SETTING.matcher(text).find());
  }
}
