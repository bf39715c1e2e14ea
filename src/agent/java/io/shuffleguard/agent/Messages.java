package io.shuffleguard.agent;

import java.io.Serializable;
import java.util.Collection;
import java.util.HashSet;
import java.util.Set;
import org.apache.spark.storage.BlockManagerId;

/**
 * What an executor asks its driver. Before it can get a task, it sends its id as a {@code String},
 * and gets a text unique to this SparkContext. If it finds folders of other executors, it sends
 * their ids as a {@code String[]}, and gets {@link Wanted}.
 */
public final class Messages {
  public static final String ENDPOINT = "shuffleguard-recovery-3";

  private Messages() {}

  /** A map output goes by the stem of its files' names. */
  public static String output(int shuffleId, long mapId) {
    return "shuffle_" + shuffleId + "_" + mapId + "_0";
  }

  /** Which of the folders' owners are lost, and which of their outputs Spark still lacks. */
  public static final class Wanted implements Serializable {
    private static final long serialVersionUID = 2L;
    public final Set<String> lostExecutors;
    public final Set<String> outputs;

    public Wanted(Collection<String> lostExecutors, Collection<String> outputs) {
      this.lostExecutors = new HashSet<>(lostExecutors);
      this.outputs = new HashSet<>(outputs);
    }
  }

  /** Asked before a recovered output migrates. The answer is whether Spark has it registered. */
  public static final class IsRegistered implements Serializable {
    private static final long serialVersionUID = 2L;
    public final int shuffleId;
    public final long mapId;

    public IsRegistered(int shuffleId, long mapId) {
      this.shuffleId = shuffleId;
      this.mapId = mapId;
    }
  }

  /** The executor can serve these outputs from now on, and will recover no others. */
  public static final class Found implements Serializable {
    private static final long serialVersionUID = 2L;
    public final String executor;
    public final BlockManagerId location;
    public final Wanted content;

    public Found(String executor, BlockManagerId location, Wanted content) {
      this.executor = executor;
      this.location = location;
      this.content = content;
    }
  }
}
