package io.shuffleguard.e2e;

import io.shuffleguard.testcluster.Rounds.Shape;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;

/**
 * All that a seed of {@link ChaosIT} decides about one round.
 *
 * @param afterTasks how many tasks finish before the loss
 * @param victim picks the executor, among those that run
 * @param losesAll every executor is lost at once
 * @param attach how long an old volume takes to attach; empty if it never does
 * @param secondLoss the time from the first loss to a second, which may hit a recovery pod
 * @param lag a random part of a second, added to the loss and to the recomputation
 */
record Mishap(
    long seed,
    Shape shape,
    int afterTasks,
    int victim,
    boolean losesAll,
    Death death,
    Optional<Duration> attach,
    Obstacle obstacle,
    Recomputation recomputation,
    Optional<Duration> secondLoss,
    Duration lag) {

  enum Death {
    /** The process ends, so its address refuses connections. */
    KILL,
    /** Its address drops packets. */
    DEAD_NODE,
    FORCED_DELETION,
    EVICTION
  }

  enum Obstacle {
    NONE,
    /** A quota refuses every new pod for a while. */
    PODS_REFUSED,
    /** A quota has room for one new pod only. */
    SECOND_POD_REFUSED,
    CLAIM_DELETED,
    CLAIM_DELETED_LATER
  }

  /** When the tasks that compute the lost outputs again may finish. */
  enum Recomputation {
    AT_ONCE,
    /** Just as the old volume's executor reports, so that either may win. */
    NECK_AND_NECK,
    AFTER_RECOVERY
  }

  static Mishap of(long seed, List<Shape> shapes, List<Death> deaths) {
    // The first values of Random differ little between neighbouring seeds.
    Random random = new Random(new SplittableRandom(seed).nextLong());
    Shape shape = pick(random, shapes);
    return new Mishap(
        seed,
        shape,
        2 + random.nextInt(shape.tasks - 1),
        random.nextInt(100),
        random.nextInt(7) == 0,
        pick(random, deaths),
        random.nextInt(6) == 0 ? Optional.empty() : Optional.of(upTo(random, 5)),
        random.nextInt(5) < 3 ? Obstacle.NONE : pick(random, List.of(Obstacle.values())),
        random.nextInt(3) == 0
            ? Recomputation.AFTER_RECOVERY
            : pick(random, List.of(Recomputation.values())),
        random.nextInt(4) == 0 ? Optional.of(upTo(random, 12)) : Optional.empty(),
        upTo(random, 1));
  }

  private static Duration upTo(Random random, int seconds) {
    return Duration.ofMillis(random.nextInt(1000 * seconds));
  }

  private static <T> T pick(Random random, List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
