package io.shuffleguard.e2e;

import static io.shuffleguard.testcluster.SparkRun.claimOf;
import static io.shuffleguard.testcluster.SparkRun.idOf;
import static io.shuffleguard.testing.Waiting.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.e2e.ChaosIT.Kind;
import io.shuffleguard.e2e.Mishap.Obstacle;
import io.shuffleguard.testcluster.DeadAddress;
import io.shuffleguard.testcluster.Rounds;
import io.shuffleguard.testcluster.Rounds.Outcome;
import io.shuffleguard.testcluster.Rounds.Shape;
import io.shuffleguard.testcluster.SparkRun;
import io.shuffleguard.testing.Waiting;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Plays one {@link Mishap} on a running driver, and checks the rows, the pods and the claims. */
final class ChaosRound {
  static final int EXECUTORS = 3;
  static final int EXTRA_EXECUTORS = 2;

  /** The jobs whose tasks give other rows when they run again. */
  private static final Set<Shape> RANDOM =
      Set.of(
          Shape.SALTED,
          Shape.ROUND_ROBIN,
          Shape.CACHED,
          Shape.READ_TWICE,
          Shape.SLOW_READER,
          Shape.SLOW_ACTIONS);

  /** How long an obstacle lasts, and how long recomputation waits for a volume that cannot come. */
  private static final Duration A_WHILE = Duration.ofSeconds(4);

  /** An agent may rightly never go after a volume, so recomputation cannot wait for ever. */
  private static final Duration UNTIL_A_POD_IS_ASKED_FOR = Duration.ofSeconds(15);

  private static final Duration LONG_ENOUGH = Duration.ofSeconds(35);

  private final Rounds rounds;
  private final SparkRun run;
  private final Mishap mishap;
  private final Kind kind;
  private final List<JsonNode> victims = new ArrayList<>();
  private final List<DeadAddress> deadAddresses = new ArrayList<>();
  private final Set<Integer> recoveryPods = new HashSet<>();
  private Set<Integer> podsBefore = Set.of();
  private volatile Instant lostAt = Instant.now();
  private int claimsBefore;
  private boolean hasAgent;
  private boolean hadSecondLoss;
  private boolean isObstacleOver;
  private boolean isRecomputing;

  ChaosRound(Rounds rounds, Mishap mishap, Kind kind) {
    this.kind = kind;
    this.rounds = rounds;
    this.run = rounds.run;
    this.mishap = mishap;
  }

  /** Returns a line that says how it went. */
  String play() {
    try {
      run.holdOldVolumes(() -> !mishap.attach().map(this::hasPassed).orElse(false));
      rounds.begin(mishap.shape(), Rounds.NO_PAUSE);
      hasAgent = run.driverLog().contains("recovery is on");
      assertThat(hasAgent).isEqualTo(kind != Kind.EXCLUDING && !Boolean.getBoolean("chaos.plain"));
      await(
          "the moment of the loss",
          () -> rounds.finishedTasks() >= mishap.afterTasks() || rounds.hasEnded());
      Waiting.pause(mishap.lag().dividedBy(3));
      loseFirst();
      rounds.poll("the end of seed " + mishap.seed(), this::stepUntilTheJobEnds);
      run.liftLimit();
      Outcome outcome = rounds.outcome();
      rounds.cleanUp();
      awaitUsualSize();
      assertThat(rounds.log()).doesNotContain("recovery is off", "NullPointerException");
      // Decommissioning moves files without their checksums.
      if (kind != Kind.DECOMMISSIONING) {
        assertThat(rounds.lossLines()).noneMatch(line -> line.contains("missing or damaged"));
      }
      return judge(outcome) + "; " + rounds.lossLines();
    } finally {
      deadAddresses.forEach(DeadAddress::close);
    }
  }

  private void loseFirst() {
    List<JsonNode> pods = rounds.livePods();
    podsBefore = Set.copyOf(pods.stream().map(SparkRun::idOf).toList());
    claimsBefore = run.claims().size();
    JsonNode victim = pick(pods);
    switch (mishap.obstacle()) {
      case PODS_REFUSED -> run.limit("pods", 0);
      case SECOND_POD_REFUSED -> run.limit("pods", 1);
      case CLAIM_DELETED -> run.deleteClaimsOf(victim);
      case NONE, CLAIM_DELETED_LATER -> {}
    }
    lostAt = Instant.now();
    lose(victim);
    if (mishap.losesAll()) {
      pods.stream().filter(pod -> !isVictim(pod) && rounds.hasLaunched(pod)).forEach(this::lose);
    }
  }

  private JsonNode pick(List<JsonNode> pods) {
    List<JsonNode> running =
        pods.stream().filter(pod -> !isVictim(pod) && rounds.hasLaunched(pod)).toList();
    return running.get(mishap.victim() % running.size());
  }

  private void lose(JsonNode victim) {
    victims.add(victim);
    switch (mishap.death()) {
      case KILL -> rounds.kill(victim);
      case DEAD_NODE -> deadAddresses.add(run.killNode(victim));
      case FORCED_DELETION -> run.deleteNow(victim);
      case EVICTION -> run.evict(victim);
    }
  }

  private boolean stepUntilTheJobEnds() {
    List<JsonNode> pods = checkBounds();
    if (!hadSecondLoss
        && mishap.secondLoss().filter(this::hasPassed).isPresent()
        && pods.stream().anyMatch(rounds::hasLaunched)) {
      hadSecondLoss = true;
      lose(pick(pods));
    }
    if (hasPassed(A_WHILE) && !isObstacleOver) {
      isObstacleOver = true;
      run.liftLimit();
      if (mishap.obstacle() == Obstacle.CLAIM_DELETED_LATER) {
        run.deleteClaimsOf(victims.get(0));
      }
    }
    if (!isRecomputing && mayRecompute(pods)) {
      isRecomputing = true;
      Waiting.pause(mishap.lag());
      rounds.allowRecomputation();
    }
    return rounds.hasEnded();
  }

  private boolean mayRecompute(List<JsonNode> pods) {
    boolean isStarting =
        pods.stream().anyMatch(pod -> SparkRun.hasOldClaim(pod) && !rounds.hasLaunched(pod));
    boolean isDecided =
        !hasAgent
            || rounds.lossLines().size() >= victims.size()
            || hasPassed(isStarting ? LONG_ENOUGH : UNTIL_A_POD_IS_ASKED_FOR);
    boolean isHopeless = mishap.attach().isEmpty() && hasPassed(A_WHILE);
    return switch (mishap.recomputation()) {
      case AT_ONCE -> true;
      case NECK_AND_NECK ->
          isDecided
              || isHopeless
              || pods.stream()
                  .anyMatch(
                      pod ->
                          !podsBefore.contains(idOf(pod))
                              && SparkRun.hasOldClaim(pod)
                              && rounds.hasLaunched(pod));
      case AFTER_RECOVERY -> isDecided || isHopeless;
    };
  }

  /** Each loss may cost one recovery pod and one new claim, and all of them only so many pods. */
  private List<JsonNode> checkBounds() {
    List<JsonNode> pods = rounds.livePods().stream().filter(pod -> !isVictim(pod)).toList();
    assertThat(pods.size()).as("pods").isLessThanOrEqualTo(EXECUTORS + EXTRA_EXECUTORS);
    // Spark replaces an executor that it has excluded and killed.
    if (kind != Kind.EXCLUDING) {
      assertThat(run.claims())
          .hasSizeLessThanOrEqualTo(Math.max(claimsBefore, EXECUTORS) + victims.size());
    }
    pods.stream()
        .filter(pod -> SparkRun.hasOldClaim(pod) && !podsBefore.contains(idOf(pod)))
        .forEach(pod -> recoveryPods.add(idOf(pod)));
    assertThat(recoveryPods)
        .as("new pods with an old claim")
        .hasSizeLessThanOrEqualTo(victims.size());
    return pods;
  }

  /**
   * Spark never deletes a lost executor's claim, so the test does where the agent left it alone.
   */
  private void awaitUsualSize() {
    rounds.poll(
        "the pods of seed " + mishap.seed() + " to start or go",
        () -> {
          List<JsonNode> pods = checkBounds();
          // Dynamic allocation need not replace a lost executor.
          return !pods.isEmpty()
              && run.executors().size() == pods.size()
              && pods.stream().allMatch(rounds::hasLaunched)
              && (pods.size() >= EXECUTORS || kind == Kind.DYNAMIC);
        });
    List<String> inUse = rounds.livePods().stream().map(SparkRun::claimOf).toList();
    victims.stream().filter(pod -> !inUse.contains(claimOf(pod))).forEach(run::deleteClaimsOf);
  }

  /**
   * Plain Spark can lose random rows, or abort, if it computes map outputs again when reducers have
   * begun. Only a loss that this test caused at such a time excuses a wrong result. Where the agent
   * put something back, Spark must be seen to have computed something else again.
   */
  private String judge(Outcome outcome) {
    boolean wasPutBack = rounds.lossLines().stream().anyMatch(line -> line.contains(" recovered "));
    assertThat(wasPutBack && mishap.shape() == Shape.CACHED).as("put back from a cache").isFalse();
    if (outcome.isRight()) {
      return "right";
    }
    boolean sparkMayFail =
        RANDOM.contains(mishap.shape())
            && !Collections.disjoint(
                outcome.lostInResultStage(), victims.stream().map(SparkRun::idOf).toList())
            && (!wasPutBack || outcome.mapTasksRepeated() > 0 || !outcome.failure().isEmpty());
    // Here the reducers of the random shuffle are map tasks, and begin before the result stage.
    sparkMayFail |=
        mishap.shape() == Shape.READ_TWICE && !wasPutBack && outcome.mapTasksRepeated() > 0;
    assertThat(sparkMayFail).withFailMessage(outcome::describe).isTrue();
    return "wrong with %s put back and %d map tasks repeated, %s"
        .formatted(
            wasPutBack ? "something" : "nothing", outcome.mapTasksRepeated(), outcome.describe());
  }

  private boolean isVictim(JsonNode pod) {
    return victims.stream().anyMatch(victim -> idOf(victim) == idOf(pod));
  }

  private boolean hasPassed(Duration time) {
    return Instant.now().isAfter(lostAt.plus(time));
  }
}
