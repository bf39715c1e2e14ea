package io.shuffleguard.testcluster;

import static io.shuffleguard.testing.Waiting.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.document.Printable;
import io.shuffleguard.testing.Http;
import io.shuffleguard.testing.Recorded;
import io.shuffleguard.testing.Waiting;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;

/** Steady pods and jobs through an API server, each checked for the answer that it should get. */
public final class Traffic implements AutoCloseable {
  private static final int THREADS = 3;
  private static final int MAX_ROUNDS = 3_000;

  private final AtomicInteger sent = new AtomicInteger();
  private final List<String> failed = new CopyOnWriteArrayList<>();
  private final List<String> wrong = new CopyOnWriteArrayList<>();
  private final ExecutorService threads = Executors.newFixedThreadPool(THREADS);
  private final String fault;
  private final int least;

  /** What is sent, and how to know the right answer. */
  public record Probe(String namespace, JsonNode object, int status, String mustSay) {}

  /** An executor that gets its limit, a job that gets its notes, and one that is refused. */
  public static List<Probe> enforcedIn(String namespace) {
    return List.of(
        new Probe(namespace, Recorded.executor(), 201, "instance-size"),
        new Probe(namespace, TestCluster.asSpark(Recorded.safeJob()), 201, "executor-notes"),
        new Probe(
            namespace,
            TestCluster.asSpark(Recorded.unsafeJob()),
            403,
            "[dra-block-storage-at-scale]"));
  }

  public Traffic(String fault, Kube kube, List<Probe> probes) {
    this.fault = fault;
    this.least = 20 * probes.size();
    for (int i = 0; i < THREADS; i++) {
      threads.execute(
          () -> {
            for (int round = 0; round < MAX_ROUNDS && !threads.isShutdown(); round++) {
              probes.forEach(probe -> send(kube, probe));
              Waiting.pause(Duration.ofMillis(150));
            }
          });
    }
  }

  /** Runs the steps, and then checks the answers. */
  public void during(Runnable steps) {
    Traffic traffic = this;
    try (traffic) {
      steps.run();
    }
  }

  private void send(Kube kube, Probe probe) {
    Http.Reply reply = kube.dryRun(probe.namespace(), probe.object());
    sent.incrementAndGet();
    if (reply.status() != probe.status() || !reply.body().contains(probe.mustSay())) {
      (reply.status() == 201 || reply.status() == 403 ? wrong : failed)
          .add(Instant.now() + " " + reply.status() + " " + Printable.clip(reply.body(), 400));
    }
  }

  /** Stops, prints the counts, and fails the test unless every answer was right. */
  @Override
  public void close() {
    await("enough traffic", () -> sent.get() >= least);
    threads.shutdown();
    await("the traffic to stop", threads::isTerminated);
    System.out.printf(
        "MEASURED %s: %d sent, %d failed, %d wrong%n",
        fault, sent.get(), failed.size(), wrong.size());
    assertThat(failed).as("failed").isEmpty();
    assertThat(wrong).as("wrong").isEmpty();
  }
}
