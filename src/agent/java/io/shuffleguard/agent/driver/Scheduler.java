package io.shuffleguard.agent.driver;

import java.util.Collection;
import java.util.List;
import java.util.Set;
import org.apache.spark.storage.BlockManagerId;

/** What {@link Losses} needs of Spark. */
interface Scheduler {
  void finished(int stageId, int partition, long millis);

  List<Output> outputsOn(String executor);

  /**
   * Registers the outputs at their new place, and returns those that were still on the executor.
   */
  List<Output> move(List<Output> outputs, String executor, BlockManagerId location);

  /** Stops others from asking the executor for cached and broadcast blocks. */
  void forgetBlocksOn(String executor);

  /**
   * The lost shuffles that the stages write or read, and those that computing them again would
   * read.
   */
  Set<Integer> neededBy(Collection<Integer> stageIds, Set<Integer> lostShuffles);

  /** The stages that run, or wait for their turn. */
  Set<Integer> activeStages();

  int executors();

  /** How many tasks can run at once, with so many more executors. */
  int slots(int moreExecutors);

  boolean wantsMoreExecutors();
}
