package io.shuffleguard.admission;

import static io.shuffleguard.testing.TestJob.onEbs;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.agent.Settings;
import io.shuffleguard.document.Field;
import io.shuffleguard.policy.Mode;
import io.shuffleguard.read.resource.DriverConfigMap;
import io.shuffleguard.server.example.Example;
import io.shuffleguard.spark.Agent;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.testing.InProcessWebhook;
import io.shuffleguard.testing.Recorded;
import io.shuffleguard.testing.Trees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class AgentPatchTest {
  private static final String ON = "recovery: {enabled: true, maxWait: 3min}";

  private final InProcessWebhook webhook = new InProcessWebhook(ON, Mode.DISABLED);

  private static ObjectNode executorConf(String content) {
    ObjectNode conf =
        Trees.yaml(
            "{apiVersion: v1, kind: ConfigMap, metadata: {labels: {spark-role: executor},"
                + " ownerReferences: [{name: driver}]}}");
    conf.putObject("data").put(DriverConfigMap.KEY, content);
    return conf;
  }

  @Test
  void theConfGetsTheJarAndKeepsItsOwnClassPath() throws IOException {
    JsonNode stored =
        webhook.stored(onEbs().set(SparkKey.DRIVER_CLASS_PATH, "/mine/*").configMap());
    assertThat(stored.path("binaryData").path(Agent.JAR).binaryValue())
        .isEqualTo(Files.readAllBytes(Path.of("target/classes", Agent.JAR)));
    assertThat(DriverConfigMap.conf(stored))
        .containsEntry(SparkKey.DRIVER_CLASS_PATH, "/mine/*:" + Agent.JAR_PATH)
        .containsEntry(Settings.MAX_WAIT, "3min")
        .doesNotContainKeys(SparkKey.SHUFFLE_PLUGIN, SparkKey.WAIT_TO_REUSE);
    assertThat(webhook.validate(stored, "analytics").has("warnings")).isFalse();
  }

  @Test
  void allThreePatchesAreFinal() {

    JsonNode conf = webhook.stored(Recorded.safeJob());
    assertThat(
            List.of(
                Recorded.driver(),
                Recorded.safeJob(),
                Example.executorOf(conf, Recorded.executor())))
        .allSatisfy(
            sent -> {
              JsonNode stored = webhook.stored(sent);
              assertThat(stored.toString()).contains(Agent.VOLUME, "recovery-agent");
              assertThat(webhook.stored(stored)).isEqualTo(stored);
              assertThat(new InProcessWebhook().stored(sent).toString())
                  .as("by default")
                  .doesNotContain(Agent.VOLUME);
            });
  }

  @Test
  void aConfigMapNearItsLimitIsLeftWithoutTheJar() {

    String large = "é".repeat(Agent.MAX_CONFIG_MAP_BYTES / 2 + 1);
    ObjectNode conf = onEbs().configMap();
    conf.withObject("/data").put("log4j2.properties", large);
    assertThat(DriverConfigMap.conf(webhook.stored(conf)))
        .containsKey(SparkKey.REUSE_CLAIMS)
        .doesNotContainKey(SparkKey.DRIVER_CLASS_PATH);
  }

  @Test
  void aJobThatTheAgentCannotServeGetsItsJarNowhere() {
    webhook
        .store()
        .addState(
            Field.of(
                "state",
                Trees.yaml(
                    "{kind: Pod, metadata: {name: driver, namespace: analytics, labels:"
                        + " {spark-role: driver}}}")));
    JsonNode conf = webhook.stored(onEbs().withHostPath().configMap());
    assertThat(
            List.of(
                conf,
                webhook.stored(executorConf("")),
                webhook.stored(Example.executorOf(conf, Recorded.executor()))))
        .noneMatch(stored -> stored.toString().contains(Agent.VOLUME));
  }

  @Test
  void anExecutorMountsOnlyTheJarOfItsDriversConfigMap() {
    JsonNode conf = webhook.stored(Recorded.safeJob());
    JsonNode volumes =
        webhook.stored(Example.executorOf(conf, Recorded.executor())).at("/spec/volumes");
    JsonNode source = volumes.get(volumes.size() - 1).path("configMap");
    assertThat(source.path("name")).isEqualTo(conf.at("/metadata/name"));
    assertThat(source.findValuesAsText("key")).containsExactly(Agent.JAR);
    assertThat(conf.path("data").path(Agent.OPTION).asText()).endsWith(Agent.JAR_PATH);
  }

  @Test
  void itServesJobsThatThePluginCannot() {
    assertThat(
            List.of(
                onEbs().version("3.4.4"),
                onEbs().set(SparkKey.DECOMMISSION, true).set(SparkKey.MIGRATE, true)))
        .allSatisfy(
            job -> {
              assertThat(job.policy(ON).changes("recovery-agent"))
                  .containsKey(SparkKey.DRIVER_CLASS_PATH);
              assertThat(job.verdict().findings()).isEmpty();
            });
    assertThat(
            onEbs()
                .version("emr-7.12.0")
                .policy("recovery: {enabled: true, forks: true}")
                .changes("recovery-agent"))
        .containsEntry(Settings.FORKS, "true");
  }
}
