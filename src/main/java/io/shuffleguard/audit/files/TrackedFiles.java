package io.shuffleguard.audit.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What git tracks under a folder. {@code .gitignore} does not apply to such a file. */
final class TrackedFiles {
  private final Path top;
  private @Nullable Set<String> filesAndFolders;

  TrackedFiles(Path top) {
    this.top = top;
  }

  /** Git is asked only once something is ignored. */
  boolean include(Path absolute) {
    if (filesAndFolders == null) {
      filesAndFolders = new HashSet<>();
      for (String name : list().split("\0", -1)) {
        for (int end = name.length(); end > 0; end = name.lastIndexOf('/', end - 1)) {
          filesAndFolders.add(name.substring(0, end));
        }
      }
    }
    return filesAndFolders.contains(top.relativize(absolute).toString());
  }

  /** Empty outside a repository, and where git is not installed. */
  private String list() {
    // A repository's config can name a program as its fsmonitor.
    ProcessBuilder git = new ProcessBuilder("git", "-c", "core.fsmonitor=false", "ls-files", "-z");
    try (InputStream names =
        git.directory(top.toFile()).redirectError(Redirect.DISCARD).start().getInputStream()) {
      return new String(names.readAllBytes(), UTF_8);
    } catch (IOException e) {
      return "";
    }
  }
}
