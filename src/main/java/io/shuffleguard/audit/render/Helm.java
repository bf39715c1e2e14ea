package io.shuffleguard.audit.render;

import static java.util.stream.Collectors.joining;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;

/** Runs {@code helm template}. */
public final class Helm {
  public static final String CHART_FILE = "Chart.yaml";

  /** The path begins with the chart's name, which need not be its folder's. */
  private static final Pattern SOURCE = Pattern.compile("\\A\\s*+# Source: [^/\n]++/(.++)");

  /** The namespace may be empty. */
  public record Release(Path chart, List<Path> values, String namespace) {}

  private Helm() {}

  /**
   * Helm itself downloads no dependency and asks neither DNS nor a cluster, unless a flag tells it
   * to.
   */
  public static List<Rendered> template(Release release) throws NotRendered {
    // A schema may refer to others by URL, which Helm would fetch.
    List<String> arguments = new ArrayList<>(List.of("template", "--skip-schema-validation"));
    // An absolute path cannot be taken for a URL or for a repository's chart.
    arguments.add(release.chart().toAbsolutePath().toString());
    release.values().forEach(file -> arguments.add("--values=\"" + file.toAbsolutePath() + "\""));
    if (!release.namespace().isEmpty()) {
      arguments.add("--namespace=" + release.namespace());
    }
    String command =
        "helm template "
            + release.chart().normalize().toString().replaceFirst("^$", ".")
            + release.values().stream().map(file -> " -f " + file).collect(joining())
            + (release.namespace().isEmpty() ? "" : " -n " + release.namespace());
    AtomicReference<Path> source = new AtomicReference<>(release.chart().resolve(CHART_FILE));
    return Rendered.split(
        Tool.run("helm", scratch -> arguments).text(),
        document -> source.updateAndGet(last -> sourceOf(document, release.chart()).orElse(last)),
        command,
        release.namespace());
  }

  /** Empty for a further document of the template before it. */
  private static Optional<Path> sourceOf(String document, Path chart) {
    return SOURCE
        .matcher(document)
        .results()
        .findFirst()
        .map(comment -> chart.resolve(comment.group(1)))
        // The templates of a packed dependency are no files.
        .map(template -> Files.exists(template) ? template : chart.resolve(CHART_FILE));
  }
}
