package io.shuffleguard.audit.files;

import io.shuffleguard.document.BadInput;
import io.shuffleguard.document.Field;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/**
 * The project file's {@code files}: what to read in place of a path that exists only where a job
 * runs.
 *
 * @param inProject the files of the repository, by the paths that jobs use
 * @param inContainer the mounted files that those paths are copied from
 */
public record StandIns(Map<String, Path> inProject, Map<String, String> inContainer) {
  static StandIns of(Path folder, Field files) {
    StandIns all = new StandIns(new HashMap<>(), new HashMap<>());
    files
        .withoutRepeats()
        .entries()
        .forEach(
            (path, source) -> {
              if (source.text().startsWith("/")) {
                all.inContainer.put(path, source.text());
              } else {
                all.inProject.put(path, fileIn(folder, source));
              }
            });
    return all;
  }

  private static Path fileIn(Path folder, Field field) {
    Path file = ProjectFile.path(folder, field);
    try {
      if (Files.isRegularFile(file) && file.toRealPath().startsWith(folder.toRealPath())) {
        return file;
      }
    } catch (IOException e) {
      throw BadInput.unreadable(file.toString(), e);
    }
    throw field.error("must be a file inside the project");
  }
}
