package io.shuffleguard.agent.outputs;

import io.shuffleguard.agent.Internals;
import java.lang.ref.WeakReference;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.spark.Dependency;
import org.apache.spark.NarrowDependency;
import org.apache.spark.rdd.DeterministicLevel;
import org.apache.spark.rdd.RDD;
import org.apache.spark.scheduler.Stage;

/** What the agent remembers of a shuffle, since Spark forgets a stage when its jobs end. */
final class Shuffle {
  final int id;

  /** False for a stage that Spark reruns as a whole, such as an indeterminate or barrier stage. */
  final boolean isRecoverable;

  /** The shuffles that its map tasks read. */
  final List<Shuffle> parents;

  /** Greater than that of every shuffle that it was computed from. */
  final int depth;

  /** How long the last successful task of each partition took. */
  final int[] millis;

  /** For each partition, the id of the last task that Spark has started. */
  final long[] lastTask;

  /** Whether a task that reads it has succeeded. Until then, a later stage is sure to need it. */
  boolean isRead;

  /** Spark cleans a shuffle up only once nothing refers to it. */
  private final WeakReference<RDD<?>> rdd;

  private boolean hasCache;

  Shuffle(int id, Stage stage, List<Shuffle> parents) {
    this.id = id;
    this.isRecoverable =
        !stage.rdd().isBarrier()
            && !stage.rdd().outputDeterministicLevel().equals(DeterministicLevel.INDETERMINATE())
            && parents.size() == stage.parents().length();
    this.parents = parents;
    this.depth = 1 + parents.stream().mapToInt(parent -> parent.depth).max().orElse(0);
    this.millis = new int[stage.numPartitions()];
    this.lastTask = new long[stage.numPartitions()];
    this.rdd = new WeakReference<>(stage.rdd());
    this.hasCache = isPersisted(stage.rdd());
  }

  /** Whether an RDD of its stage is persisted now, or was when the agent last looked. */
  boolean hasCache() {
    RDD<?> last = rdd.get();
    hasCache = hasCache || (last != null && isPersisted(last));
    return hasCache;
  }

  /** A local checkpoint sets a storage level too. */
  private static boolean isPersisted(RDD<?> last) {
    Set<Integer> seen = new HashSet<>();
    Deque<RDD<?>> next = new ArrayDeque<>();
    next.add(last);
    while (!next.isEmpty()) {
      RDD<?> step = next.pop();
      if (step.getStorageLevel().isValid()) {
        return true;
      }
      // The type of this sequence differs between versions of Scala.
      for (Dependency<?> input :
          Internals.list(Internals.call(step, "dependencies"), Dependency.class)) {
        if (input instanceof NarrowDependency && seen.add(input.rdd().id())) {
          next.add(input.rdd());
        }
      }
    }
    return false;
  }
}
