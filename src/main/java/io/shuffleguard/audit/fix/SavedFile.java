package io.shuffleguard.audit.fix;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.github.difflib.DiffUtils;
import com.github.difflib.UnifiedDiffUtils;
import io.shuffleguard.document.Decoding;
import io.shuffleguard.document.Documents;
import io.shuffleguard.document.Printable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

/**
 * A file's text, which goes back into the very bytes that it came from: its mark, encoding and line
 * ends stay.
 */
final class SavedFile {
  /** Held while a file is being written. A signal that ends the program waits for it. */
  private static final Lock WRITING = new ReentrantLock();

  static {
    Runtime.getRuntime().addShutdownHook(new Thread(WRITING::lock));
  }

  final Path path;
  final Lines original;

  private final Charset charset;

  /**
   * @throws IOException with the reason why it is not to be edited
   */
  SavedFile(Path path) throws IOException {
    this.path = path;
    if (!Files.isRegularFile(path, LinkOption.NOFOLLOW_LINKS) || links(path) > 1) {
      throw new IOException("it is a link, or no plain file");
    }
    if (Files.size(path) > Documents.MAX_OBJECT_SIZE) {
      throw new IOException("it is larger than 8 MiB");
    }
    byte[] bytes = Files.readAllBytes(path);
    Charset found = Decoding.charset(bytes);
    // Edits are ASCII, and a code page's other bytes pass through this one unchanged.
    charset = Arrays.equals(new String(bytes, found).getBytes(found), bytes) ? found : ISO_8859_1;
    original = new Lines(new String(bytes, charset));
  }

  byte[] bytes(String content) {
    return content.getBytes(charset);
  }

  /**
   * Writes into the file itself. A renamed copy would belong to whoever runs the audit, and would
   * stay behind if the program were killed.
   */
  void write(String text) throws IOException {
    byte[] before = bytes(original.text);
    byte[] after = bytes(text);
    if (!Files.isWritable(path)) {
      throw new IOException("it is read-only");
    }
    if (!Arrays.equals(Files.readAllBytes(path), before)) {
      throw new IOException("it has changed meanwhile");
    }
    WRITING.lock();
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      try {
        overwrite(file, after);
      } catch (IOException diskIsFull) {
        overwrite(file, before);
        throw diskIsFull;
      }
    } finally {
      WRITING.unlock();
    }
  }

  /** The file is cut last, so that it keeps the blocks that its old content needs. */
  private static void overwrite(RandomAccessFile file, byte[] content) throws IOException {
    file.seek(0);
    file.write(content);
    file.setLength(content.length);
    file.getFD().sync();
  }

  /** In the unified format, for {@code git apply}. */
  List<String> diff(String text) {
    List<String> before = lines(original.text);
    String name = Printable.line(path.normalize().toString()).replaceFirst("^/", "");
    return UnifiedDiffUtils.generateUnifiedDiff(
        "a/" + name, "b/" + name, before, DiffUtils.diff(before, lines(text)), 3);
  }

  private static List<String> lines(String text) {
    String whole = text.endsWith("\n") ? text.substring(0, text.length() - 1) : text;
    List<String> lines = new ArrayList<>(List.of(whole.split("\n", -1)));
    if (!text.endsWith("\n")) {
      lines.add(lines.remove(lines.size() - 1) + "\n\\ No newline at end of file");
    }
    return lines;
  }

  private static int links(Path path) throws IOException {
    return path.getFileSystem().supportedFileAttributeViews().contains("unix")
        ? (int) Files.getAttribute(path, "unix:nlink")
        : 1;
  }
}
