package io.shuffleguard.e2e;

import static io.shuffleguard.e2e.RecoveryIT.awaitLossLine;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.testcluster.Rounds;
import io.shuffleguard.testcluster.Rounds.Outcome;
import io.shuffleguard.testcluster.Rounds.Shape;
import io.shuffleguard.testcluster.SparkRun;
import io.shuffleguard.testing.Waiting;
import java.time.Duration;
import java.time.Instant;

/** The cases of {@link RecoveryIT} in which plain Spark is right, and recovery could do harm. */
final class FragileJobs {
  /** For the jobs that outlast it. It leaves a busy machine time to start a pod. */
  static final Duration MAX_WAIT = Duration.ofSeconds(40);

  private FragileJobs() {}

  static void cached(Rounds rounds, Shape shape) {
    loseTheFinishedMapTask(rounds, shape);
    String line = awaitLossLine(rounds);
    assertRight(rounds);
    assertThat(line).endsWith("because they were computed from cached data");
    assertThat(rounds.log()).doesNotContain("gets the claims");
  }

  static void cachedLater(Rounds rounds) {
    loseTheOnlyExecutor(rounds, Shape.CACHED_LATER, 1);
    String line = awaitLossLine(rounds);
    assertRight(rounds);
    assertThat(line).endsWith("because they were computed from cached data");
  }

  /** The volume is back when the ids have been computed again, and their counts have not. */
  static void readTwice(Rounds rounds) {
    rounds.run.holdOldVolumes(() -> true);
    loseTheOnlyExecutor(rounds, Shape.READ_TWICE, 2);
    rounds.allowRecomputation(0);
    rounds.awaitRecomputationOf(1);
    rounds.run.holdOldVolumes(() -> false);
    String line = awaitLossLine(rounds);
    assertRight(rounds);
    assertThat(line).endsWith("because their input had to be computed again");
  }

  static void slowReader(Rounds rounds) {
    outlastMaxWait(rounds, Shape.SLOW_READER);
  }

  static void unevenJoin(Rounds rounds) {
    outlastMaxWait(rounds, Shape.UNEVEN_JOIN);
  }

  /**
   * The task needs a fourth executor. Spark gets one by killing an idle executor, which it would
   * not replace while it had one too many.
   */
  static void failingTask(Rounds rounds) {
    loseTheFinishedMapTask(rounds, Shape.FAILING_TASK);
    rounds.poll(
        "the agent to finish or to stay out",
        () -> !rounds.lossLines().isEmpty() || !rounds.run.driverLog().contains("recovery is on"));
    rounds.run.executor(3);
    rounds.poll("the replacement", () -> rounds.livePods().stream().allMatch(rounds::hasLaunched));
    rounds.resume();
    rounds.allowRecomputation();
    rounds.lingerUntil(Instant.now());
    assertRight(rounds);
  }

  static void sharedChannel(Rounds rounds) {
    rounds.run.holdOldVolumes(() -> true);
    loseTheFinishedMapTask(rounds, Shape.SHARED_CHANNEL);
    rounds.awaitRecomputationOf(0);
    rounds.run.holdOldVolumes(() -> false);
    assertThat(awaitLossLine(rounds)).contains(" recovered 1 of them ");
    assertRight(rounds);
    assertThat(rounds.wasInterrupted()).isFalse();
  }

  /** The first of two lost tasks has begun again when the volume is back, and must finish. */
  static void rewritingTasks(Rounds rounds) {
    rounds.run.holdOldVolumes(() -> true);
    loseTheOnlyExecutor(rounds, Shape.REWRITING, 1);
    rounds.awaitRecomputationOf(0);
    rounds.run.holdOldVolumes(() -> false);
    String line = awaitLossLine(rounds);
    assertRight(rounds);
    assertThat(line).contains(" recovered 1 of them ").endsWith("cancelTasks is off");
  }

  /**
   * The replacement starts first, and leaves the lost tasks alone while the recovery pod starts.
   */
  static void noTaskBeginsAgain(Rounds rounds) {
    rounds.run.holdExecutors(id -> id > 1);
    loseTheOnlyExecutor(rounds, Shape.REWRITING, 1);
    rounds.run.executor(3);
    rounds.run.holdExecutors(id -> id > 2);
    rounds.poll("the replacement", () -> rounds.hasLaunched(rounds.run.executor(2)));
    rounds.run.holdExecutors(id -> false);
    assertThat(awaitLossLine(rounds)).contains(" recovered 2 of them ");
    assertThat(assertRight(rounds).mapTasksRepeated()).isZero();
  }

  /**
   * One of two volumes comes back. Its counts wait for the other's ids, which are computed again.
   * They must not get back into the job by migrating from the recovery pod.
   */
  static void decommissionedRecoveryPod(Rounds rounds) {
    rounds.begin(Shape.READ_TWICE, 2);
    rounds.awaitPaused(1);
    rounds.run.deleteClaimsOf(rounds.run.executor(2));
    rounds.livePods().forEach(rounds::kill);
    rounds.poll("both losses", () -> rounds.log().split("Executor lost", -1).length > 2);
    rounds.resume();
    rounds.poll("the ids", () -> rounds.log().contains("is now an ordinary executor"));
    rounds.awaitPods(3);
    JsonNode pod = rounds.livePods().stream().filter(SparkRun::hasOldClaim).findAny().orElseThrow();
    rounds.run.evict(pod);
    rounds.poll("the migration", () -> rounds.run.logOf(pod).contains("Migrated"));
    Waiting.pause(Duration.ofSeconds(3));
    assertRight(rounds);
    assertThat(rounds.log()).doesNotContain("Recover ");
  }

  static void speculation(Rounds rounds) {
    rounds.run.holdOldVolumes(() -> true);
    loseTheOnlyExecutor(rounds, Shape.TWO_ACTIONS, 1);
    rounds.awaitRecomputationOf(0);
    rounds.run.holdOldVolumes(() -> false);
    rounds.poll("the copy's interrupt", rounds::wasInterrupted);
    assertRight(rounds);
  }

  static void agentFault(Rounds rounds) {
    loseTheOnlyExecutor(rounds, Shape.AGENT_FAULT, 1);
    rounds.poll("the fault", () -> rounds.log().contains("recovery is off"));
    assertThat(rounds.log()).contains("a planted fault");
    assertThat(assertRight(rounds).mapTasksRepeated()).isEqualTo(2);
    rounds.cleanUp();
    rounds.end();
  }

  /** No job uses the recovered output for a long time, and then one does. */
  private static void outlastMaxWait(Rounds rounds, Shape shape) {
    loseTheFinishedMapTask(rounds, shape);
    Instant lostAt = Instant.now();
    assertThat(awaitLossLine(rounds)).contains(" recovered 1 of them ");
    rounds.resume();
    rounds.lingerUntil(lostAt.plus(MAX_WAIT).plusSeconds(15));
    assertThat(assertRight(rounds).mapTasksRepeated()).isZero();
  }

  /** The other map task still runs, so no reducer has started. */
  private static void loseTheFinishedMapTask(Rounds rounds, Shape shape) {
    rounds.begin(shape, 0);
    rounds.awaitPaused(1);
    rounds.kill(rounds.firstMapper());
  }

  private static void loseTheOnlyExecutor(Rounds rounds, Shape shape, int pause) {
    rounds.begin(shape, pause);
    rounds.awaitPaused(1);
    rounds.kill(rounds.run.executor(1));
    rounds.poll("the driver to notice", () -> rounds.log().contains("Executor lost"));
    rounds.resume();
  }

  private static Outcome assertRight(Rounds rounds) {
    rounds.resume();
    rounds.allowRecomputation();
    Outcome outcome = rounds.outcome();
    assertThat(outcome.isRight()).withFailMessage(outcome::describe).isTrue();
    return outcome;
  }
}
