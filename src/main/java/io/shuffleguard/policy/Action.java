package io.shuffleguard.policy;

import java.util.Locale;

/** What a rule does when it fires. */
public enum Action {
  DENY,
  WARN,
  IGNORE;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
