package io.shuffleguard.audit.files;

import io.shuffleguard.document.BadInput;
import io.shuffleguard.document.Decoding;
import io.shuffleguard.document.Documents;
import io.shuffleguard.document.Excerpt;
import io.shuffleguard.document.Text;
import io.shuffleguard.read.file.ScriptMentions;
import io.shuffleguard.read.launch.Includes;
import io.shuffleguard.spark.Unknown;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Opens the files that a command names, if they lie in the audited tree.
 *
 * @param edited the bytes to take in place of those on the disk
 * @param opened gets the absolute path of each file, once for each use
 */
record IncludedFiles(
    Input input,
    Map<Path, byte[]> edited,
    InputsByName inputsByName,
    ConfigMaps configMaps,
    StandIns standIns,
    List<Path> opened)
    implements Includes {
  private static final Pattern AFTER_VARIABLE = Pattern.compile(".*\\$[^/]*+/([\\w./-]++)");

  @Override
  public Text open(String path) {
    String shown = Excerpt.ofWord(path);
    String source = standIns.inContainer().get(path);
    if (source != null) {
      throw notRead("no ConfigMap among the inputs is mounted at " + Excerpt.ofWord(source));
    }
    try {
      // A script is run from its own folder, or from the top. A name alone is no evidence of that.
      Path beside = input.file().resolveSibling(path).normalize();
      Path file =
          Files.exists(beside) || input.isNamed() || Path.of(path).normalize().getNameCount() == 1
              ? beside
              : input.root().resolve(path).normalize();
      // What follows a variable, as in $DIR/conf/job.conf, must match in full.
      Matcher tail = AFTER_VARIABLE.matcher(path);
      if (tail.matches()) {
        Optional<Path> likeliest = inputsByName.likeliest(input, path);
        file = likeliest.filter(it -> Input.absolute(it).endsWith(tail.group(1))).orElse(file);
      }
      if (!Input.absolute(file).startsWith(input.tree())
          || (Files.exists(file) && !file.toRealPath().startsWith(input.tree().toRealPath()))) {
        throw notRead(shown + " is outside the audited folder");
      }
      if (input.isStdin() || !Files.isRegularFile(file)) {
        throw notRead(shown + " is not among the inputs");
      }
      return read(file);
    } catch (IOException | InvalidPathException e) {
      throw notRead(shown + " cannot be read");
    }
  }

  @Override
  public Optional<Text> standIn(String path) {
    Path file = standIns.inProject().get(path);
    try {
      return file == null ? Optional.empty() : Optional.of(read(file));
    } catch (IOException e) {
      throw notRead(file + " cannot be read");
    }
  }

  @Override
  public Optional<String> copiedFrom(String path) {
    return Optional.ofNullable(standIns.inContainer().get(path));
  }

  private Text read(Path file) throws IOException {
    if (Files.size(file) > Documents.MAX_OBJECT_SIZE) {
      throw new BadInput(file.toString(), 1, Documents.TOO_LARGE);
    }
    opened.add(Input.absolute(file));
    byte[] bytes = edited.get(Input.absolute(file));
    return new Text(
        file.toString(), 1, Decoding.text(bytes == null ? Files.readAllBytes(file) : bytes));
  }

  @Override
  public Optional<Text> inConfigMap(String namespace, String name, String key) {
    return configMaps.open(input, namespace, name, key);
  }

  /** It may be in a folder above the script, or in a folder such as {@code conf} under one. */
  @Override
  public boolean hasDefaults() {
    return inputsByName.named(ScriptMentions.DEFAULTS_FILE).stream()
        .map(defaults -> Input.folderOf(Input.folderOf(defaults.file())))
        .anyMatch(Input.absolute(input.file())::startsWith);
  }

  private static Unknown notRead(String why) {
    return new Unknown(why, "put the file beside the script");
  }
}
