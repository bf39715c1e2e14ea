package io.shuffleguard.agent.outputs;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.spark.storage.BlockManagerId;

/** Spark's map outputs. A call may read all of them, so it serves all losses at once. */
public interface MapOutputs {
  /** The outputs that Spark has dropped, for each of these executors that had any. */
  Map<String, List<Output>> lostOn(Set<String> executors);

  /** Puts back those that it safely can, and returns the task time that each one saved. */
  Map<Output, Long> putBack(Map<Output, BlockManagerId> offers);
}
