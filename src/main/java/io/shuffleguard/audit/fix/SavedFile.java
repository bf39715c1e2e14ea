package io.shuffleguard.audit.fix;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.github.difflib.DiffUtils;
import com.github.difflib.UnifiedDiffUtils;
import io.shuffleguard.document.Decoding;
import io.shuffleguard.document.Printable;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;

/**
 * A file's text, which goes back into the very bytes that it came from: its mark, encoding and line
 * ends stay.
 */
final class SavedFile {
  /** Each edit is checked by reading the whole file again. */
  private static final int MAX_BYTES = 256 * 1024;

  final Path path;
  final String original;
  String text;

  private final Charset charset;

  /**
   * @throws IOException with the reason why it is not to be edited
   */
  SavedFile(Path path) throws IOException {
    this.path = path;
    if (!Files.isRegularFile(path, LinkOption.NOFOLLOW_LINKS) || links(path) > 1) {
      throw new IOException("it is a link, or no plain file");
    }
    if (Files.size(path) > MAX_BYTES) {
      throw new IOException("it is larger than 256 KiB");
    }
    byte[] bytes = Files.readAllBytes(path);
    Charset found = Decoding.charset(bytes);
    // Edits are ASCII, and a code page's other bytes pass through this one unchanged.
    charset = Arrays.equals(new String(bytes, found).getBytes(found), bytes) ? found : ISO_8859_1;
    original = new String(bytes, charset);
    text = original;
  }

  byte[] bytes(String content) {
    return content.getBytes(charset);
  }

  /** The file is either as it was, or whole and new. */
  void write() throws IOException {
    if (!Files.isWritable(path)) {
      throw new IOException("it is read-only");
    }
    Path next = path.resolveSibling(".shuffleguard-" + UUID.randomUUID());
    try {
      Files.copy(path, next, StandardCopyOption.COPY_ATTRIBUTES, LinkOption.NOFOLLOW_LINKS);
      if (!Arrays.equals(Files.readAllBytes(next), bytes(original))) {
        throw new IOException("it has changed meanwhile");
      }
      Files.write(
          next,
          bytes(text),
          StandardOpenOption.TRUNCATE_EXISTING,
          StandardOpenOption.SYNC,
          LinkOption.NOFOLLOW_LINKS);
      Files.move(next, path, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(next);
    }
  }

  /** In the unified format, for {@code git apply}. */
  List<String> diff() {
    List<String> before = lines(original);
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
