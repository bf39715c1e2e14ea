package io.shuffleguard.e2e;

import io.shuffleguard.spark.Role;
import io.shuffleguard.spark.Shuffle;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.testcluster.SparkRun;
import io.shuffleguard.testcluster.TestCluster;
import io.shuffleguard.testing.TestJob;
import io.shuffleguard.testing.Waiting;
import java.nio.file.Path;
import java.time.Duration;

/**
 * The cases of {@link WithAndWithoutIT}: a job of {@code job.Ordinary}, its conf, and what happens
 * to it while it runs. Every default injection needs a case that it could harm.
 */
enum OrdinaryJob {
  // The two that wait come first, so that the others can run meanwhile.
  SCALE_UP_AFTER_THE_FIRST_CLAIM_HAS_AGED("scale-up") {
    @Override
    TestJob configure(TestJob job) {
      return job.dynamic(2).set(SparkKey.MIN_EXECUTORS, 1);
    }

    @Override
    void disturb(SparkRun run) {
      run.awaitSignal("paused");
      Waiting.pause(AGED);
      run.signal("resume");
    }
  },

  /** Spark takes the first free claim by name, so the driver's is made to sort first. */
  DRIVER_WITH_A_LARGER_CLAIM("lose-executor") {
    @Override
    TestJob configure(TestJob job) {
      return job.claim(Role.DRIVER, "spark-local-dir-1", "OnDemand", "gp3", "500Gi")
          .set(Role.EXECUTOR.key("podNamePrefix"), "sorts-after-daily-join");
    }

    @Override
    void disturb(SparkRun run) {
      run.awaitSignal("paused");
      Waiting.pause(AGED);
      loseExecutor(run);
    }
  },

  SECOND_RESOURCE_PROFILE("second-profile") {
    @Override
    TestJob configure(TestJob job) {
      return job.dynamic(1);
    }
  },

  REQUEST_EXECUTORS("request-executors"),

  LOST_EXECUTOR_WHOSE_CLAIM_WAS_DELETED("lose-executor") {
    @Override
    void disturb(SparkRun run) {
      run.awaitSignal("paused");
      run.deleteClaimsOf(run.executor(1));
      loseExecutor(run);
    }
  },

  DRIVER_THAT_MAY_NOT_LIST_CLAIMS("lose-executor") {
    @Override
    TestJob configure(TestJob job) {
      return job.set(SparkKey.SERVICE_ACCOUNT, TestCluster.NO_LIST_ACCOUNT);
    }

    @Override
    void disturb(SparkRun run) {
      loseExecutor(run);
    }
  },

  BLOCKS_MOVED_BY_DECOMMISSIONING("decommission") {
    @Override
    TestJob configure(TestJob job) {
      return job.set(SparkKey.INSTANCES, 2)
          .set(SparkKey.REGISTERED_RATIO, "0.5")
          .set(SparkKey.DECOMMISSION, true)
          .set("spark.storage.decommission.enabled", true);
    }

    @Override
    void disturb(SparkRun run) {
      run.holdExecutors(id -> id > 1);
      run.awaitSignal("written");
      run.holdExecutors(id -> id > 2);
      run.awaitSignal("paused");
      run.evict(run.executor(1));
      run.signal("resume");
    }
  },

  /** The job waits for its old claim, so the replacement starts with the old shuffle files. */
  CACHED_RANDOM_KEYS("cached-random-keys") {
    @Override
    TestJob configure(TestJob job) {
      return job.set(SparkKey.WAIT_TO_REUSE, true).set(SparkKey.EXECUTOR_TIMEOUT, "5s");
    }

    @Override
    void disturb(SparkRun run) {
      loseExecutor(run);
    }
  },
  LOCAL_CHECKPOINT_ON_DISK("local-checkpoint"),

  /** The published recipe does no harm only because it finds nothing. */
  LOCAL_CHECKPOINT_WITH_THE_PUBLISHED_RECIPE("local-checkpoint") {
    @Override
    TestJob configure(TestJob job) {
      return job.set(SparkKey.REUSE_CLAIMS, true)
          .set(SparkKey.SHUFFLE_PLUGIN, Shuffle.RECOVERY_PLUGIN);
    }
  },

  ANOTHER_SHUFFLE_MANAGER("local-checkpoint") {
    @Override
    TestJob configure(TestJob job) {
      return job.set(SparkKey.SHUFFLE_MANAGER, "job.ColumnarShuffleManager")
          .set("spark.driver.extraClassPath", "/opt/app/job.jar")
          .set("spark.executor.extraClassPath", "/opt/app/job.jar");
    }
  },

  /** The claims are made distinct, and there are two for each of two executors. */
  TWO_CLAIMS_EACH_AND_ONE_LIKE_THEM_ON_THE_DRIVER("two-executors") {
    @Override
    TestJob configure(TestJob job) {
      return job.set(SparkKey.INSTANCES, 2)
          .onDemand(2, "gp3", "20Gi")
          .claim(Role.DRIVER, "spark-local-dir-1", "OnDemand", "gp3", "20Gi");
    }
  },

  /** Its conf gets blank notes, to override the template's. */
  EXECUTOR_POD_TEMPLATE("local-checkpoint") {
    @Override
    TestJob configure(TestJob job) {
      return job.dynamic(1)
          .set(
              Role.EXECUTOR.templateKey(),
              Path.of("src/test/resources/executor-template.yaml").toAbsolutePath());
    }
  },

  SQL_WITH_ADAPTIVE_EXECUTION("sql");

  /** Past the claim age of {@code reuse.executorTimeout}, and far short of Spark's own. */
  private static final Duration AGED = Duration.ofSeconds(125);

  final String program;

  OrdinaryJob(String program) {
    this.program = program;
  }

  TestJob configure(TestJob job) {
    return job;
  }

  void disturb(SparkRun run) {}

  /**
   * The manual names these harms of the plugin and of waiting, which is why neither is a default.
   */
  boolean isHarmedByAwsRecipe() {
    return this == CACHED_RANDOM_KEYS
        || this == REQUEST_EXECUTORS
        || this == LOST_EXECUTOR_WHOSE_CLAIM_WAS_DELETED;
  }

  private static void loseExecutor(SparkRun run) {
    run.awaitSignal("paused");
    run.deleteNow(run.executor(1));
    run.signal("resume");
  }
}
