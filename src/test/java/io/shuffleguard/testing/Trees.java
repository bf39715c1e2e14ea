package io.shuffleguard.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.document.Documents;
import io.shuffleguard.policy.Policy;
import io.shuffleguard.rules.Rules;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** JSON trees from the YAML that tests write them in. */
public final class Trees {
  public static final ObjectMapper JSON = new ObjectMapper();
  private static final ObjectMapper YAML = new com.fasterxml.jackson.dataformat.yaml.YAMLMapper();

  private Trees() {}

  public static ObjectNode yaml(String text) {
    return (ObjectNode) all(text).get(0);
  }

  public static List<JsonNode> all(String text) {
    try {
      return YAML.readerFor(JsonNode.class).<JsonNode>readValues(text).readAll();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static JsonNode json(String text) {
    try {
      return JSON.readTree(text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static String text(Path file) {
    try {
      return Files.exists(file) ? new String(Files.readAllBytes(file), UTF_8) : "";
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static Path write(Path file, String text) {
    try {
      Files.createDirectories(file.getParent());
      return Files.writeString(file, text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static Policy policy(String spec) {
    List<Policy> policies = new ArrayList<>();
    Documents.read(
        "policy.yaml",
        "{apiVersion: shuffleguard.io/v1alpha1, kind: ShufflePolicy, spec: {" + spec + "}}",
        document -> policies.add(Rules.policyReader().read(document)));
    return policies.get(0);
  }
}
