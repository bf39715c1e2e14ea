package io.shuffleguard.inject;

import io.shuffleguard.context.Context;
import io.shuffleguard.edit.PodEdit;
import io.shuffleguard.edit.SetGracePeriod;
import io.shuffleguard.policy.Policy;
import io.shuffleguard.spark.SparkPod;
import java.util.List;

/** Raises a pod's grace period. It reads that period, and whether the pod decommissions. */
final class GracePeriod extends Injection {
  GracePeriod() {
    super(
        "grace-period",
        "The pod needs this time to finish its writes and hand over its data.",
        """
        Sets the grace period of a pod under `minSeconds`, or of an executor at the default 30,
        to the policy's `seconds`; for a decommissioning executor, to `decommissionSeconds`.
        """,
        """
        AWS measured data loss under 15 s. The API server fills in 30 before admission, so 30
        cannot be told from unset. A Spot node gives 120 s of notice, most of which
        decommissioning can use.
        """);
  }

  @Override
  public List<PodEdit> edits(SparkPod pod, Context context) {
    Policy.GracePeriod policy = context.policy().gracePeriod();
    long current = pod.graceSeconds();
    if (current >= policy.minSeconds()
        && !(pod.isExecutor() && current == SparkPod.DEFAULT_GRACE_SECONDS)) {
      return List.of();
    }
    long wanted =
        pod.isExecutor() && pod.decommissions() ? policy.decommissionSeconds() : policy.seconds();
    return wanted == current ? List.of() : List.of(new SetGracePeriod(wanted));
  }
}
