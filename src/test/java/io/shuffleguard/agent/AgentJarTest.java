package io.shuffleguard.agent;

import static org.assertj.core.api.Assertions.assertThat;

import io.shuffleguard.spark.Agent;
import io.shuffleguard.testing.Ran;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.jar.JarFile;
import org.junit.jupiter.api.Test;

class AgentJarTest {
  private static final Path JAR = Path.of("target/classes", Agent.JAR);

  @Test
  void itIsJava8AndFitsBesideTheLargestConfThatGetsIt() throws IOException {
    assertThat(Files.size(JAR) + Agent.MAX_CONFIG_MAP_BYTES + 16 * 1024).isLessThan(1 << 20);
    try (JarFile jar = new JarFile(JAR.toFile())) {
      assertThat(jar.stream().filter(entry -> entry.getName().endsWith(".class")))
          .isNotEmpty()
          .allSatisfy(
              entry ->
                  assertThat(ByteBuffer.wrap(jar.getInputStream(entry).readNBytes(8)).getShort(6))
                      .isEqualTo((short) 52));
    }
  }

  @Test
  void whereItDoesNotLinkTheJvmStartsWithOneLine() {
    Ran ran = Ran.command(Ran.JAVA, "-javaagent:" + JAR, "-XshowSettings:properties", "-version");
    ran.ok();
    assertThat(ran.err())
        .containsOnlyOnce("shuffleguard: recovery is off: ")
        .doesNotContain("spark.plugins", "\tat ");
  }
}
