package io.shuffleguard.e2e;

import static io.shuffleguard.testing.TestJob.aJob;
import static io.shuffleguard.testing.Waiting.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.read.resource.DriverConfigMap;
import io.shuffleguard.server.example.Reviews;
import io.shuffleguard.spark.Annotations;
import io.shuffleguard.testcluster.Kube;
import io.shuffleguard.testcluster.SparkRun;
import io.shuffleguard.testcluster.TestCluster;
import io.shuffleguard.testcluster.Traffic;
import io.shuffleguard.testing.Child;
import io.shuffleguard.testing.Http;
import io.shuffleguard.testing.Pki;
import io.shuffleguard.testing.Recorded;
import io.shuffleguard.testing.Replica;
import io.shuffleguard.testing.TestJob;
import io.shuffleguard.testing.Trees;
import io.shuffleguard.testing.Waiting;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.http.HttpRequest;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Six faults, each under steady traffic through the API server and the stand-in Service. */
@Tag("webhook")
class FaultsIT {
  private static final JsonNode OTHER_POD =
      Trees.yaml("{kind: Pod, metadata: {name: web}, spec: {containers: [{name: a, image: b}]}}");

  private final TestCluster cluster = TestCluster.shared();
  private final Kube kube = cluster.kube;
  private final String enforced = cluster.namespace("enforce", "");
  private final List<Replica> replicas = cluster.service.replicas;

  /**
   * An executor costs no API call, so one sent in a namespace's first moments can outrun the watch.
   */
  @BeforeEach
  void awaitTheNamespace() {
    await(
        "the replicas to see the namespace",
        () ->
            replicas.stream()
                .allMatch(
                    replica ->
                        cluster
                            .validate(replica, Recorded.executor(), enforced)
                            .has("auditAnnotations")));
  }

  private void underTraffic(String fault, Runnable steps) {
    new Traffic(fault, kube, Traffic.enforcedIn(enforced)).during(steps);
  }

  private SSLSocket connect(Replica replica) throws IOException {
    return (SSLSocket)
        cluster.controlPlane.pki.trust().getSocketFactory().createSocket("127.0.0.1", replica.port);
  }

  private boolean serves(Replica replica, Path pair) {
    try (SSLSocket socket = connect(replica)) {
      return socket.getSession().getPeerPrincipal().getName().equals("CN=" + pair.getFileName());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Test
  void certificateRotation() {
    Pki pki = cluster.controlPlane.pki;
    Path good = pki.issue();
    Path mismatched = pki.issue();
    Trees.write(mismatched.resolve("tls.key"), Trees.text(good.resolve("tls.key")));
    Path halfWritten = pki.issue();
    Trees.write(
        halfWritten.resolve("tls.crt"),
        Trees.text(halfWritten.resolve("tls.crt")).substring(0, 200));
    underTraffic(
        "certificate rotation",
        () -> {
          long start = System.nanoTime();
          cluster.mountCertificate(good);
          await(
              "the new certificate",
              () -> replicas.stream().allMatch(replica -> serves(replica, good)));
          System.out.printf(
              "MEASURED the new certificate was served after %.1f s%n",
              (System.nanoTime() - start) / 1e9);
          for (Path bad : List.of(mismatched, halfWritten)) {
            cluster.mountCertificate(bad);
            await(
                "the bad pair to be seen",
                () ->
                    replicas.stream()
                        .allMatch(
                            replica ->
                                replica
                                    .child
                                    .log()
                                    .contains(
                                        bad.equals(mismatched)
                                            ? "is not the key of"
                                            : "is not a complete PEM")));
            assertThat(replicas).allMatch(replica -> serves(replica, good));
          }
          cluster.mountCertificate(good);
        });
  }

  @Test
  void rollingRestart() {
    underTraffic(
        "rolling restart",
        () -> {
          for (Replica old : List.copyOf(replicas)) {
            Replica fresh = cluster.addReplica().ready();
            await(
                "the line that says it is ready",
                () -> fresh.child.log().contains("ready on port"));
            assertThat(fresh.child.log())
                .containsPattern("after [1-9][0-9]* warm-up reviews")
                .doesNotContain("the warm-up failed");
            await("the new endpoint", () -> cluster.service.endpoints().contains(fresh));
            assertThat(answerAcrossShutdown(old))
                .startsWith("HTTP/1.1 200")
                .contains("\"allowed\":true");
            old.stop();
          }
        });
  }

  /**
   * Begins a request, sends SIGTERM, and ends the request only once the replica is no longer ready.
   */
  private String answerAcrossShutdown(Replica replica) {
    String body = Reviews.ofCreating(Recorded.executor(), enforced).toString();
    try (SSLSocket socket = connect(replica)) {
      socket
          .getOutputStream()
          .write(
              ("POST /validate HTTP/1.1\r\nHost: x\r\nContent-Length: "
                      + body.length()
                      + "\r\n\r\n{")
                  .getBytes(UTF_8));
      replica.child.process().destroy();
      await("the drain", () -> !replica.isReady());
      socket.getOutputStream().write(body.substring(1).getBytes(UTF_8));
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A second API server carries the traffic, and makes changes that our watches miss. */
  @Test
  void theApiServerGoesAwayAndComesBackCompacted() {
    String relabelled = cluster.namespace("warn", "");
    IntFunction<JsonNode> claim =
        i ->
            Trees.yaml(
                "{kind: PersistentVolumeClaim, metadata: {name: c"
                    + i
                    + "}, spec: {storageClassName: gp3, accessModes: [ReadWriteOnce], resources:"
                    + " {requests: {storage: 1Gi}}}}");
    IntStream.range(0, 5).forEach(i -> kube.create(enforced, claim.apply(i)).ok());
    int otherPort = Child.freePort();
    Kube other = cluster.controlPlane.startApiServer(otherPort);
    int stored = other.list("/api/v1/persistentvolumeclaims").size();
    await(
        "the claims",
        () ->
            replicas.stream()
                .allMatch(replica -> replica.metric("shuffleguard_block_claims") == stored));
    new Traffic("API server away", other, Traffic.enforcedIn(enforced))
        .during(
            () -> {
              cluster.controlPlane.killApiServer(kube.port);
              try {
                other.deleteNow(Kube.path(enforced, "persistentvolumeclaims")).ok();
                other.create(enforced, claim.apply(9)).ok();
                other
                    .patch(
                        "/api/v1/namespaces/" + relabelled,
                        "metadata: {labels: {shuffleguard.io/mode: enforce}}")
                    .ok();
                cluster.controlPlane.compact();
                await(
                    "the cluster state to age",
                    () ->
                        replicas.stream()
                            .allMatch(
                                replica -> replica.metric("shuffleguard_facts_age_seconds") >= 10));
                assertThat(replicas)
                    .allMatch(
                        replica ->
                            replica.isReady()
                                && replica.management("/q/health/live").status() == 200
                                && replica.metric("shuffleguard_block_claims") == stored);
                assertThat(
                        other
                            .dryRun(enforced, TestCluster.asSpark(Recorded.safeJob()))
                            .warnings()
                            .toString())
                    .contains("[claim-permissions] not checked");
              } finally {
                cluster.controlPlane.startApiServer(kube.port);
              }
              long back = System.nanoTime();
              for (Replica replica : replicas) {
                await(
                    "the missed claims",
                    () -> replica.metric("shuffleguard_block_claims") == stored - 4);
                await(
                    "the missed label",
                    () ->
                        !cluster
                            .validate(replica, Recorded.unsafeJob(), relabelled)
                            .path("allowed")
                            .asBoolean());
                // Each watch's age rises to 10 s in a phase of its own, so the oldest may never be
                // low.
                await(
                    "every watch to have been current since the return",
                    () -> {
                      double sinceReturn = (System.nanoTime() - back) / 1e9;
                      return replica.metric("shuffleguard_facts_age_seconds")
                          < Math.min(sinceReturn, 10);
                    });
              }
              System.out.printf(
                  "MEASURED caught up %.1f s after the API server was ready%n",
                  (System.nanoTime() - back) / 1e9);
            });
    cluster.controlPlane.killApiServer(otherPort);
  }

  @Test
  void totalOutage() {
    try (SparkRun run =
        new SparkRun(
            cluster,
            "4.3.0",
            cluster.namespace("enforce", "reuse: {wait: true, executorTimeout: 5s}"),
            TestJob.onEbs(),
            "twice")) {
      run.mapTasks("FIRST");
      List<Traffic.Probe> unaffected =
          List.of(
              new Traffic.Probe(enforced, OTHER_POD, 201, ""),
              new Traffic.Probe(enforced, Recorded.executor(), 201, ""),
              new Traffic.Probe(
                  enforced,
                  Trees.yaml("{kind: ConfigMap, metadata: {name: a}, data: {a: b}}"),
                  201,
                  ""),
              new Traffic.Probe(cluster.namespace("warn", ""), Recorded.unsafeJob(), 201, ""),
              new Traffic.Probe(cluster.namespace("", ""), Recorded.unsafeJob(), 201, ""));
      new Traffic("total outage", kube, unaffected)
          .during(
              () -> {
                cluster.killReplicas();
                run.loseExecutor();
                System.out.printf(
                    "MEASURED during the outage %d map tasks ran again%n", run.mapTasks("SECOND"));
                run.awaitPhase("Succeeded");
                try (SparkRun late = new SparkRun(cluster, "4.3.0", enforced, aJob(), "once")) {
                  assertThat(late.submit.status()).isEqualTo(1);
                  assertThat(late.submit.err())
                      .contains("failed calling webhook \"enforce-jobs.shuffleguard.io\"");
                  assertThat(
                          Http.metric(
                              kube.get("/metrics").body(),
                              "apiserver_admission_webhook_rejection_count",
                              "enforce-jobs.shuffleguard.io",
                              "calling_webhook_error"))
                      .as("what ShuffleguardBlockingJobs watches")
                      .isPositive();
                }
                cluster.scaleTo(2);
                kube.dryRun(enforced, TestCluster.asSpark(Recorded.safeJob())).ok();
              });
    }
  }

  @Test
  void badInput() throws IOException {
    assertThat(Replica.JVM_FLAGS).contains("-Xmx128m");
    Replica target = replicas.get(0);
    Http http = new Http(cluster.controlPlane.pki, "");
    byte[] huge = new byte[40 << 20];
    // Vert.x logs an exception for a probe that arrives in the instant when it binds its port.
    int loggedBefore = target.child.log().length();
    try (SSLSocket stalledBody = connect(target);
        Socket silent = new Socket(InetAddress.getLoopbackAddress(), target.port)) {
      stalledBody
          .getOutputStream()
          .write("POST /mutate HTTP/1.1\r\nHost: x\r\nContent-Length: 99\r\n\r\n{".getBytes(UTF_8));
      underTraffic(
          "bad input",
          () -> {
            for (String body :
                List.of(
                    "",
                    "{\"kind\": \"Admi",
                    "[".repeat(1_000_000),
                    "[" + "{},".repeat(2_500_000) + "{}]")) {
              assertThat(http.post(target.url("/validate"), body))
                  .matches(reply -> reply.status() == 400)
                  .extracting(Http.Reply::body)
                  .asString()
                  .hasLineCount(1);
            }
            assertThat(
                    http.send(
                            "POST",
                            target.url("/mutate"),
                            "application/json",
                            HttpRequest.BodyPublishers.ofByteArray(huge))
                        .status())
                .isEqualTo(413);
            // With no length declared, and many at once.
            assertThat(
                    IntStream.range(0, 12)
                        .mapToObj(
                            i ->
                                CompletableFuture.supplyAsync(
                                    () ->
                                        http.send(
                                                "POST",
                                                target.url("/mutate"),
                                                "application/json",
                                                HttpRequest.BodyPublishers.ofInputStream(
                                                    () -> new ByteArrayInputStream(huge)))
                                            .status(),
                                    task -> new Thread(task).start()))
                        .toList())
                .allMatch(status -> Set.of(413, 429).contains(status.join()));
            assertThat(
                    cluster
                        .validate(
                            target,
                            Trees.yaml(
                                "{kind: Pod, metadata: {labels: {spark-role: executor}}, spec:"
                                    + " {}}"),
                            enforced)
                        .path("allowed")
                        .asBoolean())
                .isTrue();
            String padding =
                IntStream.range(0, 18_000)
                    .mapToObj(i -> "spark.padding.key%07d=%s".formatted(i, "v".repeat(24)))
                    .collect(joining("\n"));
            assertThat(
                    kube.dryRun(enforced, TestCluster.asSpark(Recorded.unsafeJob(), padding))
                        .body())
                .contains("[dra-block-storage-at-scale]");
            assertThat(
                    DriverConfigMap.conf(
                        kube.dryRun(enforced, TestCluster.asSpark(Recorded.safeJob(), padding))
                            .ok()))
                .containsKey(Annotations.confKey(Annotations.STORAGE));
          });
      stalledBody.setSoTimeout(60_000);
      silent.setSoTimeout(60_000);
      assertThat(new String(stalledBody.getInputStream().readAllBytes(), UTF_8))
          .startsWith("HTTP/1.1 408");
      assertThat(silent.getInputStream().readAllBytes())
          .as("at most a TLS alert")
          .hasSizeLessThan(32);
    }
    assertThat(target.isReady()).isTrue();
    assertThat(target.child.log().substring(loggedBefore))
        .doesNotContain("\"exception\"", "OutOfMemory");
  }

  @Test
  void removalAndReinstall() {
    cluster.policy("survivor", "protectDriver: true");
    JsonNode unsafe = TestCluster.asSpark(Recorded.unsafeJob());
    List<Traffic.Probe> safe =
        List.of(
            new Traffic.Probe(enforced, Recorded.executor(), 201, ""),
            new Traffic.Probe(enforced, TestCluster.asSpark(Recorded.safeJob()), 201, ""));
    new Traffic("removal and reinstall", kube, safe)
        .during(
            () -> {
              kube.kubectl(
                      "",
                      "delete",
                      "mutatingwebhookconfiguration,validatingwebhookconfiguration",
                      "shuffleguard")
                  .ok();
              await("the switch-off", () -> kube.dryRun(enforced, unsafe).status() == 201);
              for (int attempt = 0; attempt < 3; attempt++) {
                assertThat(
                        kube.kubectl("", "delete", "-k", "deploy/opt-in", "--ignore-not-found")
                            .err())
                    .contains("the CRD was kept");
                // Time for the API server to notice that the guard is being deleted.
                Waiting.pause(Duration.ofMillis(1500));
              }
              cluster.killReplicas();
              kube.send(
                  "PUT",
                  "/api/v1/namespaces/shuffleguard/finalize",
                  "application/json",
                  Trees.yaml("{metadata: {name: shuffleguard}, spec: {}}"));
              assertThat(
                      kube.kubectl(
                              "",
                              "get",
                              "mutatingwebhookconfigurations,validatingwebhookconfigurations,validatingadmissionpolicies",
                              "-o",
                              "name")
                          .ok())
                  .isEqualToIgnoringNewLines(
                      "validatingadmissionpolicy.admissionregistration.k8s.io/shuffleguard-keep-policies");
              kube.kubectl(
                      "",
                      "patch",
                      "validatingadmissionpolicy,validatingadmissionpolicybinding",
                      "shuffleguard-keep-policies",
                      "--type=merge",
                      "-p",
                      "{\"metadata\":{\"finalizers\":null}}")
                  .ok();
              await(
                  "the guard to go",
                  () ->
                      kube.kubectl(
                                  "",
                                  "delete",
                                  "crd",
                                  "shufflepolicies.shuffleguard.io",
                                  "--dry-run=server")
                              .status()
                          == 0);
              cluster.installWithoutWebhooks("opt-in");
              cluster.scaleTo(2);
              cluster.install("opt-in");
              await("enforcement", () -> kube.dryRun(enforced, unsafe).status() == 403);
            });
    assertThat(
            kube.get("/apis/shuffleguard.io/v1alpha1/shufflepolicies/survivor")
                .ok()
                .at("/spec/protectDriver")
                .asBoolean())
        .isTrue();
  }
}
