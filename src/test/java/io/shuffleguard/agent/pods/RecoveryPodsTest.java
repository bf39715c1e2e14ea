package io.shuffleguard.agent.pods;

import static io.shuffleguard.agent.pods.Allocation.Progress.COMPLETE;
import static io.shuffleguard.agent.pods.Allocation.Progress.REFUSED;
import static io.shuffleguard.agent.pods.Allocation.Progress.UNDER_WAY;
import static org.assertj.core.api.Assertions.assertThat;

import io.shuffleguard.agent.Reason;
import io.shuffleguard.agent.pods.Allocation.Progress;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** Executor 1 of three is lost, and Spark has replaced it. The job may have one extra executor. */
class RecoveryPodsTest {
  private static final String POD = "10001";

  private final FakeCluster cluster = new FakeCluster(3);
  private final RecoveryPods pods = cluster.recoveryPods(1);

  RecoveryPodsTest() {
    cluster.end("1");
    cluster.start("4", "4");
  }

  @Test
  void theRecoveryPodComesOnlyAfterSparksOwnReplacement() {
    pursue(UNDER_WAY, "1");
    pursue(UNDER_WAY, "1");
    assertThat(cluster.done).containsExactly("reserve 1");
    pursue(COMPLETE, "1");
    assertThat(cluster.done).containsExactly("reserve 1", "create for 1");
  }

  @Test
  void noPodIsCreatedWhileTheLostOneStillCounts() {
    pursue(COMPLETE, "2");
    pursue(COMPLETE, "2");
    assertThat(cluster.done).containsExactly("reserve 2");
  }

  @Test
  void claimsThatSparkHasReusedAreLeftToIt() {
    pursue(UNDER_WAY, "1");
    cluster.start("4", "1");
    pursue(COMPLETE, "1");
    assertThat(cluster.done).containsExactly("reserve 1", "release 1");
  }

  @Test
  void aCostlierLossTakesThePlaceOfOneWithoutAPod() {
    pursue(UNDER_WAY, "1");
    cluster.end("2");
    assertThat(pursue(UNDER_WAY, "2", "1")).containsExactly("1");
    assertThat(cluster.done).containsExactly("reserve 1", "release 1", "reserve 2");
  }

  @Test
  void aWaitingPodMakesRoomWhenSparkIsRefused() {
    create();
    cluster.pass(REFUSED);
    assertThat(pods.failure("1")).contains(Reason.SPARK_REFUSED);
    pods.abandon("1");
    assertThat(cluster.done).containsExactly("delete " + POD, "release 1");
  }

  @Test
  void aPodThatFailsGoesWithItsClaims() {
    create();
    cluster.fail.accept(Reason.POD_REFUSED);
    assertThat(pods.failure("1")).contains(Reason.POD_REFUSED);
    pods.abandon("1");
    assertThat(cluster.done).containsExactly("delete " + POD, "delete the claims of 1");
  }

  @Test
  void aPodThatEndsBeforeItReportsIsGivenUp() {
    create();
    cluster.end(POD);
    cluster.pass();
    assertThat(pods.failure("1")).contains(Reason.POD_ENDED);
  }

  @Test
  void aPodThatWasKeptIsNeverRemoved() {
    create();
    pods.keep(POD);
    pods.abandon("1");
    pods.handOver();
    assertThat(cluster.done).containsExactly("promote " + POD, "release 1");
  }

  @Test
  void aPodThatMayHaveWorkIsKept() {
    create();
    cluster.used.add(POD);
    pods.abandon("1");
    assertThat(cluster.done).containsExactly("promote " + POD, "release 1");
  }

  @Test
  void aKeptPodIsExtraUntilALossAbsorbsIt() {
    create();
    pods.keep(POD);
    assertThat(pursue(COMPLETE, "2")).containsExactly("2");
    cluster.end("2");
    assertThat(pursue(COMPLETE, "2")).isEmpty();
  }

  @Test
  void newExecutorsAreHeldOnlyUntilThePodHasReported() {
    assertThat(pods.millisToHold()).isZero();
    create();
    cluster.pass();
    assertThat(pods.millisToHold()).isEqualTo(10_000);
    cluster.run(POD);
    assertThat(pods.millisToHold()).isEqualTo(30_000);
    pods.reported(POD);
    assertThat(pods.millisToHold()).isZero();
  }

  @Test
  void aDriverForgetsItsOldPods() {
    RecentPods recent = new RecentPods(10);
    for (int now = 1; now <= 5000; now++) {
      recent.hidden.add("never created " + now);
      Map<String, ExecutorPod> known =
          recent.update(Map.of("" + now, FakeCluster.pod("" + now, "1")), now);
      assertThat(known).hasSize(Math.min(now, 11));
      assertThat(known.values()).filteredOn(pod -> pod.isAlive).hasSize(1);
      assertThat(recent.hidden).hasSize(Math.min(now, 11));
    }
  }

  private void create() {
    pursue(COMPLETE, "1");
    pursue(COMPLETE, "1");
    cluster.done.clear();
  }

  private Set<String> pursue(Progress progress, String... lost) {
    cluster.pass(progress);
    return pods.pursue(List.of(lost));
  }
}
