package io.shuffleguard.agent;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.spark.storage.BlockManagerId;

/**
 * What an executor asks its driver, in this order. A map output goes by the stem of its files'
 * names. During an upgrade the two may have different agents, so any change here needs a new
 * endpoint name.
 */
public final class Messages {
  public static final String ENDPOINT = "shuffleguard-recovery-1";

  private Messages() {}

  public static String output(int shuffleId, long mapId) {
    return "shuffle_" + shuffleId + "_" + mapId + "_0";
  }

  /** Answered with a text that is unique to this SparkContext. */
  public static final class Hello implements Serializable {
    private static final long serialVersionUID = 1L;
  }

  /** Asked on finding other executors' folders. Answered with {@link Wanted}. */
  public static final class Search implements Serializable {
    private static final long serialVersionUID = 1L;
    public final String executor;

    public Search(String executor) {
      this.executor = executor;
    }
  }

  public static final class Wanted implements Serializable {
    private static final long serialVersionUID = 1L;
    public final Set<String> deadExecutors;
    public final List<String> outputs;

    public Wanted(Set<String> deadExecutors, List<String> outputs) {
      this.deadExecutors = new HashSet<>(deadExecutors);
      this.outputs = new ArrayList<>(outputs);
    }
  }

  /** These outputs are now served here. Answered with whether the driver still waits for more. */
  public static final class Found implements Serializable {
    private static final long serialVersionUID = 1L;
    public final BlockManagerId location;
    public final List<String> outputs;

    public Found(BlockManagerId location, List<String> outputs) {
      this.location = location;
      this.outputs = new ArrayList<>(outputs);
    }
  }

  /** The executor will recover nothing more, and its own files will outlive it. */
  public static final class Ready implements Serializable {
    private static final long serialVersionUID = 1L;
    public final String executor;

    public Ready(String executor) {
      this.executor = executor;
    }
  }
}
