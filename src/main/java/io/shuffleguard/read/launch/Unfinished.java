package io.shuffleguard.read.launch;

import io.shuffleguard.spark.Setting;
import java.util.regex.Pattern;

/** Tells text that is wrong from text that a tool has yet to fill in. */
public final class Unfinished {
  /** In a JSON string, a placeholder breaks nothing. */
  private static final Pattern STRING = Pattern.compile("\"(?:[^\"\\\\\n]++|\\\\.)*+\"?");

  private Unfinished() {}

  public static boolean mayBe(String text) {
    return Setting.isPlaceholder(STRING.matcher(text).replaceAll(""));
  }
}
