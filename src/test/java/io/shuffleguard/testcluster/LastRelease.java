package io.shuffleguard.testcluster;

import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Trees;
import java.nio.file.Files;
import java.nio.file.Path;

/** The last release, built from this clone's history. */
public final class LastRelease {
  private static final String COMMIT = "f81e36e";
  private static final Path TREE = Tools.CACHE.resolve("release-" + COMMIT);

  private LastRelease() {}

  public static synchronized Path file(String name) {
    if (!Files.exists(TREE.resolve("complete"))) {
      Path tar = Trees.write(TREE.resolve("source.tar"), "");
      Ran.command("git", "archive", "-o", tar, COMMIT).ok();
      Ran.command("tar", "-xf", tar, "-C", TREE).ok();
      Ran.command(
              "mvn", "-B", "-q", "-f", TREE.resolve("pom.xml"), "package", "-Dmaven.test.skip=true")
          .ok();
      Trees.write(TREE.resolve("complete"), "");
    }
    return TREE.resolve(name);
  }
}
