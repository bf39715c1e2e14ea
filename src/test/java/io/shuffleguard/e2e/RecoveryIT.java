package io.shuffleguard.e2e;

import static io.shuffleguard.testcluster.SparkRun.claimOf;
import static io.shuffleguard.testing.TestJob.onEbs;
import static io.shuffleguard.testing.Waiting.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.spark.ConfVolume;
import io.shuffleguard.spark.Shuffle;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.testcluster.Kube;
import io.shuffleguard.testcluster.SparkRun;
import io.shuffleguard.testcluster.TestCluster;
import io.shuffleguard.testcluster.Turns;
import io.shuffleguard.testing.TestJob;
import io.shuffleguard.testing.Trees;
import io.shuffleguard.testing.Waiting;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Real Spark with the recovery agent, three executors and Spark's own timers, losing executors. */
class RecoveryIT {
  private static final String POLICY = "recovery: {enabled: true}";
  private static final List<String> BOTH = List.of("3.5.10", "4.3.0");

  /**
   * Long enough that waiting pays even on a busy machine. Sleeping costs the other runs nothing.
   */
  private static final String SLOW = "60s";

  private final TestCluster cluster = TestCluster.shared();
  private final Turns turns = new Turns(5);
  private final List<DynamicTest> tests = new ArrayList<>();
  private final Map<String, CompletableFuture<String>> undisturbed = new HashMap<>();

  /** One run: where it pauses, and what happens then. What it checks comes on top of its result. */
  private record Case(
      String point,
      TestJob job,
      Consumer<SparkRun> disturb,
      BiConsumer<SparkRun, JsonNode> check) {}

  @TestFactory
  List<DynamicTest> losses() {
    missPatchesInNamespacesSoNamed();
    nothingRunsAgain();
    theWaitEnds();
    executorsLeaveOnPurpose();
    patchesAreMissed();
    return turns.begin(tests);
  }

  private void nothingRunsAgain() {
    add("a kill between actions", BOTH, "", () -> recovered("between", job(), this::kill));
    add(
        "a deletion in a map stage",
        BOTH,
        "4.3.0",
        () ->
            new Case(
                "map",
                job(),
                RecoveryIT::evict,
                (run, outcome) -> {
                  assertRecovered(run, outcome);
                  assertThat(run.claims())
                      .as("after the job cleaned its shuffles up")
                      .allMatch(claim -> shuffleFiles(claim, ".*").isEmpty());
                }));
    add(
        "a lost node in the result stage",
        List.of("3.4.4", "3.5.10", "4.0.5", "4.1.4", "4.2.1", "4.3.0"),
        "3.4.4",
        () -> recovered("result", job(), this::loseNode));
    add(
        "a kill during a stage's last task",
        BOTH,
        "",
        () ->
            recovered(
                "last-task",
                job(),
                run -> cluster.kubelet.kill(run.executor(run.said("paused").equals("1") ? 2 : 1))));
    add(
        "two at once, with two claims each",
        BOTH,
        "3.5.10",
        () ->
            recovered(
                "result",
                job().onDemand(2, "gp3", "20Gi"),
                run -> List.of(run.executor(1), run.executor(2)).forEach(cluster.kubelet::kill)));
    add(
        "dynamic allocation",
        BOTH,
        "4.3.0",
        () -> recovered("between", job().dynamic(3), this::kill));
    add(
        "all three at once",
        BOTH,
        "",
        () ->
            recovered(
                "map",
                job(),
                run ->
                    Stream.of(1, 2, 3).map(run::executor).toList().forEach(cluster.kubelet::kill)));
    add("a SQL join", BOTH, "3.5.10", () -> recovered("join", job(), this::kill));
    add(
        "decommissioning that moves no block",
        BOTH,
        "",
        () -> recovered("between", job().set(SparkKey.DECOMMISSION, true), RecoveryIT::evict));
    add(
        "the job's own plugins and options",
        BOTH,
        "",
        () -> {
          TestJob job =
              job()
                  .set("spark.plugins", "job.OwnPlugin")
                  .set(SparkKey.DRIVER_CLASS_PATH, "/opt/app/job.jar")
                  .set("spark.executor.extraClassPath", "/opt/app/job.jar")
                  .set("spark.executor.extraJavaOptions", "-Down.option=kept")
                  .set(SparkKey.WAIT_TO_REUSE, true)
                  .set(SparkKey.SHUFFLE_PLUGIN, Shuffle.RECOVERY_PLUGIN)
                  .set(
                      TestJob.claimKey(1, ConfVolume.MOUNT_PATH),
                      "/data" + Shuffle.RECOVERY_SUFFIX);
          return new Case(
              "map",
              job,
              this::kill,
              (run, outcome) -> {
                assertRecovered(run, outcome);
                assertThat(run.said("plugin-4")).isEqualTo("kept");
              });
        });
  }

  private void theWaitEnds() {
    add(
        "a replacement that never comes",
        BOTH,
        "3.5.10",
        () ->
            gaveUp(
                "computing them again takes only about",
                quick(),
                run -> {
                  run.holdExecutors(id -> id > 3);
                  kill(run);
                }));
    add(
        "a replacement that is later than maxWait",
        BOTH,
        "",
        () ->
            gaveUp(
                "maxWait has passed",
                job(),
                run -> {
                  run.holdExecutors(id -> id == 4);
                  kill(run);
                  run.awaitInLogs("is replaced by a pod with a new one");
                  assertThat(claimOf(run.executor(5)))
                      .isNotEqualTo(claimOf(run.executor(2)))
                      .endsWith("-exec-5-pvc-0");
                }));
    add(
        "a deleted claim",
        BOTH,
        "",
        () ->
            gaveUp(
                "its claim is gone",
                quick(),
                run -> {
                  run.deleteClaimsOf(run.executor(1));
                  kill(run);
                  run.awaitInLogs("was lost with");
                }));
    add(
        "damaged files",
        BOTH,
        "4.3.0",
        () ->
            gaveUp(
                "its files are missing or damaged",
                quick().set("spark.shuffle.compress", false),
                run -> {
                  damage(run);
                  kill(run);
                  run.awaitInLogs("was lost with");
                }));
  }

  private void executorsLeaveOnPurpose() {
    add(
        "dynamic allocation that removes them",
        BOTH,
        "",
        () ->
            new Case(
                "between",
                quick()
                    .dynamic(3)
                    .set(SparkKey.IDLE_TIMEOUT, "30s")
                    .set("spark.dynamicAllocation.shuffleTracking.timeout", "30s"),
                run -> run.awaitInLogs("was lost with"),
                (run, outcome) ->
                    assertThat(agentsLines(run))
                        .filteredOn(line -> line.contains("was lost with"))
                        .first()
                        .asString()
                        .endsWith("gave up after 0.0 s, because it left on purpose")));
  }

  private void patchesAreMissed() {
    for (String missed :
        List.of(
            "driver-pods", "driver-configmaps", "executor-configmaps", "executor-pods", "1", "4")) {
      add(
          "missed-" + missed,
          BOTH,
          missed.equals("executor-configmaps") ? "4.3.0" : "",
          () ->
              new Case(
                  "result",
                  quick(),
                  this::kill,
                  (run, outcome) -> assertThat(run.driverLog()).doesNotContain(" recovered ")));
    }
  }

  /** An API server that skips the webhook does what it would while Shuffleguard is down. */
  private void missPatchesInNamespacesSoNamed() {
    String label = "object.metadata.?labels[?'%s'].orValue('%s')";
    String condition =
        "![%s + '-' + request.resource.resource, %s].exists(part, request.namespace.startsWith('missed-' + part + '-'))"
            .formatted(
                label.formatted("spark-role", "driver"), label.formatted("spark-exec-id", "none"));
    String path =
        "/apis/admissionregistration.k8s.io/v1/mutatingwebhookconfigurations/shuffleguard";
    JsonNode webhooks = cluster.kube.get(path).ok();
    webhooks
        .path("webhooks")
        .forEach(
            webhook ->
                webhook
                    .withArrayProperty("matchConditions")
                    .addObject()
                    .put("name", "missed")
                    .put("expression", condition));
    cluster.kube.send("PUT", path, "application/json", webhooks).ok();
  }

  private static TestJob job() {
    return onEbs()
        .set(SparkKey.CORES, 1)
        .set(SparkKey.INSTANCES, 3)
        .set("spark.job.slowTask", SLOW);
  }

  private static TestJob quick() {
    return job().set("spark.job.slowTask", "3s");
  }

  private void kill(SparkRun run) {
    cluster.kubelet.kill(run.executor(1));
  }

  /** Prints how long the replacement took to be created, for the manual. */
  private void loseNode(SparkRun run) {
    run.deleteNow(run.executor(1));
    Instant released = Instant.now();
    run.executor(4);
    System.out.println(
        "MEASURED "
            + run.namespace
            + ": a new pod after "
            + Duration.between(released, Instant.now()).toMillis()
            + " ms");
  }

  /** The job could otherwise end before the executor does. */
  private static void evict(SparkRun run) {
    run.evict(run.executor(1));
    await(
        "the executor to end",
        () -> run.executors().stream().noneMatch(pod -> SparkRun.idOf(pod) == 1));
  }

  private Case recovered(String point, TestJob job, Consumer<SparkRun> disturb) {
    return new Case(point, job, disturb, this::assertRecovered);
  }

  private void assertRecovered(SparkRun run, JsonNode outcome) {
    assertThat(agentsLines(run))
        .filteredOn(line -> line.contains("was lost with"))
        .isNotEmpty()
        .allMatch(
            line ->
                line.matches(
                    ".* with (\\d+) map outputs; executor \\d recovered \\1 of them after .* of"
                        + " task time"));
    assertThat(outcome.path("reruns").asInt()).as("finished map tasks that ran again").isZero();
    assertThat(run.claims())
        .as("no new claim")
        .allMatch(claim -> claim.at("/metadata/name").asText().matches(".*-exec-[123]-pvc-\\d"));
  }

  private static Case gaveUp(String reason, TestJob job, Consumer<SparkRun> disturb) {
    return new Case(
        "result",
        job,
        disturb,
        (run, outcome) -> {
          assertThat(agentsLines(run))
              .filteredOn(line -> line.contains("was lost with"))
              .singleElement()
              .asString()
              .contains("gave up", reason);
          assertThat(outcome.path("reruns").asInt()).isPositive();
        });
  }

  /** Without compression Spark itself would read a changed number, and never know. */
  private void damage(SparkRun run) {
    JsonNode claim =
        cluster
            .kube
            .get(Kube.path(run.namespace, "persistentvolumeclaims/" + claimOf(run.executor(1))))
            .ok();
    List<Path> data = shuffleFiles(claim, "0_.*\\.data");
    try {
      assertThat(data).hasSizeGreaterThan(1);
      byte[] cut = Files.readAllBytes(data.get(0));
      Files.write(data.get(0), Arrays.copyOf(cut, cut.length / 2));
      byte[] changed = Files.readAllBytes(data.get(1));
      changed[changed.length - 2] ^= 1;
      Files.write(data.get(1), changed);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private List<Path> shuffleFiles(JsonNode claim, String rest) {
    try (Stream<Path> files = Files.walk(cluster.kubelet.volume(claim))) {
      return files
          .filter(file -> file.getFileName().toString().matches("shuffle_" + rest))
          .sorted()
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static List<String> agentsLines(SparkRun run) {
    return run.driverLog().lines().filter(line -> line.contains("shuffleguard: ")).toList();
  }

  /** The sample of {@code -Pcluster} has the case on one version, or on none. */
  private void add(String what, List<String> versions, String sampled, Supplier<Case> each) {
    for (String version : versions) {
      String name = what + " on " + version;
      if (Turns.isWanted(name) && (Turns.isExhaustive() || version.equals(sampled))) {
        Case chosen = each.get();
        CompletableFuture<String> expected =
            undisturbed(chosen.point().equals("join") ? "join" : "result");
        CompletableFuture<String> actual = turns.start(version, () -> run(name, version, chosen));
        tests.add(
            DynamicTest.dynamicTest(
                name,
                () ->
                    assertThat(assertDoesNotThrow(() -> actual.join(), name))
                        .isEqualTo(expected.join())));
      }
    }
  }

  private CompletableFuture<String> undisturbed(String point) {
    return undisturbed.computeIfAbsent(
        point,
        absent ->
            turns.start(
                "3.5.10",
                () -> {
                  try (SparkRun run =
                      new SparkRun(
                          cluster,
                          "3.5.10",
                          cluster.namespace("", ""),
                          quick(),
                          "Interrupted",
                          point)) {
                    run.signal("resume");
                    return Trees.yaml(run.said("outcome")).path("result").asText();
                  }
                }));
  }

  private String run(String name, String version, Case chosen) {
    String policy = name.contains("maxWait") ? "recovery: {enabled: true, maxWait: 5s}" : POLICY;
    String namespace =
        cluster.namespace(
            name.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]+", "-"), "enforce", policy);
    try (SparkRun run =
        new SparkRun(cluster, version, namespace, chosen.job(), "Interrupted", chosen.point())) {
      run.awaitSignal("paused");
      // Lets the tasks before the pause finish.
      Waiting.pause(Duration.ofSeconds(2));
      chosen.disturb().accept(run);
      run.signal("resume");
      JsonNode outcome = Trees.yaml(run.said("outcome"));
      run.awaitPhase("Succeeded");
      System.out.println(
          name
              + ": "
              + outcome
              + " "
              + agentsLines(run).stream().filter(line -> line.contains("WARN")).toList());
      assertThat(run.driverLog()).doesNotContain("recovery is off");
      chosen.check().accept(run, outcome);
      return outcome.path("result").asText();
    }
  }
}
