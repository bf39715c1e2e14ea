package io.shuffleguard.bench;

import static io.shuffleguard.testing.TestJob.onEbs;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.spark.Shuffle;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.testcluster.SparkRun;
import io.shuffleguard.testcluster.TestCluster;
import io.shuffleguard.testing.TestJob;
import io.shuffleguard.testing.Trees;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What the loss of one of three executors costs a real job, on plain Spark, with AWS's recipe and
 * with the recovery agent. The cost is the time from the loss to the job's end, less that time
 * without one.
 */
final class RecoveryBench {
  private static final String VERSION = "4.3.0";

  /** A round takes about six minutes. */
  private static final int ROUNDS =
      Integer.parseInt(System.getenv().getOrDefault("BENCH_ROUNDS", "3"));

  private enum Setup {
    PLAIN("plain Spark"),
    RECIPE("AWS's recipe"),
    AGENT("the agent");

    final String label;

    Setup(String label) {
      this.label = label;
    }
  }

  /**
   * Where it pauses, how long the first stage's tasks take, and how long a replacement is kept
   * Pending.
   */
  private record Job(String label, String pause, Duration slowTask, Duration attach) {
    boolean losesExecutor() {
      return !attach.isZero();
    }
  }

  private record Kind(Job job, Setup setup) {}

  private record Run(double seconds, int reruns, double replacementSeconds) {}

  private static final Job LONG =
      new Job("long tasks", "result", Duration.ofSeconds(60), Duration.ofSeconds(6));
  private static final Job SHORT =
      new Job("short tasks", "result", Duration.ofSeconds(5), Duration.ofSeconds(60));
  private static final Job NO_LOSS = new Job("no loss", "result", SHORT.slowTask(), Duration.ZERO);
  private static final Job WHOLE =
      new Job("the whole job", "start", Duration.ofSeconds(20), Duration.ZERO);

  private final TestCluster cluster = TestCluster.shared();
  private final Map<Kind, List<Run>> runs = new HashMap<>();
  private final Set<String> results = ConcurrentHashMap.newKeySet();

  static void run() {
    RecoveryBench bench = new RecoveryBench();
    IntStream.range(0, ROUNDS).forEach(round -> bench.round());
    assertThat(bench.results).as("every run's result").hasSize(1);
    bench.report(LONG, 0.5);
    bench.report(SHORT, 2);
    bench
        .ofRounds(
            round ->
                bench.get(WHOLE, Setup.AGENT, round).seconds()
                    / bench.get(WHOLE, Setup.PLAIN, round).seconds())
        .atMost(1.02, "the whole job without a loss, with the agent against without");
  }

  /**
   * All jobs start together and pause. Each then goes on at a time of its own, on a quiet machine.
   */
  private void round() {
    Map<Kind, SparkRun> started = new LinkedHashMap<>();
    List<Kind> kinds = new ArrayList<>();
    Stream.of(LONG, SHORT)
        .forEach(
            job -> Stream.of(Setup.values()).forEach(setup -> kinds.add(new Kind(job, setup))));
    kinds.addAll(
        List.of(
            new Kind(NO_LOSS, Setup.PLAIN),
            new Kind(WHOLE, Setup.PLAIN),
            new Kind(WHOLE, Setup.AGENT)));
    for (Kind kind : kinds) {
      SparkRun run =
          start(
              kind.setup(),
              onEbs()
                  .set(SparkKey.INSTANCES, 3)
                  .set("spark.job.slowTask", kind.job().slowTask().toSeconds() + "s"),
              kind.job().pause());
      run.awaitInLogs("Registered executor");
      started.put(kind, run);
    }
    started.values().forEach(run -> run.awaitSignal("paused"));
    ExecutorService threads = Executors.newCachedThreadPool();
    Map<Kind, CompletableFuture<Run>> ends = new HashMap<>();
    started.forEach(
        (kind, run) -> {
          CompletableFuture<Run> end =
              CompletableFuture.supplyAsync(() -> finish(run, kind.job()), threads);
          ends.put(kind, end);
          end.copy().completeOnTimeout(null, headStart(kind), TimeUnit.SECONDS).join();
        });
    ends.forEach(
        (kind, end) -> runs.computeIfAbsent(kind, absent -> new ArrayList<>()).add(end.join()));
    threads.shutdown();
  }

  /** The seconds for which a job has the machine before the next one goes on. */
  private static int headStart(Kind kind) {
    if (kind.job().equals(WHOLE)) {
      // Side by side, because the host's speed drifts by more than the 2 % that is looked for.
      return 0;
    }
    // After 15 s, a job that recomputes sleeps in its long task.
    return kind.job().equals(LONG) && kind.setup() != Setup.AGENT ? 15 : 180;
  }

  private Run finish(SparkRun run, Job job) {
    try (run) {
      JsonNode victim = run.executor(1);
      long lostAt = System.currentTimeMillis();
      if (job.losesExecutor()) {
        run.holdExecutors(id -> System.currentTimeMillis() < lostAt + job.attach().toMillis());
        cluster.kubelet.kill(victim);
      }
      run.signal("resume");
      JsonNode outcome = Trees.yaml(run.said("outcome"));
      results.add(outcome.path("result").asText());
      Matcher recovered = Pattern.compile("of them after ([0-9.]+) s").matcher(run.driverLog());
      return new Run(
          (outcome.path("at").asLong() - lostAt) / 1000.0,
          outcome.path("reruns").asInt(),
          recovered.find() ? Double.parseDouble(recovered.group(1)) : 0);
    }
  }

  private void report(Job job, double target) {
    for (Setup setup : Setup.values()) {
      String what = job.label() + ", " + setup.label;
      ofRounds(round -> get(job, setup, round).seconds())
          .show(what + ", seconds from the loss to the end");
      ofRounds(round -> cost(job, setup, round)).show(what + ", seconds that the loss cost");
      ofRounds(round -> get(job, setup, round).reruns()).show(what + ", map tasks run again");
    }
    if (job.equals(LONG)) {
      ofRounds(
              round ->
                  cost(job, Setup.PLAIN, round) / get(job, Setup.AGENT, round).replacementSeconds())
          .atLeast(4, "plain Spark's cost against the time that the replacement took");
    }
    ofRounds(round -> cost(job, Setup.AGENT, round) / cost(job, Setup.PLAIN, round))
        .atMost(target, job.label() + ", the agent's cost against plain Spark's");
  }

  /** The cost for each task, and the time to recover a volume with 10,000 map outputs. */
  static void manyFiles() {
    RecoveryBench bench = new RecoveryBench();
    Spread.of(
            IntStream.range(0, ROUNDS).mapToObj(round -> bench.manyFilesSideBySide()).toList(),
            Double::doubleValue)
        .atMost(1.02, "10,000 tiny tasks with the agent against without");
  }

  private double manyFilesSideBySide() {
    Function<Setup, SparkRun> job =
        setup -> start(setup, onEbs().set("spark.job.tasks", 10_000), "many-files");
    CompletableFuture<SparkRun> other =
        CompletableFuture.supplyAsync(
            () -> job.apply(Setup.PLAIN), task -> new Thread(task).start());
    try (SparkRun agent = job.apply(Setup.AGENT);
        SparkRun plain = other.join()) {
      double ratio =
          Double.parseDouble(agent.said("millis")) / Double.parseDouble(plain.said("millis"));
      cluster.kubelet.kill(agent.executor(1));
      agent.awaitInLogs("was lost with");
      agent.signal("resume");
      assertThat(Trees.yaml(agent.said("outcome")).path("reruns").asInt()).isZero();
      cluster
          .kubelet
          .allLogs(agent.namespace)
          .lines()
          .filter(line -> line.contains(" recovered 10000 of "))
          .forEach(System.out::println);
      return ratio;
    }
  }

  private SparkRun start(Setup setup, TestJob job, String point) {
    if (setup == Setup.RECIPE) {
      Stream.of(SparkKey.OWN_CLAIMS, SparkKey.REUSE_CLAIMS, SparkKey.WAIT_TO_REUSE)
          .forEach(key -> job.set(key, true));
      job.set(SparkKey.SHUFFLE_PLUGIN, Shuffle.RECOVERY_PLUGIN);
    }
    String namespace =
        setup == Setup.AGENT
            ? cluster.namespace("enforce", "recovery: {enabled: true}")
            : cluster.namespace("", "");
    return new SparkRun(
        cluster, VERSION, namespace, job.set(SparkKey.CORES, 1), "Interrupted", point);
  }

  private double cost(Job job, Setup setup, int round) {
    return get(job, setup, round).seconds() - get(NO_LOSS, Setup.PLAIN, round).seconds();
  }

  private Run get(Job job, Setup setup, int round) {
    return runs.get(new Kind(job, setup)).get(round);
  }

  private Spread ofRounds(ToDoubleFunction<Integer> measure) {
    return Spread.of(IntStream.range(0, ROUNDS).boxed().toList(), measure);
  }
}
