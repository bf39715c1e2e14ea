package io.shuffleguard.testcluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Trees;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The manual's image build, from a base of Debian's packages into a registry on loopback. */
public final class ImageBuild implements AutoCloseable {
  public static final String VERSION =
      Trees.yaml(Trees.text(Path.of(Helm.CHART, "Chart.yaml"))).path("appVersion").asText();

  public static final String OWN_ARCHITECTURE =
      System.getProperty("os.arch").replace("aarch64", "arm64");

  private static final String NAME = "team/shuffleguard";

  private final Path folder;
  private final Registry registry;

  public ImageBuild(Path folder) {
    this.folder = folder;
    registry = new Registry(folder.resolve("registry"));
    pushBase();
    // The profile's own goals, less "package": other tests are running that jar.
    String goals =
        Pattern.compile("<defaultGoal>package (.*jib:build)<")
            .matcher(Trees.text(Path.of("pom.xml")))
            .results()
            .findFirst()
            .orElseThrow()
            .group(1);
    Ran.command(
            "mvn",
            "-B",
            "-q",
            "-Pimage",
            List.of(goals.split(" ")),
            "-Dimage.repository=" + registry.address + "/" + NAME,
            "-Dimage.base=" + registry.address + "/base:both",
            "-Djib.allowInsecureRegistries=true",
            "-Djib.baseImageCache=" + folder.resolve("cache"))
        .ok();
  }

  /** By architecture. */
  public Map<String, JsonNode> manifests() {
    return registry
        .manifest(NAME, VERSION)
        .path("manifests")
        .valueStream()
        .collect(
            Collectors.toMap(
                entry -> entry.at("/platform/architecture").asText(),
                entry -> registry.manifest(NAME, entry.path("digest").asText())));
  }

  /** The one for this machine's architecture. */
  public JsonNode ownManifest() {
    return manifests().get(OWN_ARCHITECTURE);
  }

  /** The file of a layer or a config. */
  public Path pull(JsonNode descriptor) {
    return registry.pull(NAME, descriptor);
  }

  public JsonNode config(JsonNode manifest) {
    return Trees.json(Trees.text(pull(manifest.path("config")))).path("config");
  }

  /** The image for this machine's architecture. */
  public Image unpack(String name) {
    JsonNode manifest = ownManifest();
    Path root = folder.resolve(name);
    Ran.command("mkdir", root).ok();
    manifest
        .path("layers")
        .forEach(layer -> Ran.command("tar", "-xpf", pull(layer), "-C", root).ok());
    return new Image(root, config(manifest));
  }

  /** Both architectures get this machine's files, since only one of them can run here. */
  private void pushBase() {
    Path tar = folder.resolve("base.tar");
    Ran.command("src/test/tools/base-layer", tar).ok();
    String unpackedDigest = Registry.digest(bytes(tar));
    Ran.command("gzip", "-1", tar).ok();
    JsonNode layer =
        registry.push(
            "base",
            "application/vnd.docker.image.rootfs.diff.tar.gzip",
            bytes(folder.resolve("base.tar.gz")));
    ObjectNode index = Trees.yaml("{schemaVersion: 2, mediaType: " + Registry.INDEX + "}");
    for (String architecture : List.of("amd64", "arm64")) {
      ObjectNode platform = Trees.yaml("{os: linux, architecture: " + architecture + "}");
      JsonNode config =
          Trees.yaml(
                  "{config: {Env: ['PATH=/usr/bin']}, rootfs: {type: layers, diff_ids: ['"
                      + unpackedDigest
                      + "']}}")
              .setAll(platform);
      ObjectNode manifest = Trees.yaml("{schemaVersion: 2, mediaType: " + Registry.MANIFEST + "}");
      manifest.set(
          "config",
          registry.push(
              "base",
              "application/vnd.docker.container.image.v1+json",
              config.toString().getBytes(UTF_8)));
      manifest.putArray("layers").add(layer);
      index
          .withArrayProperty("manifests")
          .add(registry.push("base", architecture, manifest).<JsonNode>set("platform", platform));
    }
    registry.push("base", "both", index);
  }

  private static byte[] bytes(Path file) {
    try {
      return Files.readAllBytes(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    registry.close();
  }
}
