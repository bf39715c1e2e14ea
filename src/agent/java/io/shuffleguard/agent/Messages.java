package io.shuffleguard.agent;

import java.io.Serializable;
import java.util.Collection;
import java.util.HashSet;
import java.util.Set;
import org.apache.spark.storage.BlockManagerId;

/**
 * What an executor asks its driver, in this order. A map output goes by the stem of its files'
 * names. During an upgrade the two may have different agents, so any change here needs a new
 * endpoint name.
 */
public final class Messages {
  public static final String ENDPOINT = "shuffleguard-recovery-3";

  private Messages() {}

  public static String output(int shuffleId, long mapId) {
    return "shuffle_" + shuffleId + "_" + mapId + "_0";
  }

  /** Sent before the executor can get a task. The answer is a text unique to this SparkContext. */
  public static final class Hello implements Serializable {
    private static final long serialVersionUID = 2L;
    public final String executor;

    public Hello(String executor) {
      this.executor = executor;
    }
  }

  /** The executor has found folders of these other executors. The answer is {@link Wanted}. */
  public static final class Search implements Serializable {
    private static final long serialVersionUID = 2L;
    public final Set<String> owners;

    public Search(Collection<String> owners) {
      this.owners = new HashSet<>(owners);
    }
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

  /** The executor can serve these outputs from now on, and will recover no others. */
  public static final class Found implements Serializable {
    private static final long serialVersionUID = 2L;
    public final String executor;
    public final BlockManagerId location;
    public final Set<String> lostExecutors;
    public final Set<String> outputs;

    public Found(
        String executor,
        BlockManagerId location,
        Collection<String> lostExecutors,
        Collection<String> outputs) {
      this.executor = executor;
      this.location = location;
      this.lostExecutors = new HashSet<>(lostExecutors);
      this.outputs = new HashSet<>(outputs);
    }
  }
}
