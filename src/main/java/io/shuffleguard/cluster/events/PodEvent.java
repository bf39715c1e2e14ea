package io.shuffleguard.cluster.events;

import java.util.function.Supplier;

/**
 * A Kubernetes Event that is to be written for a pod.
 *
 * @param podUid empty where it is not known
 * @param topic the same for every Event that would say the same of the same job
 * @param message asked for only if the topic is new, as each executor of a job would repeat it
 */
public record PodEvent(
    String namespace,
    String pod,
    String podUid,
    Reason reason,
    String topic,
    Supplier<String> message) {

  /** Why an Event is written. */
  public enum Reason {
    INJECTED("Injected", false),
    WOULD_INJECT("WouldInject", false),
    WITHDRAWN("Withdrawn", false),
    REFUSED("Refused", true),
    WOULD_REFUSE("WouldRefuse", true),
    SHUFFLE_RISK("ShuffleRisk", true),
    NOT_CHECKED("NotChecked", true);

    public final String label;
    final boolean isWarning;

    Reason(String label, boolean isWarning) {
      this.label = label;
      this.isWarning = isWarning;
    }
  }

  /** One slow API server can leave every job with something unchecked. */
  boolean isUrgent() {
    return reason.isWarning && reason != Reason.NOT_CHECKED;
  }
}
