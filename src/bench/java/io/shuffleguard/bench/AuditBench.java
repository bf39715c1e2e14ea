package io.shuffleguard.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.read.resource.DriverConfigMap;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Recorded;
import io.shuffleguard.testing.TestJob;
import io.shuffleguard.testing.Trees;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** How the audit's time grows with its jobs. */
final class AuditBench {
  private AuditBench() {}

  static void run() {
    Rig rig = new Rig();
    Map<Integer, Path> folders =
        Stream.of(1_000, 10_000)
            .collect(Collectors.toMap(count -> count, count -> jobs(rig, count)));
    ToDoubleFunction<Integer> audit = count -> audit(folders.get(count), count);
    Spread.ofRounds(() -> audit.applyAsDouble(10_000) / audit.applyAsDouble(1_000))
        .atMost(12, "10,000 jobs against 1,000, in a 256 MiB heap");
  }

  private static Path jobs(Rig rig, int count) {
    ObjectNode job = TestJob.onEbs().dynamic(1).resource();
    DriverConfigMap.conf(Recorded.safeJob()).forEach(job.withObject("/spec/sparkConf")::put);
    for (int i = 0; i < count; i++) {
      job.withObject("/spec/sparkConf")
          .put(SparkKey.MAX_EXECUTORS, 10 + i % 90)
          .put(SparkKey.APP_NAME, "job-" + i);
      Trees.write(rig.folder.resolve(count + "/" + i + ".yaml"), "---\n" + job.toPrettyString());
    }
    return rig.folder.resolve("" + count);
  }

  private static double audit(Path folder, int jobs) {
    return seconds(
        "audit of " + folder.getFileName(),
        () ->
            assertThat(
                    Ran.command(
                            Ran.JAVA, "-Xmx256m", "-jar", Ran.JAR, "audit", "-o", "json", folder)
                        .ok())
                .contains("\"allow\" : " + jobs));
  }

  private static double seconds(String what, Runnable task) {
    long start = System.nanoTime();
    task.run();
    double seconds = (System.nanoTime() - start) / 1e9;
    System.out.printf("  %s: %.2f s%n", what, seconds);
    return seconds;
  }
}
