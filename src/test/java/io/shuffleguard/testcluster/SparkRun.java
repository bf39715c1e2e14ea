package io.shuffleguard.testcluster;

import static io.shuffleguard.testing.Waiting.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.spark.Role;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.TestJob;
import io.shuffleguard.testing.Waiting;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** One unmodified {@code spark-submit} in cluster mode, and the job that comes of it. */
public final class SparkRun implements AutoCloseable {
  /** The job sums 1 to 10,000. */
  private static final String RIGHT_SUM = " sum=50005000 ";

  public final Ran submit;
  private final TestCluster cluster;
  private final String namespace;

  /** With "twice", the job collects again once it has a second executor. */
  public SparkRun(
      TestCluster cluster, String version, String namespace, TestJob job, String argument) {
    this.cluster = cluster;
    this.namespace = namespace;
    Map<String, String> conf =
        new HashMap<>(
            Map.of(
                SparkKey.NAMESPACE,
                namespace,
                SparkKey.IMAGE,
                "apache/spark:" + version,
                SparkKey.SERVICE_ACCOUNT,
                "spark",
                SparkKey.INSTANCES,
                "1",
                SparkKey.DRIVER_MASTER,
                cluster.kube.url(""),
                SparkKey.DRIVER_POD_NAME,
                "job",
                "spark.kubernetes.submission.waitAppCompletion",
                "false",
                "spark.ui.enabled",
                "false",
                Role.DRIVER.key("label.run"),
                "true",
                Role.EXECUTOR.key("label.run"),
                "true"));
    conf.putAll(job.conf());
    ProcessBuilder builder =
        Ran.builder(
            Sandbox.JVM,
            "-cp",
            Tools.spark(version) + "/dependency/*",
            "org.apache.spark.deploy.SparkSubmit",
            "--master",
            "k8s://" + cluster.kube.url(""),
            "--deploy-mode",
            "cluster",
            "--name",
            "daily-join",
            "--class",
            "ThreeShuffles",
            conf.entrySet().stream()
                .flatMap(entry -> Stream.of("--conf", entry.toString()))
                .toList(),
            "local:///opt/app/job.jar",
            argument);
    builder
        .environment()
        .putAll(
            Map.of(
                "KUBECONFIG", cluster.kube.kubeconfig.toString(), "SPARK_LOCAL_IP", "127.0.0.1"));
    submit = Ran.of(builder, "");
  }

  public static String claimOf(JsonNode executor) {
    return executor.findPath("claimName").asText();
  }

  public String driverLog() {
    return cluster.kubelet.log(namespace, "job");
  }

  public List<JsonNode> executors() {
    return cluster.kube.list(Kube.path(namespace, "pods?labelSelector=spark-role%3Dexecutor"));
  }

  public List<JsonNode> claims() {
    return cluster.kube.list(Kube.path(namespace, "persistentvolumeclaims"));
  }

  public String phase() {
    return cluster.kube.get(Kube.path(namespace, "pods/job")).json().at("/status/phase").asText();
  }

  /**
   * Waits for the FIRST or the SECOND result, checks it, and returns how many map tasks it took.
   */
  public int mapTasks(String which) {
    submit.ok();
    Pattern line = Pattern.compile(which + " sum=\\d+ mapTasks=(\\d+);");
    await(
        which + " in the driver's log of " + namespace,
        () -> phase().matches("Failed|Succeeded") || line.matcher(driverLog()).find());
    assertThat(driverLog()).contains(which + RIGHT_SUM);
    return Integer.parseInt(line.matcher(driverLog()).results().findFirst().orElseThrow().group(1));
  }

  /** Kills the only executor, and returns it and then its replacement, as they were stored. */
  public List<JsonNode> loseExecutor() {
    JsonNode lost = executors().get(0);
    cluster.kube.deleteNow(Kube.path(namespace, "pods/" + lost.at("/metadata/name").asText())).ok();
    List<JsonNode> both = new ArrayList<>(List.of(lost));
    await("a new executor", () -> both.addAll(executors()));
    return both;
  }

  public void awaitPhase(String wanted) {
    await("the driver to end", () -> phase().matches("Failed|Succeeded"));
    assertThat(phase()).as(driverLog()).isEqualTo(wanted);
  }

  public void awaitInLogs(String text) {
    await(
        "'" + text + "' in the logs of " + namespace,
        () -> cluster.kubelet.allLogs(namespace).contains(text));
  }

  /** Does what the garbage collector would. */
  @Override
  public void close() {
    cluster.kube.deleteNow(Kube.path(namespace, "pods/job"));
    Waiting.pause(Duration.ofMillis(500));
    Stream.of("pods", "persistentvolumeclaims")
        .forEach(plural -> cluster.kube.deleteNow(Kube.path(namespace, plural)));
  }
}
