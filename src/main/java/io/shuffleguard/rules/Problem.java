package io.shuffleguard.rules;

import static java.util.stream.Collectors.joining;

import io.shuffleguard.storage.StorageClass;
import java.util.List;

/** What is wrong and what to do, in the job's own keys and values. */
public record Problem(String message, Fix fix, Weight weight) {
  /** The most that a case can lead to, whatever the rule's action is. */
  public enum Weight {
    WARNING,
    /** GitOps tools dry-run an operator's resource together with the objects that it needs. */
    REFUSAL_ONCE_SUBMITTED,
    REFUSAL
  }

  public Problem(String message, Fix fix) {
    this(message, fix, Weight.REFUSAL);
  }

  /** For a fix that only a person can make. See {@link Fix#subjects}. */
  public Problem(String message, String advice, String... subjects) {
    this(message, Fix.advice(advice, subjects));
  }

  public Problem refusingIf(boolean condition) {
    return condition ? this : onlyWarning();
  }

  public boolean mayRefuse() {
    return weight != Weight.WARNING;
  }

  /** Names the guessed classes that the problem rests on. */
  public Problem assuming(List<StorageClass> guesses) {
    String names = guesses.stream().map(StorageClass::name).sorted().collect(joining(", "));
    return guesses.isEmpty()
        ? this
        : new Problem(
            "%s (storage class %s is not among the inputs, and is taken for EBS by its name)"
                .formatted(message, names),
            fix.about(guesses.stream().map(StorageClass::name).toList()),
            weight);
  }

  public Problem onlyWarning() {
    return new Problem(message, fix, Weight.WARNING);
  }
}
