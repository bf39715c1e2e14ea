package io.shuffleguard.agent.outputs;

import io.shuffleguard.agent.Messages;
import io.shuffleguard.agent.Reason;
import java.util.Optional;

/** What one map task wrote on a lost executor. It is valid until the scheduler's next event. */
public final class Output {
  /** What Spark will do without this output. */
  public enum Demand {
    NONE,
    /** It will compute it again, once it has computed its input again. */
    LATER,
    /** It is computing it again, and the old output would still do in its place. */
    NOW
  }

  public final int shuffleId;
  final int partition;
  final long mapId;

  /** How long its task took. */
  public final long millis;

  public final Demand demand;

  /** Why it can no longer be put back. */
  public final Optional<Reason> obstacle;

  public Output(
      int shuffleId,
      int partition,
      long mapId,
      long millis,
      Demand demand,
      Optional<Reason> obstacle) {
    this.shuffleId = shuffleId;
    this.partition = partition;
    this.mapId = mapId;
    this.millis = millis;
    this.demand = demand;
    this.obstacle = obstacle;
  }

  public String name() {
    return Messages.output(shuffleId, mapId);
  }
}
