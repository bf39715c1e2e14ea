package io.shuffleguard.testcluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.testing.Child;
import io.shuffleguard.testing.Http;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Trees;
import java.net.http.HttpRequest;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;

/** A real image registry on loopback. */
public final class Registry implements AutoCloseable {
  static final String MANIFEST = "application/vnd.docker.distribution.manifest.v2+json";
  static final String INDEX = "application/vnd.docker.distribution.manifest.list.v2+json";

  public final String address = "127.0.0.1:" + Child.freePort();
  private final Path folder;
  private final Child server;

  public Registry(Path folder) {
    this.folder = folder;
    Path config =
        Trees.write(
            folder.resolve("config.yaml"),
            "{version: 0.1, storage: {filesystem: {rootdirectory: '%s'}}, http: {addr: '%s'}}"
                .formatted(folder, address));
    server = new Child(Ran.builder("docker-registry", "serve", config), folder.resolve("log"));
    server.awaitWhileAlive("the registry", () -> Http.PLAIN.get(url("")).status() == 200);
  }

  /** Returns the blob's descriptor. */
  ObjectNode push(String repository, String mediaType, byte[] blob) {
    String upload =
        curl("-X", "POST", "-w", "%header{location}", url(repository + "/blobs/uploads/"));
    put(upload + "&digest=" + digest(blob), "application/octet-stream", blob);
    return descriptor(mediaType, blob);
  }

  /** Returns the manifest's descriptor. */
  ObjectNode push(String repository, String tag, JsonNode manifest) {
    byte[] bytes = manifest.toString().getBytes(UTF_8);
    String type = manifest.path("mediaType").asText();
    put(url(repository + "/manifests/" + tag), type, bytes);
    return descriptor(type, bytes);
  }

  public JsonNode manifest(String repository, String reference) {
    return Trees.json(
        curl(
            "-H",
            "Accept: " + INDEX + ", " + MANIFEST,
            url(repository + "/manifests/" + reference)));
  }

  public Path pull(String repository, JsonNode descriptor) {
    Path file = folder.resolve(UUID.randomUUID().toString());
    curl("-o", file, url(repository + "/blobs/" + descriptor.path("digest").asText()));
    return file;
  }

  static String digest(byte[] bytes) {
    try {
      return "sha256:"
          + HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(bytes));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  private static ObjectNode descriptor(String mediaType, byte[] bytes) {
    return Trees.JSON
        .createObjectNode()
        .put("mediaType", mediaType)
        .put("size", bytes.length)
        .put("digest", digest(bytes));
  }

  private static void put(String url, String type, byte[] bytes) {
    assertThat(Http.PLAIN.send("PUT", url, type, HttpRequest.BodyPublishers.ofByteArray(bytes)))
        .matches(reply -> reply.status() == 201);
  }

  private static String curl(Object... arguments) {
    return Ran.command("curl", "-fsS", "--noproxy", "*", List.of(arguments)).ok();
  }

  private String url(String path) {
    return "http://" + address + "/v2/" + path;
  }

  @Override
  public void close() {
    server.close();
  }
}
