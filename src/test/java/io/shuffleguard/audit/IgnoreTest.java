package io.shuffleguard.audit;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.shuffleguard.testing.Audited;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Trees;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class IgnoreTest {
  private static final List<String> NAMES = List.of("a", "b", "ab");
  private static final List<String> PARTS =
      List.of("a", "b", "*", "**", "a*", "?", "[ab]", "[!a]", "*.conf", "a.conf");

  @Test
  void theAuditReadsWhatGitWouldAdd(@TempDir Path folder) {
    Ran.command("git", "init", "-q", folder).ok();
    Random random = new Random(14);
    Function<List<String>, String> path =
        parts ->
            random
                .ints(1 + random.nextInt(3), 0, parts.size())
                .mapToObj(parts::get)
                .collect(joining("/"));
    IntStream.range(0, 40)
        .forEach(i -> Trees.write(folder.resolve("a/" + path.apply(NAMES) + ".conf"), "spark.a 1"));
    for (int round = 0; round < 60; round++) {
      for (String place : List.of("", "a/a/")) {
        Trees.write(
            folder.resolve(place + ".gitignore"),
            IntStream.range(0, 3)
                .mapToObj(
                    i ->
                        List.of("", "", "!", "/").get(random.nextInt(4))
                            + path.apply(PARTS)
                            + (random.nextInt(4) == 0 ? "/" : ""))
                .collect(joining("\n")));
      }
      assertThat(
              Audited.of(folder)
                  .report()
                  .path("results")
                  .valueStream()
                  .map(
                      result ->
                          folder.relativize(Path.of(result.path("file").asText())).toString()))
          .as(
              "%s%nand in a/a:%n%s",
              Trees.text(folder.resolve(".gitignore")),
              Trees.text(folder.resolve("a/a/.gitignore")))
          .containsExactlyInAnyOrderElementsOf(
              Ran.command(
                      "git",
                      "-C",
                      folder,
                      "ls-files",
                      "--others",
                      "--exclude-per-directory=.gitignore",
                      "*.conf")
                  .ok()
                  .lines()
                  .toList());
    }
  }

  @Test
  void aFileThatGitTracksIsReadWhateverMatchesIt(@TempDir Path folder) {
    Ran.command("git", "init", "-q", folder).ok();
    Trees.write(folder.resolve(".gitignore"), "dags/\n*.local.conf");
    Stream.of(
            "dags/x/kept.conf", "dags/x/other.conf", "dags/x.conf", "a.local.conf", "b.local.conf")
        .forEach(name -> Trees.write(folder.resolve(name), "spark.a 1"));
    Ran.command("git", "-C", folder, "add", "-f", "dags/x/kept.conf", "a.local.conf").ok();

    assertThat(Audited.of(folder).report().path("results").findValuesAsText("file"))
        .containsExactly(folder + "/a.local.conf", folder + "/dags/x/kept.conf");
    assertThat(Audited.of(folder, "--exclude", "dags").gist()).isEqualTo("jobs=1");
  }
}
