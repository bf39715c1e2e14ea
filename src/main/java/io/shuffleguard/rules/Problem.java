package io.shuffleguard.rules;

/**
 * What is wrong and what to do, in the job's own keys and values.
 *
 * @param mayRefuse false for a case that only warns, whatever the rule's action is
 */
public record Problem(String message, String fix, boolean mayRefuse) {
  public Problem(String message, String fix) {
    this(message, fix, true);
  }

  public Problem onlyWarning() {
    return new Problem(message, fix, false);
  }
}
