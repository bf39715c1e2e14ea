package io.shuffleguard.agent.outputs;

import static java.util.Comparator.comparingInt;
import static java.util.stream.Collectors.toList;

import io.shuffleguard.agent.Internals;
import io.shuffleguard.agent.Reason;
import io.shuffleguard.agent.outputs.Output.Demand;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.stream.Stream;
import org.apache.spark.MapOutputTrackerMaster;
import org.apache.spark.ShuffleStatus;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.DAGScheduler;
import org.apache.spark.scheduler.MapStatus;
import org.apache.spark.scheduler.ShuffleMapStage;
import org.apache.spark.scheduler.Stage;
import org.apache.spark.scheduler.Task;
import org.apache.spark.scheduler.TaskInfo;
import org.apache.spark.storage.BlockManagerId;

/** The shuffles of a SparkContext: where their outputs are, and which of them Spark needs. */
public final class Shuffles implements MapOutputs {
  private final SparkContext context;
  private final Iterable<?> queuedEvents;
  private final boolean mayCancel;
  private final DAGScheduler dag;
  private final MapOutputTrackerMaster tracker;

  /** An entry goes when Spark cleans its shuffle up. */
  private final Map<ShuffleStatus, Shuffle> known = new WeakHashMap<>();

  public Shuffles(SparkContext context, Iterable<?> queuedEvents) {
    this.context = context;
    this.queuedEvents = queuedEvents;
    this.mayCancel = Recomputation.mayCancel(context.conf());
    this.dag = context.dagScheduler();
    this.tracker = (MapOutputTrackerMaster) context.env().mapOutputTracker();
  }

  public void taskBegan(Task<?> task, TaskInfo info) {
    stageOf(task)
        .flatMap(this::writtenBy)
        .ifPresent(shuffle -> shuffle.lastTask[task.partitionId()] = info.taskId());
  }

  public void taskSucceeded(Task<?> task, TaskInfo info) {
    int millis = (int) Math.min(info.finishTime() - info.launchTime(), Integer.MAX_VALUE);
    Optional<Stage> stage = stageOf(task);
    stage.ifPresent(reader -> readBy(reader).forEach(shuffle -> shuffle.isRead = true));
    stage.flatMap(this::writtenBy).ifPresent(it -> it.millis[task.partitionId()] = millis);
  }

  /** Spark keeps the last status that it dropped for each partition, so no loss is noted here. */
  @Override
  public Map<String, List<Output>> lostOn(Set<String> executors) {
    Map<String, List<Output>> lost = new HashMap<>();
    Set<Shuffle> needed = needed();
    Lineage lineage = new Lineage(this::registryOf);
    for (Shuffle shuffle : parentsFirst()) {
      ShuffleStatus registry = registryOf(shuffle).orElse(null);
      for (int i = 0; registry != null && i < shuffle.millis.length; i++) {
        MapStatus status = registry.mapStatusesDeleted()[i];
        if (status == null || !executors.contains(status.location().executorId())) {
          continue;
        }
        // With checksums, the output can outlast the recomputation of its input.
        Demand demand =
            lineage.hasInput(shuffle) || Lineage.hasChecksum(status) ? Demand.NOW : Demand.LATER;
        lost.computeIfAbsent(status.location().executorId(), absent -> new ArrayList<>())
            .add(
                new Output(
                    shuffle.id,
                    i,
                    status.mapId(),
                    shuffle.millis[i],
                    needed.contains(shuffle) ? demand : Demand.NONE,
                    obstacle(shuffle, registry, i, lineage)));
      }
    }
    return lost;
  }

  @Override
  public Map<Output, Long> putBack(Map<Output, BlockManagerId> offers) {
    return new PutBack(context, this, offers).run(queuedEvents);
  }

  /** Why the output that Spark last dropped for this partition can no longer be put back. */
  Optional<Reason> obstacle(Shuffle shuffle, ShuffleStatus registry, int i, Lineage lineage) {
    MapStatus dropped = registry.mapStatusesDeleted()[i];
    if (dropped == null || registry.mapStatuses()[i] != null) {
      return Optional.of(Reason.RECOMPUTED);
    }
    Optional<Reason> misfit = lineage.obstacle(shuffle, dropped.mapId());
    boolean mustFinish = !mayCancel && shuffle.lastTask[i] > dropped.mapId();
    return misfit.isPresent() || !mustFinish ? misfit : Optional.of(Reason.BEGUN);
  }

  List<Shuffle> parentsFirst() {
    return known.values().stream().sorted(comparingInt(it -> it.depth)).collect(toList());
  }

  /**
   * The shuffles whose missing outputs Spark will compute again. That is so if an unfinished stage
   * writes or reads the shuffle, if no stage has read it yet, or if it is the input of another
   * missing output that is needed.
   */
  private Set<Shuffle> needed() {
    Deque<Shuffle> next = new ArrayDeque<>();
    known.values().stream().filter(shuffle -> !shuffle.isRead).forEach(next::add);
    Stream.of(dag.runningStages(), dag.waitingStages(), dag.failedStages())
        .flatMap(stages -> Internals.list(stages, Stage.class).stream())
        .forEach(
            stage -> {
              writtenBy(stage).ifPresent(next::add);
              next.addAll(readBy(stage));
            });
    Set<Shuffle> needed = new HashSet<>();
    while (!next.isEmpty()) {
      Shuffle shuffle = next.pop();
      if (needed.add(shuffle) && !isComplete(shuffle)) {
        next.addAll(shuffle.parents);
      }
    }
    return needed;
  }

  private Optional<Stage> stageOf(Task<?> task) {
    return Internals.optional(dag.stageIdToStage().get(task.stageId()), Stage.class);
  }

  /** Empty while no running job has the shuffle in its lineage. */
  Optional<ShuffleMapStage> stageOf(Shuffle shuffle) {
    return Internals.optional(dag.shuffleIdToMapStage().get(shuffle.id), ShuffleMapStage.class);
  }

  /** Empty once Spark has cleaned the shuffle up. */
  Optional<ShuffleStatus> registryOf(Shuffle shuffle) {
    return registry(shuffle.id).filter(registry -> shuffle.equals(known.get(registry)));
  }

  private boolean isComplete(Shuffle shuffle) {
    return registryOf(shuffle)
        .filter(registry -> registry.numAvailableMapOutputs() == shuffle.millis.length)
        .isPresent();
  }

  private List<Shuffle> readBy(Stage stage) {
    List<Shuffle> read = new ArrayList<>();
    Internals.list(stage.parents(), Stage.class)
        .forEach(parent -> writtenBy(parent).ifPresent(read::add));
    return read;
  }

  private Optional<Shuffle> writtenBy(Stage stage) {
    if (!(stage instanceof ShuffleMapStage)) {
      return Optional.empty();
    }
    int id = ((ShuffleMapStage) stage).shuffleDep().shuffleId();
    return registry(id)
        .map(
            registry -> {
              if (!known.containsKey(registry)) {
                known.put(registry, new Shuffle(id, stage, readBy(stage)));
              }
              return known.get(registry);
            });
  }

  private Optional<ShuffleStatus> registry(int id) {
    return Internals.optional(tracker.shuffleStatuses().get(id), ShuffleStatus.class);
  }
}
