package io.shuffleguard.agent.outputs;

import io.shuffleguard.agent.Internals;
import io.shuffleguard.agent.Reason;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.ShuffleStatus;
import org.apache.spark.scheduler.MapStatus;

/**
 * Whether a lost output still fits the rest of the job. Any task may give other rows when it runs
 * again, and Spark cannot tell. So an output fits only if all that it was computed from is still
 * there as it was. That is never so for a cache, which may be lost and computed again unseen.
 *
 * <p>It remembers what it has read, so it is good for one pass only.
 */
final class Lineage {
  /** From Spark 4.1, a SQL task may report a checksum of its rows. */
  private static final boolean HAS_CHECKSUMS =
      Stream.of(MapStatus.class.getMethods()).anyMatch(it -> it.getName().equals("checksumValue"));

  /** All the shuffles and caches that one shuffle was computed from, directly or not. */
  private static final class Input {
    boolean hasCache;
    boolean isComplete = true;

    /** The newest output that may differ from its first run. Ids are task ids, and so grow. */
    long newestMapId = -1;
  }

  private final Function<Shuffle, Optional<ShuffleStatus>> registries;
  private final Map<Shuffle, Input> inputs = new HashMap<>();

  Lineage(Function<Shuffle, Optional<ShuffleStatus>> registries) {
    this.registries = registries;
  }

  /** Why this output of the shuffle will never fit. */
  Optional<Reason> obstacle(Shuffle shuffle, long mapId) {
    Input input = inputOf(shuffle);
    if (input.hasCache) {
      return Optional.of(Reason.CACHED);
    }
    if (!shuffle.isRecoverable) {
      return Optional.of(Reason.UNRECOVERABLE);
    }
    return input.newestMapId > mapId ? Optional.of(Reason.INPUT_CHANGED) : Optional.empty();
  }

  /** Until it has, an output must wait: what is missing may yet be computed again. */
  boolean hasInput(Shuffle shuffle) {
    return inputOf(shuffle).isComplete;
  }

  static boolean hasChecksum(MapStatus status) {
    return HAS_CHECKSUMS && (Long) Internals.call(status, "checksumValue") != 0;
  }

  private Input inputOf(Shuffle shuffle) {
    Input input = inputs.get(shuffle);
    if (input == null) {
      input = new Input();
      input.hasCache = shuffle.hasCache();
      for (Shuffle parent : shuffle.parents) {
        Input earlier = inputOf(parent);
        input.hasCache |= earlier.hasCache;
        input.isComplete &= earlier.isComplete;
        input.newestMapId = Math.max(input.newestMapId, earlier.newestMapId);
        addOutputs(parent, input);
      }
      inputs.put(shuffle, input);
    }
    return input;
  }

  private void addOutputs(Shuffle parent, Input input) {
    ShuffleStatus registry = registries.apply(parent).orElse(null);
    // After a mismatch of checksums, Spark drops later outputs on purpose.
    if (registry == null
        || (HAS_CHECKSUMS
            && ((scala.collection.Set<?>) Internals.get(registry, "checksumMismatchIndices"))
                .nonEmpty())) {
      input.newestMapId = Long.MAX_VALUE;
      return;
    }
    for (int i = 0; i < parent.millis.length; i++) {
      MapStatus present = registry.mapStatuses()[i];
      MapStatus dropped = registry.mapStatusesDeleted()[i];
      MapStatus last = present == null ? dropped : present;
      input.isComplete &= present != null;
      if (last != null && (dropped == null || !hasChecksum(last))) {
        input.newestMapId = Math.max(input.newestMapId, last.mapId());
      }
    }
  }
}
