package io.shuffleguard.read.launch;

import io.shuffleguard.document.BadInput;
import io.shuffleguard.document.Place;
import io.shuffleguard.document.Text;
import io.shuffleguard.read.resource.JobDraft;
import io.shuffleguard.spark.PropertiesText;
import java.util.Map;

/** A {@code spark-defaults.conf} or a {@code .properties} file. */
public final class ConfFile {
  public static final String BAD_ESCAPE =
      "a backslash and a u are not followed by four hex digits; write a backslash as two";

  private ConfFile() {}

  public static void apply(Text text, JobDraft job) {
    PropertiesText.eachEntry(
        text.content(),
        (entry, linesBefore) -> {
          int line = text.line() + linesBefore;
          Map<String, String> parsed;
          try {
            parsed = PropertiesText.parse(entry);
          } catch (IllegalArgumentException e) {
            throw new BadInput(text.file(), line, BAD_ESCAPE);
          }
          parsed.forEach(
              (key, value) -> {
                if (key.contains("spark.")) {
                  Pasted.checkName(new Text(text.file(), line, key));
                }
                job.set(key, value, new Place(text.file(), line, key));
              });
        });
  }
}
