package io.shuffleguard.read.launch;

import io.shuffleguard.document.BadInput;
import io.shuffleguard.read.file.Found;
import io.shuffleguard.read.resource.JobDraft;
import io.shuffleguard.spark.PropertiesText;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** A {@code spark-defaults.conf} or a {@code .properties} file, taken as one job's whole conf. */
public final class ConfFile {
  public static final String BAD_ESCAPE =
      "a backslash and a u are not followed by four hex digits; write a backslash as two";

  private static final Pattern MALFORMED =
      Pattern.compile("(?<!\\\\)(\\\\\\\\)*+\\\\u(?![0-9a-fA-F]{4})");

  private ConfFile() {}

  public static List<Found> jobs(String file, String text) {
    if (!text.contains("spark.")) {
      return List.of();
    }
    Map<String, String> conf;
    try {
      conf = PropertiesText.parse(text);
    } catch (IllegalArgumentException e) {
      long before =
          text.lines()
              .takeWhile(line -> line.strip().startsWith("#") || !MALFORMED.matcher(line).find())
              .count();
      throw new BadInput(file, (int) before + 1, BAD_ESCAPE);
    }
    JobDraft job = new JobDraft();
    job.setAll(conf);
    return job.runsElsewhere() || conf.keySet().stream().noneMatch(key -> key.startsWith("spark."))
        ? List.of()
        : List.of(Found.of(file, 1, "SparkConf", job.buildNamed("")));
  }
}
