package io.shuffleguard.realcluster;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.testcluster.ImageBuild;
import io.shuffleguard.testcluster.SparkHome;
import io.shuffleguard.testcluster.Tools;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Trees;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** Makes the images that real nodes run from this machine's files, as no registry is in reach. */
public final class NodeImages {
  public static final String PAUSE = "pause:test";

  private final Path folder;
  private final Map<String, NodeImage> made = new HashMap<>();
  private final Map<Path, String> digests = new HashMap<>();

  NodeImages(Path folder) {
    this.folder = folder;
  }

  synchronized NodeImage pause() {
    return made.computeIfAbsent(
        PAUSE,
        name ->
            image(
                name,
                "{User: '65535', Entrypoint: [/bin/sleep, infinity]}",
                layer(Map.of("bin/sleep", Tools.fromDebian("bin/busybox")))));
  }

  /** Like Apache's image, it runs as user 185. The test jobs are at {@link RealJob#JAR}. */
  public synchronized NodeImage spark(String version) {
    SparkHome spark = SparkHome.of(version);
    Path files = Namespaces.SCRIPTS.resolve("spark-image");
    return made.computeIfAbsent(
        "apache/spark:" + version,
        name ->
            image(
                name,
                """
                User: '185'
                Entrypoint: [/opt/entrypoint.sh]
                WorkingDir: /opt/spark/work-dir
                Env: ['PATH=/usr/bin:/bin', SPARK_HOME=/opt/spark, SPARK_SCALA_VERSION=2.13]
                """,
                jre(),
                layer(
                    Map.of(
                        "bin/sh", Tools.fromDebian("bin/busybox"),
                        "etc/passwd", files.resolve("etc/passwd"),
                        "opt/entrypoint.sh", files.resolve("opt/entrypoint.sh"),
                        "opt/decom.sh", files.resolve("opt/decom.sh"),
                        "opt/spark/jars", spark.jars(),
                        "opt/app/job.jar", spark.jobs()),
                    "tmp",
                    "opt/spark/work-dir")));
  }

  /**
   * The jar where the chart expects it. This takes seconds, where the real build takes a minute.
   */
  public synchronized NodeImage shuffleguard(String version, Path jar) {
    return made.computeIfAbsent(
        "shuffleguard:" + version,
        name ->
            image(
                name,
                """
                User: '65532:65532'
                Entrypoint: [java, -jar, /app/shuffleguard.jar]
                Env: [PATH=/usr/bin]
                """,
                jre(),
                layer(Map.of("app/shuffleguard.jar", jar))));
  }

  /** The image that the manual's build makes, under this repository's name. */
  public NodeImage built(String repository) {
    try (ImageBuild build = new ImageBuild(unused())) {
      JsonNode manifest = build.ownManifest();
      return NodeImage.of(
          unused(),
          repository + ":" + ImageBuild.VERSION,
          Trees.json(Trees.text(build.pull(manifest.path("config")))),
          manifest.path("layers").valueStream().map(build::pull).toList());
    }
  }

  private NodeImage image(String name, String settings, Path... layers) {
    ObjectNode config =
        Trees.yaml(
            "{os: linux, architecture: %s, rootfs: {type: layers}}"
                .formatted(ImageBuild.OWN_ARCHITECTURE));
    config.set("config", Trees.yaml(settings));
    for (Path layer : layers) {
      config
          .withArray("/rootfs/diff_ids")
          .add(
              digests.computeIfAbsent(
                  layer,
                  file ->
                      "sha256:"
                          + Ran.command("openssl", "sha256", "-r", file).ok().substring(0, 64)));
    }
    return NodeImage.of(unused(), name, config, List.of(layers));
  }

  private Path jre() {
    Path tar = folder.resolve("jre.tar");
    if (!Files.exists(tar)) {
      Ran.command("mkdir", "-p", folder).ok();
      Ran.command("src/test/tools/base-layer", tar).ok();
    }
    return tar;
  }

  /** The files by their paths in the image, and empty folders that any user may write to. */
  private Path layer(Map<String, Path> files, String... writable) {
    Path root = unused();
    files.forEach(
        (path, source) -> {
          Ran.command("mkdir", "-p", root.resolve(path).getParent()).ok();
          Ran.command("ln", "-s", source, root.resolve(path)).ok();
        });
    for (String path : writable) {
      Ran.command("mkdir", "-p", "-m", "1777", root.resolve(path)).ok();
    }
    Path tar = unused();
    Ran.command("tar", "-chf", tar, "--mode=a+rX", "-C", root, ".").ok();
    return tar;
  }

  private Path unused() {
    return folder.resolve(UUID.randomUUID().toString());
  }
}
