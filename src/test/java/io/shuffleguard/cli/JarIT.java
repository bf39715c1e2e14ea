package io.shuffleguard.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.document.Nodes;
import io.shuffleguard.read.OperatorsTest;
import io.shuffleguard.read.resource.DriverConfigMap;
import io.shuffleguard.server.example.Reviews;
import io.shuffleguard.testing.Manual;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Recorded;
import io.shuffleguard.testing.Replica;
import io.shuffleguard.testing.Trees;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The packaged jar, as users run it. */
class JarIT {
  @TempDir Path folder;

  @Test
  void theDemoRunsFromAnyFolderOnOneScreen() throws IOException {
    Files.copy(Path.of(Ran.JAR), folder.resolve("copy.jar"));
    Ran ran =
        Ran.of(Ran.builder(Ran.JAVA, "-jar", "copy.jar", "demo").directory(folder.toFile()), "");
    assertThat(ran.ok())
        .contains(
            "policies/aws-recipe.yaml",
            "REPAIRED",
            "KubernetesLocalDiskShuffleDataIO",
            "reusePersistentVolumeClaim: unset -> true",
            "terminationGracePeriodSeconds: 5 -> 30",
            "instance-size NotIn",
            "/data1 -> /data1/spark-x/executor-x",
            "REFUSED",
            "[dra-block-storage-at-scale]");
    assertThat(ran.out())
        .as("the README's excerpt")
        .containsSubsequence(Manual.outputLines("README.md"));
    assertThat(ran.out().lines())
        .hasSizeLessThanOrEqualTo(24)
        .allMatch(line -> line.length() <= 100);
    assertThat(ran.err()).isEmpty();
  }

  @Test
  void serveTakesVariablesAndLogsOneJsonLineForAJob() {
    Map<String, String> variables =
        Map.of(
            "SHUFFLEGUARD_CLUSTER_STATE",
            Recorded.STATE.toString(),
            "SHUFFLEGUARD_DEFAULT_MODE",
            "enforce",
            "SHUFFLEGUARD_WARM_UP",
            "50");
    try (Replica replica = new Replica(folder, variables, "-jar", Ran.JAR, "serve").ready()) {
      assertThat(replica.management("/q/health/live").status()).isEqualTo(200);
      JsonNode job = Recorded.with(Recorded.unsafeJob(), "spark.app.name=a\\n\"b");
      assertThat(validate(replica, job).at("/status/code").asInt()).isEqualTo(403);
      assertThat(replica.metric("shuffleguard_reviews_total"))
          .as("warm-up is not counted")
          .isEqualTo(1);
      replica.stop();
      assertThat(replica.child.log().lines().map(Trees::json))
          .filteredOn(line -> line.path("message").asText().equals("judged"))
          .singleElement()
          .satisfies(
              line ->
                  assertThat(Nodes.textMap(line.path("mdc")))
                      .containsEntry("verdict", "deny")
                      .containsEntry("app", "a\\u000a\"b"));
    }
  }

  @Test
  void serveAppliesAPolicyInItsClusterState() {
    Path policy =
        Trees.write(
            folder.resolve("policy.yaml"),
            "{apiVersion: shuffleguard.io/v1alpha1, kind: ShufflePolicy, metadata: {name: default},"
                + " spec: {scale: {maxDynamicVolumes: 7}}}");
    List<Object> serve =
        List.of(
            "serve",
            "--warm-up=0",
            "--default-mode=enforce",
            "--cluster-state=" + Recorded.STATE,
            "--cluster-state=" + policy);
    try (Replica replica = new Replica(folder, Map.of(), "-jar", Ran.JAR, serve).ready()) {
      assertThat(validate(replica, Recorded.unsafeJob()).at("/status/message").asText())
          .contains("the limit is 7");
    }
  }

  @Test
  void theLogSaysReadyOnlyOnceThePortIsOpen() throws IOException {
    List<Object> serve = List.of("serve", "--warm-up=0", "--cluster-state", Recorded.STATE);
    try (Replica replica = new Replica(folder, Map.of(), "-jar", Ran.JAR, serve)) {
      replica.child.awaitWhileAlive(
          "the line", () -> replica.child.log().contains("ready on port"));
      try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), replica.port)) {
        assertThat(socket.isConnected()).isTrue();
      }
    }
  }

  @Test
  void withNoClusterServeSaysSo() {
    Ran ran = Ran.command(Ran.JAVA, "-jar", Ran.JAR, "serve", "--port=0", "--management-port=0");
    assertThat(ran.status()).isEqualTo(2);
    assertThat(ran.err())
        .isEqualTo(
            "shuffleguard: kubeconfig: names no cluster; set KUBECONFIG, or give --cluster-state to"
                + " work from manifests\n");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aTerminalGetsColourUnlessItDeclines() {
    Path job = Trees.write(folder.resolve("job.yaml"), OperatorsTest.KUBEFLOW);
    ProcessBuilder onTerminal =
        Ran.builder(
            "script",
            "-qc",
            "'%s' -jar '%s' audit '%s'".formatted(Ran.JAVA, Ran.JAR, job),
            "/dev/null");
    onTerminal.environment().putAll(Map.of("TERM", "xterm", "NO_COLOR", ""));
    assertThat(Ran.of(onTerminal, "").out()).contains("\033[31mwould be refused\033[0m");
    onTerminal.environment().put("NO_COLOR", "1");
    assertThat(Ran.of(onTerminal, "").out()).contains("would be refused").doesNotContain("\033");
  }

  @Test
  void standardInputIsToldByItsContent() {
    for (String input :
        List.of(
            OperatorsTest.KUBEFLOW,
            DriverConfigMap.text(Recorded.unsafeJob()),
            "spark-submit --master k8s://c --conf spark.shuffle.service.enabled=true a.py")) {
      assertThat(Ran.of(Ran.builder(Ran.JAVA, "-jar", Ran.JAR, "audit", "-"), input))
          .matches(ran -> ran.status() == 1)
          .extracting(Ran::out)
          .asString()
          .startsWith("-:1: ")
          .doesNotContain("\033");
    }
  }

  private static JsonNode validate(Replica replica, JsonNode object) {
    ProcessBuilder curl =
        Ran.builder(
            "curl", "-sk", "--noproxy", "*", "--data-binary", "@-", replica.url("/validate"));
    return Ran.of(curl, Reviews.ofCreating(object, "unlabelled").toString())
        .json()
        .path("response");
  }
}
