package io.shuffleguard.context;

import static io.shuffleguard.testing.TestJob.aJob;
import static io.shuffleguard.testing.TestJob.onEbs;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.shuffleguard.agent.Objection;
import io.shuffleguard.agent.Settings;
import io.shuffleguard.inject.Injections;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.testing.TestJob;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class AgentEligibilityTest {
  private static final String ON = "recovery: {enabled: true}";

  static Stream<Arguments> jobsWithoutTheAgent() {
    String volume = "spark.kubernetes.driver.volumes.emptyDir.mine.mount.path";
    return Stream.of(
        arguments(Objection.VERSION, onEbs().version("3.3.4")),
        arguments(Objection.VERSION, onEbs().version("4.4.0")),
        arguments(Objection.UNKNOWN, onEbs().version("")),
        arguments(Objection.FORK, onEbs().version("emr-7.12.0")),
        arguments(Objection.FORK, onEbs().version("3.5.6-amzn-2")),
        arguments(Objection.OTHER_STORAGE, onEbs().withHostPath()),
        arguments(Objection.NO_REUSE, onEbs().set(SparkKey.REUSE_CLAIMS, false)),
        arguments(Objection.NO_REUSE, onEbs().set(SparkKey.ALLOCATOR, "statefulset")),
        arguments(Objection.DEFAULT_PLUGINS, onEbs().set(SparkKey.DEFAULT_PLUGINS, "Mine")),
        arguments(Objection.NO_CHECKSUMS, onEbs().set("spark.shuffle.checksum.enabled", false)),
        arguments(Objection.OTHER_SHUFFLE, onEbs().set("spark.shuffle.useOldFetchProtocol", true)),
        arguments(Objection.OTHER_SHUFFLE, onEbs().set(SparkKey.SHUFFLE_SERVICE, true)),
        arguments(Objection.OTHER_SHUFFLE, onEbs().set(SparkKey.SHUFFLE_MANAGER, "a.CometManager")),
        arguments(Objection.PATH_TAKEN, onEbs().set(volume, "/opt")),
        arguments(
            Objection.NO_EXECUTOR_CONFIG_MAP, onEbs().set(SparkKey.NO_EXECUTOR_CONFIG_MAP, true)),
        excluding("spark.excludeOnFailure.enabled", "TRUE"),
        excluding("spark.excludeOnFailure.application.enabled", "true"),
        excluding("spark.excludeOnFailure.taskAndStage.enabled", "true"),
        excluding("spark.blacklist.enabled", "true"),
        excluding("spark.scheduler.executorTaskBlacklistTime", "30000"));
  }

  private static Arguments excluding(String key, String value) {
    return arguments(Objection.EXCLUDES_EXECUTORS, onEbs().set(key, value));
  }

  @ParameterizedTest
  @MethodSource("jobsWithoutTheAgent")
  void theInjectionTheAuditAndTheManualAgree(Objection objection, TestJob job) {
    job.policy(ON);
    assertThat(job.changes("recovery-agent")).isEmpty();
    assertThat(job.finding("no-recovery-agent").orElseThrow().toString()).contains(objection.text);
    assertThat(Injections.named("recovery-agent").orElseThrow().change()).contains(objection.text);
  }

  @Test
  void aJobThatDeclinesItOrHasNoBlockClaimIsLeftInPeace() {
    assertThat(
            List.of(
                aJob(),
                aJob().onDemand(1, "efs", "1Gi"),
                onEbs().set(Settings.ENABLED, false),
                onEbs().optedOut()))
        .allSatisfy(
            job -> {
              assertThat(job.policy(ON).changes("recovery-agent")).isEmpty();
              assertThat(job.finding("no-recovery-agent")).isEmpty();
            });
  }
}
