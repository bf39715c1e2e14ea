package io.shuffleguard.advice.run;

import static java.util.Objects.requireNonNullElse;

import io.shuffleguard.eventlog.Event;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One executor's life. */
public final class Executor {
  /** A change in the size of the blocks that the executor keeps on disk. */
  public record BlockChange(long time, long bytes) {}

  private static final int MAX_INFERRED_SLOTS = 256;

  /** The work whose outputs a loss would take. */
  final List<Work> atRisk = new ArrayList<>();

  private final String id;
  private final long added;
  private final List<Work> work = new ArrayList<>();
  private final Map<String, Long> blocks = new HashMap<>();
  private final List<BlockChange> blockChanges = new ArrayList<>();

  /** When each slot came free, where the log does not give the executor's cores. */
  private final List<Long> slotsFreeAt = new ArrayList<>(0);

  private int cores;
  private long removed = Long.MAX_VALUE;
  private Event.@Nullable Departure departure;
  private Event.Bytes bytes = Event.Bytes.NONE;

  Executor(String id, long added) {
    this.id = id;
    this.added = added;
  }

  public String id() {
    return id;
  }

  public int cores() {
    return Math.max(1, cores);
  }

  public long added() {
    return added;
  }

  /** When it was removed, or else the end of the log. */
  public long removed() {
    return removed;
  }

  /** Empty if it stayed to the end. */
  public Optional<Event.Departure> departure() {
    return Optional.ofNullable(departure);
  }

  /** Summed over all its tasks, whether they succeeded or not. */
  public Event.Bytes bytes() {
    return bytes;
  }

  public List<Work> work() {
    return work;
  }

  public List<BlockChange> blockChanges() {
    return blockChanges;
  }

  void setCores(int count) {
    cores = count;
  }

  int slots(int taskCpus) {
    return cores > 0 ? Math.max(1, cores / taskCpus) : slotsFreeAt.size();
  }

  /** Tasks come in the order of their ends. One that fits into no known slot shows another. */
  void inferSlots(Event.Task task) {
    if (cores == 0) {
      slotsFreeAt.stream()
          .filter(time -> time <= task.launched())
          .max(Long::compare)
          .ifPresent(slotsFreeAt::remove);
      if (slotsFreeAt.size() < MAX_INFERRED_SLOTS) {
        slotsFreeAt.add(task.finished());
      }
    }
  }

  void count(Event.Bytes more) {
    bytes = bytes.plus(more);
  }

  void leave(Event.Departure how, long time) {
    departure = how;
    endAt(time);
    blocks.clear();
  }

  void endAt(long time) {
    removed = Math.max(added, Math.min(removed, time));
  }

  /** Changes of one sign within a second are kept as one, which leaves every peak as it is. */
  void store(String block, long diskBytes, long time) {
    Long before = diskBytes == 0 ? blocks.remove(block) : blocks.put(block, diskBytes);
    long change = diskBytes - requireNonNullElse(before, 0L);
    if (change == 0) {
      return;
    }
    int last = blockChanges.size() - 1;
    BlockChange previous = last < 0 ? null : blockChanges.get(last);
    if (previous != null
        && time - previous.time() < 1000
        && (previous.bytes() > 0) == (change > 0)) {
      blockChanges.set(last, new BlockChange(previous.time(), previous.bytes() + change));
    } else {
      blockChanges.add(new BlockChange(time, change));
    }
  }
}
