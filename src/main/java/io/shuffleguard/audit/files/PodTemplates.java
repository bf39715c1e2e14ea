package io.shuffleguard.audit.files;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.document.BadInput;
import io.shuffleguard.document.Documents;
import io.shuffleguard.document.Text;
import io.shuffleguard.read.file.Found;
import io.shuffleguard.read.file.Reading;
import io.shuffleguard.read.resource.PodReader;
import io.shuffleguard.spark.PodTemplate;
import io.shuffleguard.spark.Role;
import io.shuffleguard.spark.SparkJob;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds the pod template that a job names among the inputs. */
final class PodTemplates {
  /** Two releases of a chart can make different templates of one file. */
  private record Key(String renderedBy, Path file) {}

  private final Map<Key, PodTemplate> templates = new HashMap<>();
  private final InputsByName inputsByName;

  private final ConfigMaps configMaps;
  private final StandIns standIns;

  PodTemplates(InputsByName inputsByName, ConfigMaps configMaps, StandIns standIns) {
    this.inputsByName = inputsByName;
    this.configMaps = configMaps;
    this.standIns = standIns;
  }

  void add(Input input, Reading reading) {
    Path file = input.file().normalize();
    for (Found found : reading.found) {
      if (found.template() != null) {
        templates.put(new Key(input.command(), file), found.template());
      }
    }
  }

  Optional<PodTemplate> of(Input input, SparkJob job, Role role) {
    String written = job.conf().written(role.templateKey(), "");
    Path stated = standIns.inProject().get(written);
    if (stated != null) {
      return plainPod(textOf(stated), job, role);
    }
    String named = standIns.inContainer().getOrDefault(written, written);
    String bare = named.substring(named.lastIndexOf('/') + 1);
    Stream<Path> beside =
        Stream.of(named, bare)
            .filter(name -> name.matches("[\\w./-]+"))
            .map(input.file()::resolveSibling);
    Optional<Path> likeliest = inputsByName.likeliest(input, named);
    return Stream.concat(beside, likeliest.stream())
        .map(Path::normalize)
        .flatMap(path -> Stream.of(new Key(input.command(), path), new Key("", path)))
        .map(templates::get)
        .filter(template -> template != null && template.pod().role() == role)
        .findFirst()
        .or(() -> configMaps.beside(input, bare).flatMap(text -> plainPod(text, job, role)))
        .or(() -> likeliest.flatMap(file -> plainPod(textOf(file), job, role)));
  }

  private static Text textOf(Path file) {
    return new Text(file.toString(), 1, Input.textOrNothing(file));
  }

  /** Nothing in a template need say that it is Spark's, as Spark takes its first container. */
  private static Optional<PodTemplate> plainPod(Text text, SparkJob job, Role role) {
    List<JsonNode> objects = new ArrayList<>();
    try {
      Documents.read(text, object -> objects.add(object.node()));
    } catch (BadInput reportedAsNotRead) {
      return Optional.empty();
    }
    String container = job.conf().written(role.key("podTemplateContainerName"), "");
    return objects.stream()
        .filter(
            pod ->
                objects.size() == 1
                    && !text.content().contains("{{")
                    && pod.path("kind").asText().equals("Pod"))
        .findFirst()
        .map(pod -> PodReader.template(pod, role, job.id().namespace(), container));
  }
}
