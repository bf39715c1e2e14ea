package io.shuffleguard.agent.executor;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.zip.Checksum;
import org.apache.spark.network.shuffle.checksum.ShuffleChecksumHelper;
import org.jspecify.annotations.Nullable;

/**
 * The files of dead executors. Spark never syncs a shuffle file, so after the loss of a node any of
 * them may be cut short or hold other bytes.
 */
final class Leftovers {
  private final Collection<Path> folders;
  private final Optional<String> algorithm;
  private final Map<String, Path> files = new HashMap<>();
  private final byte[] buffer = new byte[1 << 16];

  /** Without a checksum algorithm, only the lengths can be checked. */
  Leftovers(Collection<Path> folders, Optional<String> algorithm) throws IOException {
    this.folders = folders;
    this.algorithm = algorithm;
    for (Path folder : folders) {
      try (Stream<Path> all = Files.walk(folder, 2)) {
        all.forEach(file -> files.put(String.valueOf(file.getFileName()), file));
      }
    }
  }

  /** Moves a map output's files to where the function says, unless one is missing or damaged. */
  boolean moveIfIntact(String output, Function<String, Path> target) {
    String checksums = output + ".checksum." + algorithm.orElse("");
    try {
      if (!isIntact(
          files.get(output + ".index"), files.get(output + ".data"), files.get(checksums))) {
        return false;
      }
      for (String name : Arrays.asList(output + ".data", checksums, output + ".index")) {
        Path file = files.get(name);
        if (file != null) {
          Files.move(file, target.apply(name));
        }
      }
      return true;
    } catch (IOException unreadable) {
      return false;
    }
  }

  /** Nobody will ask for these, and the job needs the space. */
  void deleteRest() throws IOException {
    for (Path folder : folders) {
      try (Stream<Path> all = Files.walk(folder)) {
        all.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
      }
    }
  }

  /** The index holds each partition's offset and then the length; there is a checksum for each. */
  private boolean isIntact(@Nullable Path index, @Nullable Path data, @Nullable Path checksums)
      throws IOException {
    long[] offsets = longs(index);
    if (offsets.length < 2
        || offsets[0] != 0
        || offsets[offsets.length - 1] != (data == null ? 0 : Files.size(data))) {
      return false;
    }
    for (int i = 1; i < offsets.length; i++) {
      if (offsets[i] < offsets[i - 1]) {
        return false;
      }
    }
    // A task without a record may write neither data nor checksums.
    return data == null
        || offsets[offsets.length - 1] == 0
        || !algorithm.isPresent()
        || matches(data, offsets, longs(checksums));
  }

  private boolean matches(Path data, long[] offsets, long[] checksums) throws IOException {
    if (checksums.length != offsets.length - 1) {
      return false;
    }
    Checksum sum = ShuffleChecksumHelper.getChecksumByAlgorithm(algorithm.get());
    try (DataInputStream in =
        new DataInputStream(new BufferedInputStream(Files.newInputStream(data)))) {
      for (int partition = 0; partition < checksums.length; partition++) {
        sum.reset();
        for (long left = offsets[partition + 1] - offsets[partition];
            left > 0;
            left -= buffer.length) {
          int length = (int) Math.min(left, buffer.length);
          in.readFully(buffer, 0, length);
          sum.update(buffer, 0, length);
        }
        if (sum.getValue() != checksums[partition]) {
          return false;
        }
      }
    }
    return true;
  }

  private static long[] longs(@Nullable Path file) throws IOException {
    byte[] bytes = file == null ? new byte[0] : Files.readAllBytes(file);
    long[] values = new long[bytes.length % Long.BYTES == 0 ? bytes.length / Long.BYTES : 0];
    ByteBuffer.wrap(bytes).asLongBuffer().get(values);
    return values;
  }
}
