package io.shuffleguard.eventlog;

import io.shuffleguard.document.BadInput;
import io.shuffleguard.document.Decoding;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.ProviderNotFoundException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipInputStream;

/** Finds the logs in a file, a folder or a history server's zip, in a stable order. */
public final class LogFinder {
  /** Is called while the zip that holds a log is open. */
  public interface Visitor {
    void log(EventLog log);

    /** A file in a folder or a zip that has neither the name nor the beginning of an event log. */
    void skipped(String name);

    void failed(BadInput error);
  }

  private static final byte[] ZIP = {'P', 'K', 3, 4};
  private static final int HEAD = 256;
  private static final int MAX_DEPTH = 100;
  private static final Pattern EVENT = Pattern.compile("\\s*\\{\\s*\"Event\"\\s*:");

  /** An application's id, a suffix that Spark adds, or the name of a history server's download. */
  private static final Pattern LOGS_NAME =
      Pattern.compile(
          "(spark-\\p{XDigit}{32}|(application|app|local)[-_][-_\\d]+)(\\.gz)?"
              + "|.*\\.(zstd|lz4|lzf|snappy|inprogress)|eventLogs-.*\\.zip");

  private final Visitor visitor;
  private final String prefix;
  private final OptionalLong zipBytes;

  private LogFinder(Visitor visitor, String prefix, OptionalLong zipBytes) {
    this.visitor = visitor;
    this.prefix = prefix;
    this.zipBytes = zipBytes;
  }

  /** A file that is named is taken for a log, so that reading it says what is wrong with it. */
  public static void search(Path path, Visitor visitor) {
    LogFinder finder = new LogFinder(visitor, "", OptionalLong.empty());
    try {
      if (Files.isDirectory(path)) {
        finder.folder(path, 0);
      } else if (Files.exists(path) && !Files.isRegularFile(path)) {
        throw new IOException("it is a pipe or a device; save the log to a file first");
      } else if (isZip(path)) {
        finder.zip(path);
      } else {
        finder.visit(path, List.of(path), false);
      }
    } catch (IOException e) {
      visitor.failed(BadInput.unreadable(path.toString(), e));
    }
  }

  /** Whether the file begins as an event log does, or is a zip with such a file in it. */
  public static boolean holdsLog(Path file) throws IOException {
    if (!isZip(file)) {
      return Files.isRegularFile(file) && beginsAsLog(Files.newInputStream(file));
    }
    try (ZipInputStream zip = new ZipInputStream(Files.newInputStream(file))) {
      ZipEntry first = zip.getNextEntry();
      return first != null && (first.getName().startsWith("eventlog_v2_") || beginsAsLog(zip));
    } catch (ZipException | IllegalArgumentException e) {
      return false;
    }
  }

  private void folder(Path folder, int depth) throws IOException {
    if (depth > MAX_DEPTH) {
      throw new IOException("folders are nested more than " + MAX_DEPTH + " deep");
    }
    Map<String, List<Path>> rolling = new TreeMap<>();
    try (Stream<Path> entries = Files.list(folder)) {
      for (Path entry : entries.sorted().toList()) {
        String name = String.valueOf(entry.getFileName());
        if (RollingLog.isPart(entry) && Files.isRegularFile(entry)) {
          rolling
              .computeIfAbsent(RollingLog.application(entry), absent -> new ArrayList<>())
              .add(entry);
        } else if (!name.startsWith(".") && !name.startsWith("appstatus_")) {
          entry(entry, depth);
        }
      }
    }
    for (List<Path> parts : rolling.values()) {
      List<Path> inOrder = RollingLog.inOrder(parts);
      visit(
          rolling.size() == 1 ? folder : inOrder.get(0), inOrder, RollingLog.lacksEvents(inOrder));
    }
  }

  private void entry(Path entry, int depth) {
    try {
      if (Files.isDirectory(entry, LinkOption.NOFOLLOW_LINKS)) {
        folder(entry, depth + 1);
      } else if (zipBytes.isEmpty() && isZip(entry) && holdsLog(entry)) {
        zip(entry);
      } else if (Files.isRegularFile(entry)
          && (hasLogsName(entry) || beginsAsLog(Files.newInputStream(entry)))) {
        visit(entry, List.of(entry), false);
      } else {
        visitor.skipped(prefix + entry);
      }
    } catch (IOException e) {
      visitor.failed(BadInput.unreadable(prefix + entry, e));
    }
  }

  private void zip(Path file) throws IOException {
    try (FileSystem zip = FileSystems.newFileSystem(file)) {
      new LogFinder(visitor, file + "!", OptionalLong.of(Files.size(file)))
          .folder(zip.getPath("/"), 0);
    } catch (ZipException | ProviderNotFoundException e) {
      throw new IOException("the zip is damaged or cut short", e);
    }
  }

  private void visit(Path path, List<Path> files, boolean lacksEvents) throws IOException {
    long bytes = 0;
    for (Path file : files) {
      bytes += Files.size(file);
    }
    visitor.log(
        new EventLog(
            prefix + path,
            files.stream().map(file -> new EventLog.Part(prefix + file, file)).toList(),
            zipBytes.orElse(bytes),
            lacksEvents));
  }

  /**
   * A log that is cut before its first event may be a job's largest run, and is not to be skipped.
   */
  private static boolean hasLogsName(Path file) throws IOException {
    return LOGS_NAME.matcher(String.valueOf(file.getFileName())).matches() && Files.size(file) > 0;
  }

  private static boolean isZip(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      return false;
    }
    try (InputStream in = Files.newInputStream(file)) {
      return Arrays.equals(in.readNBytes(ZIP.length), ZIP);
    }
  }

  /** Closes the stream. */
  private static boolean beginsAsLog(InputStream in) throws IOException {
    try (in;
        DecompressingStream content = new DecompressingStream(in)) {
      return EVENT.matcher(Decoding.text(content.readNBytes(HEAD))).lookingAt();
    }
  }
}
