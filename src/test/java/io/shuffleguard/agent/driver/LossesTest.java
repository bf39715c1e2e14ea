package io.shuffleguard.agent.driver;

import static org.assertj.core.api.Assertions.assertThat;

import io.shuffleguard.agent.Internals;
import io.shuffleguard.agent.Messages;
import io.shuffleguard.agent.driver.ExecutorPod.State;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.storage.BlockManagerId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The wait and the passing of claims, on a clock of their own. RecoveryIT has the real scheduler.
 */
class LossesTest {
  private static final long MAX_WAIT = 600_000;
  private static final long START = 20_000;

  /** Stage n reads shuffle n - 1, which was made from the one before. */
  private final class Stages implements Scheduler {
    @Override
    public void finished(int stageId, int partition, long millis) {}

    @Override
    public List<Output> outputsOn(String executor) {
      return outputs.getOrDefault(executor, List.of());
    }

    @Override
    public List<Output> move(List<Output> found, String executor, BlockManagerId location) {
      return found;
    }

    @Override
    public void forgetBlocksOn(String executor) {}

    @Override
    public Set<Integer> neededBy(Collection<Integer> stageIds, Set<Integer> lost) {
      return stageIds.stream()
          .flatMap(id -> Stream.iterate(id - 1, lost::contains, shuffle -> shuffle - 1))
          .collect(Collectors.toSet());
    }

    @Override
    public Set<Integer> activeStages() {
      return active;
    }

    @Override
    public int executors() {
      return executors;
    }

    @Override
    public int slots(int moreExecutors) {
      return 2;
    }

    @Override
    public boolean wantsMoreExecutors() {
      return wantsMore;
    }
  }

  private final Map<String, List<Output>> outputs = new HashMap<>();
  private final Map<String, ExecutorPod> pods = new HashMap<>();
  private final Map<String, Long> ready = new HashMap<>();
  private long now = 1_000_000;
  private Set<Integer> active = Set.of(1);
  private int executors = 1;
  private boolean wantsMore = true;
  private final Disks disks = new Disks(MAX_WAIT, id -> ready.getOrDefault(id, 0L), () -> now);
  private final Losses losses = new Losses(new Stages(), disks, MAX_WAIT, () -> now);

  LossesTest() {
    for (String id : List.of("1", "2")) {
      ready.put(id, now + START);
      see(id, State.RUNNING, id);
    }
    now += START;
    // Computing these again takes 60 s for the first shuffle and 10 s for the second.
    outputs.put(
        "1",
        List.of(
            new Output(0, 1, 40_000),
            new Output(0, 2, 40_000),
            new Output(0, 3, 40_000),
            new Output(1, 4, 10_000)));
    outputs.put("2", List.of(new Output(0, 5, 40_000)));
  }

  private void see(String executor, State state, String claim) {
    pods.put(
        executor, new ExecutorPod("pod-" + executor, state, 0, now, true, Map.of("dir", claim)));
    disks.observe(pods);
  }

  private void lose(String executor) {
    see(executor, State.ENDED, executor);
    assertThat(losses.holdsLoss("lost " + executor, executor, false)).isTrue();
  }

  private void replace(String heir) {
    Disk disk = disks.next().orElseThrow();
    disks.pass(disk, heir, 0);
    see(heir, State.PENDING, disk.claims.get("dir"));
  }

  private void recover(String heir, int howMany) {
    see(heir, State.RUNNING, "");
    losses.found(heir, null, losses.wantedFrom(heir).outputs.subList(0, howMany));
    ready.put(heir, now);
  }

  private List<Object> releasedAfter(long millis) {
    losses.review();
    now += millis;
    losses.review();
    return Stream.generate(losses::released).takeWhile(Objects::nonNull).toList();
  }

  @ParameterizedTest
  @CsvSource({"1,39000", "2,45500"})
  void aStageWaitsMostOfTheTimeToComputeWhatItNeeds(int stage, long patience) {
    active = Set.of(stage);
    lose("1");
    assertThat(losses.holdsFailure("failure", stage, 0)).isTrue();
    assertThat(releasedAfter(patience - 1)).isEmpty();
    assertThat(releasedAfter(1)).containsExactly("lost 1", "failure");
  }

  @ParameterizedTest
  @CsvSource({"5000,34000", "3600000,32000"})
  void theTimeThatAFailedTaskSpentSinceTheLossCountsAsWaiting(long taskMillis, long left) {
    lose("1");
    now += 7000;
    losses.holdsFailure("failure", 1, taskMillis);
    assertThat(releasedAfter(left - 1)).isEmpty();
    assertThat(releasedAfter(1)).containsExactly("lost 1", "failure");
  }

  @Test
  void whileNoStageNeedsThemOnlyMaxWaitEndsTheWait() {
    lose("1");
    assertThat(losses.holdsFailure("of a stage that reads other shuffles", 9, 0)).isFalse();
    assertThat(releasedAfter(MAX_WAIT - 1)).isEmpty();
    assertThat(releasedAfter(1)).containsExactly("lost 1");
  }

  @Test
  void withNoExecutorLeftItAlsoWaitsAsLongAsANewOneWouldTake() {
    lose("1");
    executors = 0;
    assertThat(releasedAfter(START + 39_000 - 1)).isEmpty();
    assertThat(releasedAfter(1)).containsExactly("lost 1");
  }

  @Test
  void aFailureIsHeldUntilBothOfTwoLossesAreRecovered() {
    lose("1");
    lose("2");
    losses.holdsFailure("failure", 1, 0);
    replace("3");
    replace("4");
    assertThat(losses.wantedFrom("4").outputs).containsExactly(Messages.output(0, 5));
    recover("3", 4);
    assertThat(releasedAfter(1000)).containsExactly("lost 1");
    recover("4", 1);
    assertThat(releasedAfter(0)).containsExactly("lost 2", "failure");
  }

  @Test
  void whatAReadyReplacementDidNotFindIsGivenUpAtOnce() {
    lose("1");
    replace("3");
    recover("3", 3);
    assertThat(releasedAfter(0)).containsExactly("lost 1");
  }

  @Test
  void nobodyWaitsForAnExecutorThatLeftOnPurposeOrHadNoAgentOrNoData() {
    wantsMore = false;
    assertThat(losses.holdsLoss("removed", "1", true)).isFalse();
    ready.remove("2");
    assertThat(losses.holdsLoss("no agent", "2", false)).isFalse();
    assertThat(losses.holdsLoss("no data", "7", false)).isFalse();
    assertThat(disks.floors()).isEmpty();
  }

  @Test
  void anExecutorThatWasRemovedToBeReplacedIsWaitedFor() {
    assertThat(losses.holdsLoss("no heartbeat", "1", true)).isTrue();
  }

  @Test
  void aClaimThatGoesEndsTheWaitAndItsPendingPod() {
    lose("1");
    replace("3");
    disks.expected().forEach(disk -> disks.retire(disk, "its claim is gone"));
    assertThat(releasedAfter(0)).containsExactly("lost 1");
    assertThat(disks.overdue(List.of())).extracting(pod -> pod.name).containsExactly("pod-3");
    assertThat(disks.next()).isEmpty();
  }

  @Test
  void aPodThatWaitsInVainIsReplacedOnceANewOneWouldHaveStarted() {
    outputs.put("1", List.of(new Output(0, 1, 1000)));
    lose("1");
    replace("3");
    losses.holdsFailure("failure", 1, 0);
    assertThat(releasedAfter(START)).hasSize(2);
    assertThat(disks.overdue(List.of())).isEmpty();
    now++;
    assertThat(disks.overdue(List.of("3"))).as("one that has registered").isEmpty();
    assertThat(disks.overdue(List.of())).hasSize(1);
    disks.observe(pods);
    assertThat(disks.overdue(List.of())).isEmpty();
  }

  @Test
  void aVolumeOnWhichAReplacementFailedIsNotTriedAgain() {
    lose("1");
    replace("3");
    see("3", State.ENDED, "1");
    assertThat(disks.next()).isEmpty();
    assertThat(releasedAfter(0)).containsExactly("lost 1");
  }

  @Test
  void anExecutorIsAskedForOnlyWhileOneIsAwaited() {
    Targets targets = new Targets();
    lose("1");
    targets.setFloors(disks.floors());
    targets.put(0, 1);
    assertThat(targets).containsEntry(0, 2);
    replace("3");
    recover("3", 4);
    targets.setFloors(disks.floors());
    assertThat(targets).containsEntry(0, 1);
  }

  @Test
  void noClaimIsEverGivenOutWhileAPodThatStaysHoldsIt() {
    Random random = new Random(11);
    int passed = 0;
    for (int id = 3; id < 2000; id++) {
      List<String> executors = new ArrayList<>(new TreeSet<>(pods.keySet()));
      String some = executors.get(random.nextInt(executors.size()));
      ExecutorPod pod = pods.get(some);
      if (random.nextInt(3) == 0) {
        Optional<Disk> disk = disks.next();
        String claim = disk.map(old -> old.claims.get("dir")).orElse("" + id);
        assertThat(pods.values())
            .noneMatch(
                other ->
                    other.claims.containsValue(claim) && other.state.compareTo(State.LEAVING) < 0);
        if (disk.isPresent()) {
          disks.pass(disk.get(), "" + id, 0);
          passed++;
        }
        see("" + id, State.PENDING, claim);
      } else if (pod.state != State.ENDED) {
        ready.put(some, now);
        see(
            some,
            Map.of(State.PENDING, State.RUNNING, State.RUNNING, State.LEAVING)
                .getOrDefault(pod.state, State.ENDED),
            pod.claims.get("dir"));
      } else if (pods.size() > 1) {
        pods.remove(some);
      }
    }
    assertThat(passed).isGreaterThan(100);
  }

  @Test
  void aBlownFuseUndoesEverythingOnceAndRunsNothingMore() {
    Fuse fuse = new Fuse();
    List<String> undone = new ArrayList<>();
    fuse.onBlow(() -> undone.add("first"));
    fuse.onBlow(() -> undone.add("second"));
    assertThat(fuse.guard(() -> Internals.get(this, "renamedInThisSpark"), "fallback"))
        .isEqualTo("fallback");
    assertThat(fuse.guard(() -> "answer", "fallback")).isEqualTo("fallback");
    fuse.blow(new IllegalStateException());
    assertThat(undone).containsExactly("second", "first");
  }
}
