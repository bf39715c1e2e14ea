package io.shuffleguard.agent.outputs;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import io.shuffleguard.agent.Internals;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.spark.MapOutputTrackerMaster;
import org.apache.spark.ShuffleStatus;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.BeginEvent;
import org.apache.spark.scheduler.CompletionEvent;
import org.apache.spark.scheduler.DAGScheduler;
import org.apache.spark.scheduler.MapStatus;
import org.apache.spark.scheduler.ShuffleMapStage;
import org.apache.spark.scheduler.SparkListenerBlockUpdated;
import org.apache.spark.scheduler.Task;
import org.apache.spark.scheduler.TaskSchedulerImpl;
import org.apache.spark.scheduler.cluster.CoarseGrainedSchedulerBackend;
import org.apache.spark.storage.BlockManagerId;
import org.apache.spark.storage.BlockUpdatedInfo;
import org.apache.spark.storage.ShuffleDataBlockId;
import org.apache.spark.storage.StorageLevel;

/** Registers lost outputs at their new place, in place of the tasks that compute them again. */
final class PutBack {
  private final SparkContext context;
  private final Shuffles shuffles;
  private final Lineage lineage;
  private final Map<Output, BlockManagerId> offers;
  private final Map<Output, Long> saved = new HashMap<>();
  private final List<ShuffleMapStage> stages = new ArrayList<>();

  /** By stage and partition, the tasks whose start or end is still in the event queue. */
  private final Set<String> queued = new HashSet<>();

  PutBack(SparkContext context, Shuffles shuffles, Map<Output, BlockManagerId> offers) {
    this.context = context;
    this.shuffles = shuffles;
    this.lineage = new Lineage(shuffles::registryOf);
    this.offers = offers;
  }

  Map<Output, Long> run(Iterable<?> queuedEvents) {
    Map<Integer, List<Output>> byShuffle =
        offers.keySet().stream().collect(groupingBy(output -> output.shuffleId));
    try {
      // While this lock is held, no task starts or ends, and no executor is lost.
      synchronized (context.taskScheduler()) {
        for (Object event : queuedEvents) {
          if (event instanceof BeginEvent || event instanceof CompletionEvent) {
            Task<?> task = (Task<?>) Internals.call(event, "task");
            queued.add(task.stageId() + "/" + task.partitionId());
          }
        }
        for (Shuffle shuffle : shuffles.parentsFirst()) {
          List<Output> offered = byShuffle.get(shuffle.id);
          if (offered != null) {
            shuffles.registryOf(shuffle).ifPresent(it -> putBack(shuffle, it, offered));
          }
        }
      }
    } finally {
      // Also after a fault: no task is left to end a stage whose last copies were cancelled.
      if (!saved.isEmpty()) {
        // Executors keep the locations that they know until the epoch changes.
        ((MapOutputTrackerMaster) context.env().mapOutputTracker()).incrementEpoch();
      }
      stages.forEach(this::finishIfComplete);
    }
    return saved;
  }

  private void putBack(Shuffle shuffle, ShuffleStatus registry, List<Output> offered) {
    CoarseGrainedSchedulerBackend backend =
        (CoarseGrainedSchedulerBackend) context.schedulerBackend();
    Optional<ShuffleMapStage> stage = shuffles.stageOf(shuffle);
    // A queued task would replace the output, or mark it as pending, after reducers had read it.
    List<Output> outputs =
        offered.stream()
            .filter(output -> lineage.hasInput(shuffle))
            .filter(
                output ->
                    !shuffles.obstacle(shuffle, registry, output.partition, lineage).isPresent())
            .filter(output -> backend.isExecutorActive(locationOf(output).executorId()))
            .filter(
                it -> !stage.isPresent() || !queued.contains(stage.get().id() + "/" + it.partition))
            .collect(toList());
    if (outputs.isEmpty()) {
      return;
    }
    // This comes first: after a fault, Spark only finds the partitions missing again.
    stage.ifPresent(stages::add);
    TaskSchedulerImpl scheduler = (TaskSchedulerImpl) context.taskScheduler();
    long wasted = stage.map(live -> Recomputation.cancel(scheduler, live, outputs)).orElse(0L);
    Set<BlockManagerId> announced = new HashSet<>();
    for (Output output : outputs) {
      MapStatus status = registry.mapStatusesDeleted()[output.partition];
      status.updateLocation(locationOf(output));
      // Its return type differs between versions.
      Internals.call(registry, "addMapOutput", output.partition, status);
      saved.put(output, Math.max(0, output.millis - wasted / outputs.size()));
      if (announced.add(status.location())) {
        announce(output, status.location());
      }
    }
  }

  private BlockManagerId locationOf(Output output) {
    return requireNonNull(offers.get(output));
  }

  /** Dynamic allocation would otherwise take the executor for idle, and remove it with the data. */
  private void announce(Output output, BlockManagerId location) {
    ShuffleDataBlockId block = new ShuffleDataBlockId(output.shuffleId, output.mapId, 0);
    context
        .listenerBus()
        .post(
            new SparkListenerBlockUpdated(
                new BlockUpdatedInfo(location, block, StorageLevel.DISK_ONLY(), 0, 0)));
  }

  /** Spark does the same when the last task of a map stage succeeds. */
  private void finishIfComplete(ShuffleMapStage stage) {
    DAGScheduler dag = context.dagScheduler();
    if (dag.runningStages().contains(stage) && stage.pendingPartitions().isEmpty()) {
      try {
        Internals.call(dag, "processShuffleMapStageCompletion", stage);
      } catch (IllegalStateException faultOfSparks) {
        // Spark fails its jobs over such a fault. They would otherwise wait for ever.
        dag.eventProcessLoop().onError(faultOfSparks);
        throw faultOfSparks;
      }
    }
  }
}
