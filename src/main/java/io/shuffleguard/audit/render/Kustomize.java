package io.shuffleguard.audit.render;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Runs {@code kustomize build}. Its plugins are off by default, but no flag stops its downloads.
 */
public final class Kustomize {
  public static final List<String> FILES =
      List.of("kustomization.yaml", "kustomization.yml", "Kustomization");

  private static final Pattern ORIGIN =
      Pattern.compile("config\\.kubernetes\\.io/origin: \\|\n +path: (.+)");

  private Kustomize() {}

  public static List<Rendered> build(Overlay overlay) throws NotRendered {
    if (!overlay.refusals.isEmpty()) {
      throw new NotRendered(overlay.refusals.get(0), false);
    }
    Path folder = overlay.folder;
    Tool.Output output =
        Tool.run(
            "kustomize",
            scratch -> {

              // This wrapper has each object say which file it came from.
              ObjectNode wrapper = JsonNodeFactory.instance.objectNode();
              wrapper.putArray("resources").add(scratch.relativize(folder.toRealPath()).toString());
              wrapper.putArray("buildMetadata").add("originAnnotations");
              Files.writeString(scratch.resolve(FILES.get(0)), wrapper.toString());
              return List.of("build", scratch.toString());
            });
    String command = "kustomize build " + folder.normalize().toString().replaceFirst("^$", ".");
    return Rendered.split(
        output.text(),
        document ->
            ORIGIN
                .matcher(document)
                .results()
                .findFirst()
                .map(origin -> output.scratch().resolve(origin.group(1)).normalize())
                .orElse(folder),
        command,
        "");
  }
}
