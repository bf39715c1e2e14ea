package io.shuffleguard.agent.driver;

import io.shuffleguard.agent.Internals;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.MapOutputTrackerMaster;
import org.apache.spark.ShuffleStatus;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.DAGScheduler;
import org.apache.spark.scheduler.MapStatus;
import org.apache.spark.scheduler.ShuffleMapStage;
import org.apache.spark.scheduler.SparkListenerBlockUpdated;
import org.apache.spark.scheduler.Stage;
import org.apache.spark.storage.BlockManagerId;
import org.apache.spark.storage.BlockUpdatedInfo;
import org.apache.spark.storage.ShuffleDataBlockId;
import org.apache.spark.storage.StorageLevel;
import scala.Option;

/** The stages and map outputs of a SparkContext. Only for the DAG scheduler's thread. */
final class SparkScheduler implements Scheduler {
  private final SparkContext context;
  private final Allocator allocator;
  private final MapOutputTrackerMaster tracker;

  /** Each map task's time, which goes when Spark cleans its shuffle up. */
  private final Map<ShuffleStatus, int[]> millis = new java.util.WeakHashMap<>();

  SparkScheduler(SparkContext context, Allocator allocator) {
    this.context = context;
    this.allocator = allocator;
    this.tracker = (MapOutputTrackerMaster) context.env().mapOutputTracker();
  }

  @Override
  public void finished(int stageId, int partition, long taskMillis) {
    stage(stageId)
        .filter(ShuffleMapStage.class::isInstance)
        .flatMap(stage -> shuffle(shuffleOf(stage)))
        .ifPresent(
            shuffle ->
                millisOf(shuffle)[partition] = (int) Math.min(taskMillis, Integer.MAX_VALUE));
  }

  @Override
  public List<Output> outputsOn(String executor) {
    List<Output> outputs = new ArrayList<>();
    for (int shuffleId :
        Internals.list(Internals.call(tracker.shuffleStatuses(), "keys"), Integer.class)) {
      outputs.addAll(outputsOn(executor, shuffleId));
    }
    return outputs;
  }

  private List<Output> outputsOn(String executor, int shuffleId) {
    List<Output> outputs = new ArrayList<>();
    shuffle(shuffleId)
        .ifPresent(
            shuffle -> {
              MapStatus[] statuses = shuffle.withMapStatuses(MapStatus[]::clone);
              for (int i = 0; i < statuses.length; i++) {
                if (statuses[i] != null && statuses[i].location().executorId().equals(executor)) {
                  outputs.add(new Output(shuffleId, statuses[i].mapId(), millisOf(shuffle)[i]));
                }
              }
            });
    return outputs;
  }

  /**
   * Spark would also bring back an output that it had discarded, to be mixed with a later
   * attempt's.
   */
  @Override
  public List<Output> move(List<Output> outputs, String executor, BlockManagerId location) {
    Set<String> names = outputs.stream().map(Output::name).collect(Collectors.toSet());
    List<Output> moved = new ArrayList<>();
    for (int shuffleId :
        outputs.stream().map(output -> output.shuffleId).collect(Collectors.toSet())) {
      List<Output> current = outputsOn(executor, shuffleId);
      current.removeIf(output -> !names.contains(output.name()));
      current.forEach(output -> tracker.updateMapOutput(shuffleId, output.mapId, location));
      current.stream().findFirst().ifPresent(output -> announce(output, location));
      moved.addAll(current);
    }
    // Executors keep the old locations until the epoch changes.
    tracker.incrementEpoch();
    return moved;
  }

  /** Dynamic allocation would otherwise take the executor for idle, and remove it with the data. */
  private void announce(Output output, BlockManagerId location) {
    context
        .listenerBus()
        .post(
            new SparkListenerBlockUpdated(
                new BlockUpdatedInfo(
                    location,
                    new ShuffleDataBlockId(output.shuffleId, output.mapId, 0),
                    StorageLevel.DISK_ONLY(),
                    0,
                    0)));
  }

  @Override
  public void forgetBlocksOn(String executor) {
    context.env().blockManager().master().removeExecutorAsync(executor);
  }

  @Override
  public Set<Integer> neededBy(Collection<Integer> stageIds, Set<Integer> lostShuffles) {
    Deque<Stage> readers = new ArrayDeque<>();
    stageIds.forEach(id -> stage(id).ifPresent(readers::add));
    Set<Integer> needed = new HashSet<>();
    readers.stream()
        .filter(ShuffleMapStage.class::isInstance)
        .map(SparkScheduler::shuffleOf)
        .filter(lostShuffles::contains)
        .forEach(needed::add);
    while (!readers.isEmpty()) {
      for (Stage parent : Internals.list(readers.pop().parents(), Stage.class)) {
        if (lostShuffles.contains(shuffleOf(parent)) && needed.add(shuffleOf(parent))) {
          readers.push(parent);
        }
      }
    }
    return needed;
  }

  @Override
  public Set<Integer> activeStages() {
    DAGScheduler dag = context.dagScheduler();
    return Stream.of(dag.runningStages(), dag.waitingStages())
        .flatMap(stages -> Internals.list(stages, Stage.class).stream())
        .map(Stage::id)
        .collect(Collectors.toSet());
  }

  @Override
  public int slots(int moreExecutors) {
    double each =
        context.conf().getInt("spark.executor.cores", 1)
            / context.conf().getDouble("spark.task.cpus", 1);
    return (executors() + moreExecutors) * Math.max(1, (int) each);
  }

  @Override
  public boolean wantsMoreExecutors() {
    return allocator.wanted() > executors();
  }

  @Override
  public int executors() {
    return allocator.registered().size();
  }

  private int[] millisOf(ShuffleStatus shuffle) {
    return millis.computeIfAbsent(shuffle, absent -> new int[shuffle.mapStatuses().length]);
  }

  private Optional<Stage> stage(int id) {
    return optional(context.dagScheduler().stageIdToStage().get(id));
  }

  private Optional<ShuffleStatus> shuffle(int id) {
    return optional(tracker.shuffleStatuses().get(id));
  }

  private static int shuffleOf(Stage mapStage) {
    return ((ShuffleMapStage) mapStage).shuffleDep().shuffleId();
  }

  private static <T> Optional<T> optional(Option<T> option) {
    return option.isEmpty() ? Optional.empty() : Optional.of(option.get());
  }
}
