package io.shuffleguard.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.admission.Admission;
import io.shuffleguard.admission.EditRecord;
import io.shuffleguard.policy.Mode;
import io.shuffleguard.read.resource.DriverConfigMap;
import io.shuffleguard.server.example.Example;
import io.shuffleguard.server.example.Reviews;
import io.shuffleguard.spark.PropertiesText;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.testing.Http;
import io.shuffleguard.testing.InProcessWebhook;
import io.shuffleguard.testing.Recorded;
import io.shuffleguard.testing.TestJob;
import io.shuffleguard.testing.Trees;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.regex.Pattern;

/**
 * Recorded reviews in the proportions of AWS's load test: a driver and a conf, each reviewed twice,
 * and 30 executors, each reviewed once.
 */
final class Mix {
  static final String SERIAL = "@@@@@@@@";

  /** The budget would otherwise turn answers into refusals as the load, or the cluster, grows. */
  static final String POLICY =
      "scale: {busyClusterVolumes: 2000000000, maxVolumesWithReuse: 2000000000, maxVolumes:"
          + " 2000000000}";

  /** {@code load.lua} has this number too. */
  static final int CALLS_PER_JOB = 34;

  static final String JOB = "spark-@@@@JOBS";

  /** The expected answer is the judge's own, from this JVM. */
  record Request(Admission.Route route, ObjectNode review, JsonNode expected) {
    String body(int serial) {
      return review
          .toString()
          .replace(SERIAL, "%08d".formatted(serial))
          .replace("@@@@JOBS", "%08d".formatted(serial / CALLS_PER_JOB));
    }
  }

  final List<Request> requests = new ArrayList<>();
  private final InProcessWebhook webhook = new InProcessWebhook(POLICY, Mode.DISABLED);

  static Mix ofJobs() {
    Mix mix = new Mix();
    for (int job = 0; job < 12; job++) {
      // On-demand claims, dynamic allocation with decommissioning, and no volumes, in turn.
      List<ObjectNode> recorded =
          Defaulted.RECORDINGS.get(job % Defaulted.RECORDINGS.size()).stream()
              .map(ObjectNode::deepCopy)
              .toList();
      mix.add(recorded.get(0));
      ObjectNode conf =
          set(
              recorded.get(1),
              Map.of(
                  SparkKey.INSTANCES,
                  "30",
                  SparkKey.MAX_EXECUTORS,
                  job == 1 ? "500" : "30",
                  SparkKey.APP_ID,
                  "",
                  SparkKey.SERVICE_ACCOUNT,
                  "spark"));
      conf.withObject("/data")
          .put(DriverConfigMap.KEY, DriverConfigMap.text(conf).replace("spark.app.id=\n", ""));
      JsonNode stored = mix.add(conf);
      for (int id = 1; id <= 30; id++) {
        ObjectNode executor = withOwnNames(Example.executorOf(stored, recorded.get(2)), id);
        mix.add(executor, Admission.Route.MUTATE);
      }
    }
    return mix;
  }

  /** Gives an executor all that Spark and the API server make different for each one. */
  private static ObjectNode withOwnNames(ObjectNode recorded, int id) {
    ObjectNode executor =
        (ObjectNode)
            Trees.json(
                recorded
                    .toString()
                    .replaceAll("kube-api-access-\\w+", "kube-api-access-" + SERIAL)
                    .replaceAll(
                        "/var/data/spark-[0-9a-f]{8}",
                        "/var/data/spark-" + UUID.randomUUID().toString().substring(0, 8)));
    executor
        .withObject("/metadata/labels")
        .put("spark-exec-id", "" + id)
        .put("spark-app-selector", JOB);
    executor.withObject("/spec").put("hostname", JOB + "-exec-" + id);
    for (JsonNode variable : executor.at("/spec/containers/0/env")) {
      if (variable.path("name").asText().equals("SPARK_EXECUTOR_ID")) {
        ((ObjectNode) variable).put("value", "" + id);
      }
    }
    executor
        .findParents("claimName")
        .forEach(claim -> ((ObjectNode) claim).put("claimName", JOB + "-exec-" + id + "-pvc-0"));
    return executor;
  }

  /**
   * One case for each rule and injection that the Rego has, and that an ordinary job does not show.
   */
  static Mix ofCorners() {
    Mix mix = new Mix();
    String claim = TestJob.claimKey(1, "options.");
    String drivers = claim.replace("executor", "driver");
    List.of(
            Map.of(SparkKey.IMAGE, "spark:3.3.0"),
            Map.of(
                claim + "claimName",
                "mine",
                SparkKey.SHUFFLE_PLUGIN,
                "org.apache.spark.shuffle.sort.io.LocalDiskShuffleDataIO"),
            Map.of(claim + "storageClass", "gone"),
            Map.of(SparkKey.INJECT, "false"),
            Map.of(SparkKey.DYNAMIC, "true", SparkKey.SHUFFLE_TRACKING, "false"),
            Map.of(
                drivers + "claimName", "OnDemand", drivers.replace("options.", "mount.path"), "/d"),
            Map.of(
                drivers + "claimName",
                "OnDemand",
                drivers + "storageClass",
                "gp3",
                drivers + "sizeLimit",
                "20Gi",
                drivers.replace("options.", "mount.path"),
                "/d"))
        .forEach(settings -> mix.add(set(Recorded.safeJob(), settings)));
    mix.add(Recorded.mounting(Recorded.clientExecutor(), "ebs-once", 2));
    for (int seconds : List.of(5, 17)) {
      ObjectNode executor = Recorded.executor();
      executor
          .withObject("/spec")
          .put("terminationGracePeriodSeconds", seconds)
          .set(
              "affinity",
              Trees.yaml(
                  "nodeAffinity: {requiredDuringSchedulingIgnoredDuringExecution:"
                      + " {nodeSelectorTerms: [{matchExpressions: [{key: a, operator:"
                      + " Exists}]}]}}"));
      mix.add(executor);
    }
    return mix;
  }

  /**
   * Asks for every answer once, checks it against the judge, and writes it down for the load to
   * check against.
   */
  Path checked(Http http, String origin, String prefix, boolean judges, Path file) {
    StringBuilder lines = new StringBuilder();
    int number = 0;
    for (Request request : requests) {
      String path = prefix + "/" + request.route();
      Http.Reply reply = http.post(origin + path, request.body(0));
      assertThat(reply.status()).as(reply.body()).isEqualTo(200);

      if (judges) {
        assertThat(meaning(request, reply.ok().path("response")))
            .as("%s, request %d", path, number++)
            .isEqualTo(meaning(request, request.expected()));
      }
      lines
          .append(path)
          .append('\n')
          .append(request.review())
          .append('\n')
          .append(reply.body().strip().replace("serial-00000000", "serial-" + SERIAL))
          .append('\n');
    }
    return Trees.write(file, lines.toString());
  }

  /** The verdict, the rules that fired, and the object that would be stored. */
  private static List<Object> meaning(Request request, JsonNode response) {
    ObjectNode stored =
        InProcessWebhook.patched(request.review().at("/request/object"), response).deepCopy();
    Map<String, String> conf = DriverConfigMap.conf(stored);
    stored.remove("data");
    // The Rego is let off recording its edits.
    stored.withObject("/metadata/annotations").remove(EditRecord.EDITS);
    Function<String, List<String>> rules =
        field ->
            Pattern.compile("\\[([a-z0-9-]+)] ")
                .matcher(response.path(field).toString())
                .results()
                .map(match -> match.group(1))
                // The fix of a long finding gets a warning of its own.
                .distinct()
                .sorted()
                .toList();
    // The Rego is let off observing an executor while it mutates one.
    return List.of(
        response.path("allowed"),
        rules.apply("status"),
        request.route() == Admission.Route.MUTATE ? List.of() : rules.apply("warnings"),
        conf,
        stored);
  }

  private static ObjectNode set(ObjectNode configMap, Map<String, String> settings) {
    configMap
        .withObject("/data")
        .put(DriverConfigMap.KEY, PropertiesText.edit(DriverConfigMap.text(configMap), settings));
    return configMap;
  }

  private JsonNode add(ObjectNode object) {
    return add(object, Admission.Route.values());
  }

  private JsonNode add(ObjectNode object, Admission.Route... routes) {
    object.withObject("/metadata").put("name", "job-" + SERIAL);
    JsonNode stored = webhook.stored(object);
    for (Admission.Route route : routes) {
      ObjectNode review =
          Reviews.ofCreating(route == Admission.Route.MUTATE ? object : stored, Example.NAMESPACE);
      review.withObject("/request").put("uid", "serial-" + SERIAL);
      requests.add(new Request(route, review, webhook.respond(route, review)));
    }
    return stored;
  }
}
