package io.shuffleguard.rules;

import java.util.Locale;

/** A folder of rules, which is also a heading of the manual. */
public enum Topic {
  ALLOCATION,
  REUSE,
  CLAIMS,
  NODES,
  CONF;

  public static Topic of(Rule rule) {
    String folder = rule.getClass().getPackageName();
    return valueOf(folder.substring(folder.lastIndexOf('.') + 1).toUpperCase(Locale.ROOT));
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
