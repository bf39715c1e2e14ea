package io.shuffleguard.edit;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.shuffleguard.document.Resources;
import io.shuffleguard.spark.Agent;
import java.util.Base64;
import java.util.List;

/** Puts the recovery agent's jar into the driver's ConfigMap, from which the pods mount it. */
public record AddAgentJar() implements Edit {
  private static final List<String> JAR = List.of("binaryData", Agent.JAR);
  private static final List<String> OPTION = List.of("data", Agent.OPTION);

  /** Read when first needed, which in most clusters is never. */
  private static final class Jar {
    static final JsonNode BASE64 =
        TextNode.valueOf(Base64.getEncoder().encodeToString(Resources.bytes("/" + Agent.JAR)));
  }

  @Override
  public String target() {
    return MountAgent.TARGET;
  }

  @Override
  public String value() {
    return Agent.JAR_PATH;
  }

  public void write(JsonPatch configMap) {
    configMap.set(JAR, Jar.BASE64);
    configMap.set(OPTION, TextNode.valueOf("-javaagent:" + Agent.JAR_PATH));
  }

  public static void undo(JsonPatch configMap) {
    configMap.remove(JAR);
    configMap.remove(OPTION);
  }
}
