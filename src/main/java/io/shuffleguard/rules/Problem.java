package io.shuffleguard.rules;

/** What is wrong and what to do, in the job's own keys and values. */
public record Problem(String message, String fix, Weight weight) {
  /** The most that a case can lead to, whatever the rule's action is. */
  public enum Weight {
    WARNING,
    /** GitOps tools dry-run an operator's resource together with the objects that it needs. */
    REFUSAL_ONCE_SUBMITTED,
    REFUSAL
  }

  public Problem(String message, String fix) {
    this(message, fix, Weight.REFUSAL);
  }

  public Problem(String message, String fix, boolean mayRefuse) {
    this(message, fix, mayRefuse ? Weight.REFUSAL : Weight.WARNING);
  }

  public boolean mayRefuse() {
    return weight != Weight.WARNING;
  }

  public Problem onlyWarning() {
    return new Problem(message, fix, Weight.WARNING);
  }
}
