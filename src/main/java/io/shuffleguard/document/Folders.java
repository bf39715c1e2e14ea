package io.shuffleguard.document;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Finds the files that a path on the command line stands for. */
public final class Folders {
  private Folders() {}

  /**
   * The path itself, or a folder's files in a stable order. Hidden folders are passed over: they
   * hold version control, and the second copy of every file in a mounted ConfigMap.
   */
  private static List<Path> files(Path path) {
    if (!Files.isDirectory(path)) {
      return List.of(path);
    }
    List<Path> files = new ArrayList<>();
    try (Stream<Path> entries = Files.list(path)) {
      for (Path entry : entries.sorted().toList()) {
        if (Files.isRegularFile(entry)) {
          files.add(entry);
        } else if (Files.isDirectory(entry, LinkOption.NOFOLLOW_LINKS)
            && !entry.getFileName().toString().startsWith(".")) {
          files.addAll(files(entry));
        }
      }
    } catch (IOException e) {
      throw BadInput.unreadable(path.toString(), e);
    }
    return files;
  }

  /**
   * Every object in a file, or in a folder's YAML and JSON files. The first error ends the walk.
   */
  public static void readManifests(Path path, Consumer<Field> sink) {
    for (Path file : files(path)) {
      if (file.equals(path) || Documents.isManifest(file.toString())) {
        Documents.read(file, sink);
      }
    }
  }
}
