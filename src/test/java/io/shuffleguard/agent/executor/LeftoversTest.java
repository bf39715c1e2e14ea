package io.shuffleguard.agent.executor;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.zip.Adler32;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LeftoversTest {
  private static final String OUTPUT = "shuffle_0_7_0";

  @TempDir Path volume;

  /** A map output as Spark writes it. Returns its data, index and checksum files. */
  private static List<Path> write(Path folder, Random random) throws IOException {
    int partitions = 1 + random.nextInt(5);
    ByteArrayOutputStream data = new ByteArrayOutputStream();
    ByteBuffer index = ByteBuffer.allocate(8 * (partitions + 1)).putLong(0);
    ByteBuffer checksums = ByteBuffer.allocate(8 * partitions);
    for (int i = 0; i < partitions; i++) {
      byte[] bytes = new byte[i > 0 && random.nextBoolean() ? 0 : 1 + random.nextInt(100_000)];
      random.nextBytes(bytes);
      Adler32 sum = new Adler32();
      sum.update(bytes);
      data.writeBytes(bytes);
      index.putLong(data.size());
      checksums.putLong(sum.getValue());
    }
    Path inner = Files.createDirectories(folder.resolve("0c"));
    return List.of(
        Files.write(inner.resolve(OUTPUT + ".data"), data.toByteArray()),
        Files.write(inner.resolve(OUTPUT + ".index"), index.array()),
        Files.write(inner.resolve(OUTPUT + ".checksum.ADLER32"), checksums.array()));
  }

  private boolean takes(Path dead) throws IOException {
    Path own = Files.createTempDirectory(volume, "own");
    Leftovers leftovers = new Leftovers(List.of(dead), Optional.of("ADLER32"));
    boolean took = leftovers.moveIfIntact(OUTPUT, own::resolve);
    leftovers.deleteRest();
    assertThat(dead).doesNotExist();
    assertThat(own.toFile().list()).hasSize(took ? 3 : 0);
    return took;
  }

  @Test
  void anIntactOutputIsTakenAndOneWithAnyFileDamagedIsNot() throws IOException {
    Random random = new Random(3);
    for (int i = 0; i < 200; i++) {
      Path dead = volume.resolve("dead");
      Path file = write(dead, random).get(random.nextInt(3));
      byte[] bytes = Files.readAllBytes(file);
      int damage = i % 5;
      switch (damage) {
        case 1 -> Files.delete(file);
        case 2 -> Files.write(file, Arrays.copyOf(bytes, random.nextInt(bytes.length)));
        case 3 -> Files.write(file, new byte[bytes.length]);
        case 4 -> {
          int at = random.nextInt(bytes.length);
          bytes[at] = (byte) (bytes[at] ^ 1 << random.nextInt(8));
          Files.write(file, bytes);
        }
        default -> {}
      }
      assertThat(takes(dead))
          .as("damage %d to %s", damage, file.getFileName())
          .isEqualTo(damage == 0);
    }
  }

  @Test
  void onlyFoldersThatThisContextMarkedHaveAnOwner() throws IOException {
    Files.createDirectory(volume.resolve("blockmgr-unmarked"));
    folders("blockmgr-earlier", "another-context").markAs("1");
    folders("blockmgr-dead", "context").markAs("1");
    Folders own = folders("blockmgr-own", "context");
    own.markAs("11");
    assertThat(own.ofOthers("11")).isEqualTo(Map.of(volume.resolve("blockmgr-dead"), "1"));
  }

  private Folders folders(String name, String context) throws IOException {
    return new Folders(new File[] {Files.createDirectory(volume.resolve(name)).toFile()}, context);
  }
}
