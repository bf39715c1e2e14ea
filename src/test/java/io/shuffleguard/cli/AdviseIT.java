package io.shuffleguard.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Recorded;
import io.shuffleguard.testing.Replica;
import io.shuffleguard.testing.TestJob;
import io.shuffleguard.testing.TestLog;
import io.shuffleguard.testing.Trees;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code advise} in the packaged jar, which must hold the codecs' native libraries. */
class AdviseIT {
  private static final String[] ONLY_FOR_ADVISE = {
    "com.github.luben.",
    "net.jpountz.",
    "org.xerial.",
    "com.ning.",
    "io.shuffleguard.eventlog.Log",
    "io.shuffleguard.advice.run."
  };

  @TempDir Path folder;

  @Test
  void theExampleWorksStraightAfterTheBuild() {
    Ran ran =
        Ran.command(Ran.JAVA, "-Xmx64m", "-jar", Ran.JAR, "advise", "docs/examples/event-logs");
    assertThat(ran.ok()).contains("No change needed");
    assertThat(ran.err()).isEmpty();
  }

  @Test
  void twoThousandRunsOfTwoHundredJobsGiveOneTableInASmallHeap() {
    String real = TestLog.exampleText();
    for (int run = 0; run < 2000; run++) {
      String name = "job-%d-202612%02d".formatted(run % 200, 1 + run / 200);
      String text =
          run < 200
              ? real.replace("daily-join", name).replace("advice-loss", "analytics")
              : new TestLog(name, TestJob.onEbs())
                  .executor("1", 0)
                  .map(0, "1", 0, 9, TestLog.GIB)
                  .end(9)
                  .daysLater(run / 200)
                  .text();
      Trees.write(folder.resolve("spark-" + run), text);
    }
    String table = Ran.command(Ran.JAVA, "-Xmx256m", "-jar", Ran.JAR, "advise", folder).ok();
    assertThat(table.lines())
        .hasSize(204)
        .filteredOn(line -> line.matches("analytics/job-\\d+ +10 .*"))
        .hasSize(200);
  }

  @Test
  void withoutAFolderForTheNativeLibraryItSaysSo() {
    Ran ran =
        Ran.command(
            Ran.JAVA,
            "-Djava.io.tmpdir=" + Trees.write(folder.resolve("file"), ""),
            "-jar",
            Ran.JAR,
            "advise",
            TestLog.EXAMPLE);
    assertThat(ran.status()).isEqualTo(2);
    assertThat(ran.err()).contains("the native library for zstd did not load");
  }

  @Test
  void theWebhookLoadsNoCodecAndNoReader() {
    Path classes = folder.resolve("classes");
    try (Replica replica =
        new Replica(
                folder,
                Map.of(),
                "-Xlog:class+load:file=" + classes + "::filecount=0",
                "-jar",
                Ran.JAR,
                "serve",
                "--cluster-state",
                Recorded.STATE,
                "--warm-up=50")
            .ready()) {
      assertThat(replica.management("/q/metrics").status()).isEqualTo(200);
      assertThat(Trees.text(classes).lines())
          .anyMatch(line -> line.contains("io.shuffleguard.judge.Judge"))
          .noneMatch(line -> Stream.of(ONLY_FOR_ADVISE).anyMatch(line::contains));
    }
  }
}
