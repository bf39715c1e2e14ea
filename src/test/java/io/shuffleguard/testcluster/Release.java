package io.shuffleguard.testcluster;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Trees;
import java.nio.file.Files;
import java.nio.file.Path;

/** An earlier release, taken from this clone's history. */
public enum Release {
  FIRST("0.1.0", "f81e36e"),
  LAST("0.3.0", "59a6b9f");

  public final String version;
  private final String commit;

  Release(String version, String commit) {
    this.version = version;
    this.commit = commit;
  }

  public synchronized Path file(String name) {
    Path tree = Tools.CACHE.resolve("release-" + commit);
    if (!Files.exists(tree.resolve("unpacked"))) {
      assumeTrue(
          Ran.command("git", "cat-file", "-e", commit).status() == 0,
          "this clone lacks the history");
      Path tar = Trees.write(tree.resolve("source.tar"), "");
      Ran.command("git", "archive", "-o", tar, commit).ok();
      Ran.command("tar", "-xf", tar, "-C", tree).ok();
      Trees.write(tree.resolve("unpacked"), "");
    }
    return tree.resolve(name);
  }

  public synchronized Path jar() {
    if (!Files.exists(file("built"))) {
      // Its pom finds the agent's source from the working directory.
      Ran.of(
              Ran.builder("mvn", "-B", "-q", "package", "-Dmaven.test.skip=true")
                  .directory(file("").toFile()),
              "")
          .ok();
      Trees.write(file("built"), "");
    }
    return file("target/shuffleguard.jar");
  }
}
