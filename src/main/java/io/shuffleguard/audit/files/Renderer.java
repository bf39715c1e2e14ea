package io.shuffleguard.audit.files;

import io.shuffleguard.audit.Omissions;
import io.shuffleguard.audit.Result;
import io.shuffleguard.audit.render.Helm;
import io.shuffleguard.audit.render.Kustomize;
import io.shuffleguard.audit.render.NotRendered;
import io.shuffleguard.audit.render.Overlay;
import io.shuffleguard.audit.render.Rendered;
import io.shuffleguard.document.BadInput;
import io.shuffleguard.read.file.Reading;
import io.shuffleguard.read.file.Unread;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** Replaces the readings of charts' and overlays' files by those of their rendered output. */
record Renderer(
    Collection<Input> inputs,
    Readings readings,
    Comments comments,
    Omissions omitted,
    ProjectFile project) {
  void renderAll(Kustomizations kustomizations) {
    // A base may serve several overlays, so no reading goes before all are built.
    Set<Input> replaced = new HashSet<>();
    for (Input input : inputs) {
      if (input.name().equals(Helm.CHART_FILE) && !isDependency(input)) {
        replaced.addAll(chart(input));
      } else if (kustomizations.isOutermost(input.file()) || isListedOverlay(input)) {
        replaced.addAll(overlay(input));
      }
    }
    replaced.forEach(readings::drop);
  }

  /** A chart in another's {@code charts/} is rendered with that one. */
  private boolean isDependency(Input chart) {
    Path above = Input.folderOf(Input.folderOf(chart.file()));
    Path parent = above.resolveSibling(Helm.CHART_FILE);
    return above.endsWith("charts") && !inputs(parent::equals).isEmpty();
  }

  /** Returns the inputs that the output stands for. */
  private List<Input> chart(Input chart) {
    Path folder = Input.folderOf(chart.file());
    List<Helm.Release> named =
        project.releases().stream()
            .filter(each -> Input.absolute(each.chart()).equals(folder))
            .toList();
    List<Input> own = inputs(file -> file.startsWith(folder));
    Map<Path, Long> jobsShown = new HashMap<>();
    own.forEach(input -> jobsShown.put(Input.absolute(input.file()), readings.of(input).jobsShown));
    Set<Path> covered = new HashSet<>();
    for (Helm.Release release :
        named.isEmpty() ? List.of(new Helm.Release(folder, List.of(), "")) : named) {
      try {
        Path shown = chart.file().resolveSibling("");
        boolean makesJob = false;
        String namespace =
            release.namespace().isEmpty() ? project.namespace() : release.namespace();
        for (Rendered output :
            Helm.template(new Helm.Release(shown, release.values(), namespace))) {
          Reading reading = readings.read(new Input(chart.root(), output.source(), output));
          Path source = Input.absolute(output.source());
          makesJob |= reading.mayHoldJob();
          // A template may make other objects while one of its jobs is switched off.
          long made = Math.max(reading.jobsShown, reading.mayHoldJob() ? 1 : 0);
          if (output.hasObjects() && made >= jobsShown.getOrDefault(source, 0L)) {
            covered.add(source);
          }
        }
        if (makesJob) {
          release.values().forEach(file -> covered.add(Input.absolute(file)));
          own.stream()
              .filter(Renderer::feedsTemplates)
              .forEach(input -> covered.add(Input.absolute(input.file())));
        }
      } catch (NotRendered e) {
        report(chart, e, !named.isEmpty(), own.stream().anyMatch(this::mayHoldJob));
        // The failure speaks for the whole chart.
        own.forEach(input -> readings.of(input).unread.removeIf(Unread::isHelmTemplate));
      }
    }
    for (Input input : own) {
      Unread switchedOff = new Unread(input.file().toString(), 1, Unread.Cause.SWITCHED_OFF);
      readings.of(input).unread.replaceAll(each -> each.isHelmTemplate() ? switchedOff : each);
    }
    return inputs(covered::contains);
  }

  private static boolean feedsTemplates(Input input) {
    return input.name().matches("Chart\\.yaml|_.*\\.(tpl|yaml)")
        || (input.name().equals("values.yaml")
            && Files.exists(input.file().resolveSibling(Helm.CHART_FILE)));
  }

  /** Returns the inputs that the output stands for. */
  private List<Input> overlay(Input kustomization) {
    Overlay overlay = new Overlay(kustomization.file().resolveSibling(""));
    List<Input> own = inputs(overlay::uses);
    try {
      Kustomize.build(overlay)
          .forEach(
              output ->
                  readings.read(new Input(kustomization.root(), kustomization.file(), output)));
      String reason =
          "judged only through %s; if it is deployed too, list it under overlays in .shuffleguard.yaml"
              .formatted(kustomization.file());
      own.stream()
          .filter(input -> !input.equals(kustomization) && mayBeDeployedUnjudged(input))
          .forEach(input -> omitted.skip(input.file().toString(), reason));
      return own.stream().filter(input -> !isPodTemplate(input)).toList();
    } catch (NotRendered e) {
      report(
          kustomization,
          e,
          isListedOverlay(kustomization),
          own.stream().anyMatch(this::mayHoldJob));
      return List.of();
    }
  }

  private boolean isListedOverlay(Input input) {
    return Kustomizations.isOne(input.file())
        && project.overlays().contains(Input.folderOf(input.file()));
  }

  private boolean mayBeDeployedUnjudged(Input inner) {
    Path folder = Input.folderOf(inner.file());
    return Kustomizations.isOne(inner.file())
        && !isListedOverlay(inner)
        && !Kustomizations.isNamedAsBase(folder)
        && inputs(new Overlay(folder)::uses).stream()
            .anyMatch(input -> !readings.of(input).found.isEmpty());
  }

  /** Only its file's name may say whose it is, and that is lost in a generated ConfigMap. */
  private boolean isPodTemplate(Input input) {
    Reading reading = readings.of(input);
    return reading.found.size() == 1
        && reading.found.get(0).template() != null
        && !readings.holdsConfigMap(input);
  }

  private List<Input> inputs(Predicate<Path> absolute) {
    return inputs.stream().filter(input -> absolute.test(Input.absolute(input.file()))).toList();
  }

  private boolean mayHoldJob(Input input) {
    return readings.of(input).mayHoldJob();
  }

  /** What the project file lists must render. */
  private void report(Input input, NotRendered failure, boolean isListed, boolean mayHoldJob) {
    String file = input.file().toString();
    if (isListed || (failure.isToolMissing && mayHoldJob)) {
      omitted.errors().add(new BadInput(file, 0, "not rendered: " + failure.reason));
    } else if (!Comments.ignore(comments.in(input.file()), Result.NOT_READ)) {
      omitted
          .skips()
          .add(new Omissions.Skip(file, 0, "not rendered: " + failure.reason, mayHoldJob));
    }
  }
}
