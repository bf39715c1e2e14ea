package io.shuffleguard.bench;

import io.shuffleguard.document.Nodes;
import io.shuffleguard.testcluster.Helm;
import io.shuffleguard.testcluster.Release;
import io.shuffleguard.testing.Child;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Recorded;
import io.shuffleguard.testing.Replica;
import io.shuffleguard.testing.Trees;
import java.nio.file.Path;
import java.util.List;

/** The time from a process's start until it is ready, against the last release. */
final class StartBench {
  private StartBench() {}

  static void run() {
    Rig rig = new Rig();
    List<String> oldFlags =
        Nodes.texts(
            Trees.yaml(Trees.text(Release.LAST.file(Helm.CHART + "/values.yaml")))
                .path("jvmFlags"));
    Path oldJar = Release.LAST.jar();
    Spread.ofRounds(
            () ->
                seconds(rig, Replica.JVM_FLAGS, Path.of(Ran.JAR)) / seconds(rig, oldFlags, oldJar))
        .atMost(1.5, "time to ready against the last release");
  }

  private static double seconds(Rig rig, List<String> flags, Path jar) {
    int port = Child.freePort();
    long start = System.nanoTime();
    try (Child server =
        new Child(
            Ran.builder(
                Ran.JAVA,
                flags,
                "-jar",
                jar,
                "serve",
                "--bind=127.0.0.1",
                "--port=0",
                "--management-port",
                port,
                "--tls-cert",
                rig.pair.resolve("tls.crt"),
                "--tls-key",
                rig.pair.resolve("tls.key"),
                "--cluster-state",
                Recorded.STATE),
            rig.folder.resolve(port + ".log"))) {
      server.awaitWhileAlive("readiness", () -> server.log().contains("ready on port"));
      double seconds = (System.nanoTime() - start) / 1e9;
      System.out.printf(
          "  %s: %.1f s%n",
          jar.equals(Path.of(Ran.JAR)) ? "this version" : Release.LAST.version, seconds);
      return seconds;
    }
  }
}
