package io.shuffleguard.agent.executor;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The block managers' folders on an executor's volumes. Each is marked with its owner, because
 * every SparkContext gives its files the same names: a folder without this context's mark is never
 * touched.
 */
final class Folders {
  static final String MARK = "shuffleguard-owner";

  private final List<Path> own = new ArrayList<>();
  private final String context;

  Folders(File[] localDirs, String context) {
    Arrays.stream(localDirs).forEach(folder -> own.add(folder.toPath().toAbsolutePath()));
    this.context = context + " ";
  }

  /** The mark must survive the loss of the node. */
  void markAs(String executor) throws IOException {
    for (Path folder : own) {
      Files.write(
          folder.resolve(MARK),
          (context + executor).getBytes(UTF_8),
          StandardOpenOption.CREATE,
          StandardOpenOption.SYNC);
    }
  }

  /** The folders beside our own, each with the executor that it belongs to. */
  Map<Path, String> ofOthers(String executor) throws IOException {
    Map<Path, String> owners = new HashMap<>();
    for (Path folder : own) {
      try (DirectoryStream<Path> siblings =
          Files.newDirectoryStream(requireNonNull(folder.getParent()), "blockmgr-*")) {
        for (Path sibling : siblings) {
          Path file = sibling.resolve(MARK);
          String mark = Files.isReadable(file) ? new String(Files.readAllBytes(file), UTF_8) : "";
          if (mark.startsWith(context) && !mark.equals(context + executor)) {
            owners.put(sibling, mark.substring(context.length()));
          }
        }
      }
    }
    return owners;
  }
}
