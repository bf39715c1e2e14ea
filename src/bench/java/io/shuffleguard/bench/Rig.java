package io.shuffleguard.bench;

import io.shuffleguard.testcluster.TestCluster;
import io.shuffleguard.testing.Child;
import io.shuffleguard.testing.Http;
import io.shuffleguard.testing.Pki;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Recorded;
import io.shuffleguard.testing.Replica;
import io.shuffleguard.testing.Trees;
import java.io.File;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;

/**
 * What the parts of the benchmark share: a folder, a certificate, and ways to start the contenders.
 */
final class Rig {
  final Path folder =
      Path.of("target/bench", Instant.now().toString().replace(':', '-')).toAbsolutePath();
  final Mix mix = Mix.ofJobs();
  final Pki pki;
  final Path pair;
  final Http http;

  Rig() {
    this(null);
  }

  /** With a control plane's CA, its API server can call the contenders. */
  Rig(Pki given) {
    pki = given == null ? new Pki(folder.resolve("pki")) : given;
    pair = pki.issue();
    http = new Http(pki, "");
  }

  Replica serve(Map<String, String> environment, Object... more) {
    Path policy =
        Trees.write(
            folder.resolve(UUID.randomUUID() + ".yaml"),
            TestCluster.policyManifest("default", Mix.POLICY).toString());
    return new Replica(
            folder,
            environment,
            "-jar",
            Ran.JAR,
            "serve",
            "--tls-cert",
            pair.resolve("tls.crt"),
            "--tls-key",
            pair.resolve("tls.key"),
            "--policy",
            policy,
            List.of(more))
        .ready();
  }

  Replica serve() {
    return serve(Map.of(), "--cluster-state", Recorded.STATE);
  }

  /** With facts from watches, under the shipped role. */
  Replica serve(TestCluster cluster) {
    return serve(
        Map.of(
            "KUBECONFIG", cluster.kube.as("shuffleguard", "shuffleguard").kubeconfig.toString()));
  }

  Replica noOp() {
    Replica server =
        new Replica(
            folder,
            Map.of(),
            "-cp",
            Ran.JAR + File.pathSeparator + "target/test-classes",
            NoOpServer.class.getName(),
            pair.resolve("tls.crt"),
            pair.resolve("tls.key"));
    server.child.awaitWhileAlive("the routes", () -> server.child.log().contains(NoOpServer.ADDED));
    return server;
  }

  Load load(String name, Replica replica) {
    return load(name, replica.url(""), "", replica.child, true);
  }

  Load load(String name, String origin, String prefix, Child server, boolean judges) {
    return new Load(
        name,
        origin,
        mix.checked(http, origin, prefix, judges, folder.resolve(UUID.randomUUID() + ".requests")),
        server.process().toHandle(),
        "");
  }

  Load noOpLoad(String name, Replica noOp, String prefix) {
    return load(name, noOp.url(""), prefix, noOp.child, false);
  }

  static double peakResidentMiB(Replica replica) {
    return Double.parseDouble(
            Trees.text(Path.of("/proc/" + replica.child.process().pid() + "/status"))
                .replaceAll("(?s).*VmHWM:\\s*(\\d+).*", "$1"))
        / 1024;
  }

  static double compilingSeconds(Replica replica) {
    String table =
        Ran.command(
                Path.of(Ran.JAVA).resolveSibling("jstat"),
                "-J-Duser.language=en",
                "-compiler",
                replica.child.process().pid())
            .ok();
    return Double.parseDouble(table.replaceAll("(?s).*\\n\\s*(?:\\d+\\s+){3}([\\d.]+).*", "$1"));
  }

  /** The serial collector leaves some garbage in place in three full collections out of four. */
  static double liveHeapMiB(Replica replica) {
    return Stream.generate(() -> heapAfterCollectionMiB(replica))
        .limit(4)
        .min(Double::compare)
        .orElseThrow();
  }

  private static double heapAfterCollectionMiB(Replica replica) {
    Ran.command(Path.of(Ran.JAVA).resolveSibling("jcmd"), replica.child.process().pid(), "GC.run")
        .ok();
    return replica.metric("jvm_memory_usage_after_gc", "long-lived")
        * replica.metric("jvm_gc_max_data_size_bytes")
        / (1 << 20);
  }
}
