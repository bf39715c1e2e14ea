package io.shuffleguard.realcluster;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Trees;
import java.nio.file.Path;
import java.util.List;

/** An image as {@code docker save} lays it out, with links in place of its layers. */
public record NodeImage(Path folder) {
  static NodeImage of(Path folder, String name, JsonNode config, List<Path> layers) {
    Trees.write(folder.resolve("config.json"), config.toString());
    ObjectNode manifest = Trees.yaml("{Config: config.json, RepoTags: ['" + name + "']}");
    for (Path layer : layers) {
      Ran.command("ln", "-s", layer, folder).ok();
      manifest.withArrayProperty("Layers").add(layer.getFileName().toString());
    }
    Trees.write(folder.resolve("manifest.json"), List.of(manifest).toString());
    return new NodeImage(folder);
  }
}
