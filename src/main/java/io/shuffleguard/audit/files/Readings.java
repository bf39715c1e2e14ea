package io.shuffleguard.audit.files;

import static java.util.Objects.requireNonNull;

import io.shuffleguard.audit.Progress;
import io.shuffleguard.audit.render.Rendered;
import io.shuffleguard.document.BadInput;
import io.shuffleguard.document.Field;
import io.shuffleguard.read.file.EventLogFile;
import io.shuffleguard.read.file.Found;
import io.shuffleguard.read.file.JobFile;
import io.shuffleguard.read.file.Reading;
import io.shuffleguard.read.file.ScriptMentions;
import io.shuffleguard.read.file.Unread;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Reads every input before any is judged, since one may hold a part of another's job. */
public final class Readings {
  private final Map<Input, Reading> all = new LinkedHashMap<>();
  private final Map<Input, IncludedFiles> included = new HashMap<>();

  /** How many commands name each file. It is then a part of their jobs, and no job of its own. */
  private final Map<Path, Integer> uses = new HashMap<>();

  /** The bare names of conf files that a launcher which is not followed may use. */
  private final Set<String> usedUnseen = new HashSet<>();

  private final InputsByName inputsByName;
  private final ConfigMaps configMaps;
  private final StandIns standIns;
  private final Kustomizations kustomizations;
  private final BiConsumer<Input, Field> objects;
  private final Progress progress;

  /** The consumer takes each object that may be a part of the cluster's state. */
  Readings(
      InputsByName inputsByName,
      ConfigMaps configMaps,
      StandIns standIns,
      Kustomizations kustomizations,
      BiConsumer<Input, Field> objects,
      Progress progress) {
    this.inputsByName = inputsByName;
    this.configMaps = configMaps;
    this.standIns = standIns;
    this.kustomizations = kustomizations;
    this.objects = objects;
    this.progress = progress;
  }

  Reading read(Input input) {
    String name = input.file().toString();
    progress.step("reading " + name);
    Rendered rendered = input.rendered();
    boolean isPatch = kustomizations.isPatch(input.file());
    included.put(
        input,
        new IncludedFiles(input, Map.of(), inputsByName, configMaps, standIns, new ArrayList<>()));
    Consumer<Field> sink =
        object -> {
          configMaps.add(input, object);
          objects.accept(input, object);
        };
    Reading reading =
        new Reading(
            kustomizations.namespaceOf(input.file()),
            included.get(input),
            isPatch ? object -> {} : sink);
    all.put(input, reading);
    JobFile file = new JobFile(name, input.isNamed(), reading);
    if (rendered != null) {
      file.readRendered(rendered.yaml(), rendered.namespace());
      return reading;
    }
    try (InputStream bytes = input.isStdin() ? System.in : Files.newInputStream(input.file())) {
      if (input.isStdin() || !EventLogFile.read(input.file(), input.isNamed(), reading)) {
        file.read(bytes);
      }
    } catch (IOException e) {
      reading.errors.add(BadInput.unreadable(name, e));
    }
    if (kustomizations.patchesJob(input.file())
        || ((isPatch || Kustomizations.isOne(input.file())) && reading.mayHoldJob())) {
      reading.forget();
      reading.unread.add(new Unread(name, 1, Unread.Cause.PATCH));
    }
    return reading;
  }

  Reading of(Input input) {
    return requireNonNull(all.get(input));
  }

  boolean holdsConfigMap(Input input) {
    return configMaps.areIn(input);
  }

  void drop(Input input) {
    all.remove(input);
  }

  /** Joins each job with the files that it names, and returns the readings that are left. */
  Map<Input, Reading> finish() {
    all.forEach(
        (input, reading) -> {
          reading.finish();
          IncludedFiles files = requireNonNull(included.get(input));
          files.opened().forEach(opened -> uses.merge(opened, 1, Integer::sum));
          reading.mentions.propertiesFiles().stream()
              .filter(named -> files.opened().stream().noneMatch(opened -> opened.endsWith(named)))
              .forEach(usedUnseen::add);
          if (!reading.elsewhere.isEmpty() && files.hasDefaults()) {
            usedUnseen.add(ScriptMentions.DEFAULTS_FILE);
          }
        });
    all.keySet().removeIf(input -> uses.containsKey(Input.absolute(input.file())));
    all.values().forEach(reading -> reading.found.removeIf(configMaps::isMounted));
    return all;
  }

  /**
   * The workloads that an input would have with some files' bytes replaced. Empty if it would then
   * have a new fault, or if a job for another platform would change.
   */
  public List<Found> reread(Input input, Map<Path, byte[]> edited) throws IOException {
    IncludedFiles files =
        new IncludedFiles(input, edited, inputsByName, configMaps, standIns, new ArrayList<>());
    Reading reading = new Reading(kustomizations.namespaceOf(input.file()), files, object -> {});
    byte[] bytes = edited.get(Input.absolute(input.file()));
    try (InputStream in =
        bytes == null ? Files.newInputStream(input.file()) : new ByteArrayInputStream(bytes)) {
      new JobFile(input.file().toString(), input.isNamed(), reading).read(in);
    }
    reading.finish();
    reading.found.removeIf(configMaps::isMounted);
    Reading first = of(input);
    return reading.size() == first.size()
            && reading.found.size() == first.found.size()
            && reading.elsewhere.equals(first.elsewhere)
        ? reading.found
        : List.of();
  }

  /** Whether the file is an input, and a change to it would reach only one command. */
  public boolean mayEdit(Path file) {
    Path absolute = Input.absolute(file);
    String name = String.valueOf(file.getFileName());
    return inputsByName.named(name).stream()
            .anyMatch(input -> Input.absolute(input.file()).equals(absolute))
        && uses.getOrDefault(absolute, 0) <= 1
        && !usedUnseen.contains(name)
        // A launcher that is not followed may use the path that it stands for.
        && standIns.inProject().values().stream().map(Input::absolute).noneMatch(absolute::equals);
  }
}
