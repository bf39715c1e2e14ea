package io.shuffleguard.read.file;

import io.shuffleguard.document.BadInput;
import io.shuffleguard.document.Decoding;
import io.shuffleguard.document.Documents;
import io.shuffleguard.document.Field;
import io.shuffleguard.read.launch.ConfFile;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Reads one file of an audit, whatever launcher it is for. */
public final class JobFile {
  private static final int PEEK = 8192;
  private static final Pattern MANIFEST =
      Pattern.compile("\\A\\s*+[{\\[]|^(apiVersion|kind|items):", Pattern.MULTILINE);
  private static final Pattern CONF =
      Pattern.compile("^[ \t]*+spark\\.[\\w.-]++[ \t=:]", Pattern.MULTILINE);
  private static final Pattern SCRIPT =
      Pattern.compile("\\A#!.{0,80}sh\\b|spark-submit|start-job-run");

  public enum Outcome {
    READ,
    NOT_FOR_US,
    UNRENDERED
  }

  private enum Format {
    MANIFEST,
    CONF,
    SCRIPT,
    OTHER
  }

  /** Takes each workload, and each object that may be a fact. */
  public record Sink(Consumer<Found> workload, Consumer<Field> object) {}

  private JobFile() {}

  /**
   * In a folder, a name says what a file is. A file that the user named, or a stream, may go by its
   * content.
   */
  public static Outcome read(String name, InputStream bytes, long size, boolean isNamed, Sink sink)
      throws IOException {
    BufferedReader text = new BufferedReader(Decoding.reader(bytes), PEEK);
    switch (format(name, text, isNamed)) {
      case OTHER -> {
        return Outcome.NOT_FOR_US;
      }
      case CONF -> ConfFile.jobs(name, whole(name, text)).forEach(sink.workload());
      case SCRIPT -> Script.jobs(name, whole(name, text)).forEach(sink.workload());
      case MANIFEST -> {
        try {
          Documents.read(
              name,
              name.endsWith(".json") ? text : new TemplateFilter(text),
              size,
              document -> {
                Manifest.read(document).ifPresent(sink.workload());
                sink.object().accept(document);
              });
        } catch (TemplateFilter.Unrendered e) {
          return Outcome.UNRENDERED;
        }
      }
    }
    return Outcome.READ;
  }

  private static Format format(String path, BufferedReader text, boolean isNamed)
      throws IOException {
    String name = path.substring(path.lastIndexOf('/') + 1).toLowerCase(Locale.ROOT);
    if (Documents.isManifest(name)) {
      return Format.MANIFEST;
    }
    if (name.endsWith(".conf") || name.endsWith(".properties")) {
      return Format.CONF;
    }
    if (name.endsWith(".sh") || name.endsWith(".bash")) {
      return Format.SCRIPT;
    }
    if (!isNamed && name.contains(".")) {
      return Format.OTHER;
    }
    text.mark(PEEK);
    String head = read(text, PEEK);
    text.reset();
    if (head.startsWith("#!")) {
      return SCRIPT.matcher(head).lookingAt() ? Format.SCRIPT : Format.OTHER;
    }
    if (!isNamed) {
      return Format.OTHER;
    }
    if (MANIFEST.matcher(head).find()) {
      return Format.MANIFEST;
    }
    boolean isScript =
        head.lines().anyMatch(line -> !line.strip().startsWith("#") && SCRIPT.matcher(line).find());
    return isScript ? Format.SCRIPT : CONF.matcher(head).find() ? Format.CONF : Format.MANIFEST;
  }

  private static String whole(String name, Reader text) throws IOException {
    String all = read(text, Documents.MAX_OBJECT_SIZE + 1);
    if (all.length() > Documents.MAX_OBJECT_SIZE) {
      throw new BadInput(name, 1, Documents.TOO_LARGE);
    }
    return all;
  }

  private static String read(Reader text, int most) throws IOException {
    StringBuilder all = new StringBuilder();
    char[] buffer = new char[PEEK];
    while (all.length() < most) {
      int count = text.read(buffer, 0, Math.min(PEEK, most - all.length()));
      if (count < 0) {
        break;
      }
      all.append(buffer, 0, count);
    }
    return all.toString();
  }
}
