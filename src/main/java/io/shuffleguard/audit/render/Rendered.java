package io.shuffleguard.audit.render;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * The objects that a tool made from one file.
 *
 * @param source the template, or the resource file of a base
 * @param command how a user would run the tool, which tells two releases of a chart apart
 * @param namespace of the objects that state none; or empty
 */
public record Rendered(Path source, String yaml, String command, String namespace) {

  /** Groups a tool's output by the file that each of its documents came from. */
  static List<Rendered> split(
      String output, Function<String, Path> sourceOf, String command, String namespace) {
    Map<Path, StringBuilder> bySource = new LinkedHashMap<>();
    for (String document : output.split("(?m)^---$", -1)) {
      bySource
          .computeIfAbsent(sourceOf.apply(document), absent -> new StringBuilder())
          .append("---\n" + document);
    }
    return bySource.entrySet().stream()
        .map(each -> new Rendered(each.getKey(), each.getValue().toString(), command, namespace))
        .toList();
  }

  /** Helm prints a template's comments even if it makes nothing. */
  public boolean hasObjects() {
    return yaml.lines().anyMatch(line -> !line.strip().matches("(#.*|---)?"));
  }
}
