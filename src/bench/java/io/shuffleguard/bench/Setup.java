package io.shuffleguard.bench;

import io.shuffleguard.agent.Settings;
import io.shuffleguard.testcluster.Rounds;
import io.shuffleguard.testcluster.TestCluster;
import io.shuffleguard.testing.TestJob;

/** The two sides of each benchmark of the recovery agent. */
enum Setup {
  PLAIN("plain Spark", "", ""),
  AGENT("the agent", "enforce", "recovery: {enabled: true, attachTime: 1ms}");

  static final String VERSION = "4.3.0";

  /** These rounds take minutes, so there are fewer than in the other benchmarks. */
  static final int ROUNDS = Integer.parseInt(System.getenv().getOrDefault("BENCH_ROUNDS", "3"));

  final String label;
  private final String mode;
  private final String policy;

  Setup(String label, String mode, String policy) {
    this.label = label;
    this.mode = mode;
    this.policy = policy;
  }

  String namespace() {
    return TestCluster.shared().namespace(mode, policy);
  }

  Rounds driver(TestJob job) {
    job.set(Settings.CANCEL_TASKS, true);
    return new Rounds(TestCluster.shared(), VERSION, namespace(), job, "Rounds");
  }
}
