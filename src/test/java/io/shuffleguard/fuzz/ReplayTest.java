package io.shuffleguard.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import io.shuffleguard.testing.Trees;
import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The seeds, and every input with which Jazzer once found a fault. */
class ReplayTest {
  @ParameterizedTest
  @EnumSource(FuzzTarget.class)
  void savedInputsPass(FuzzTarget target) {
    assertThat(Path.of("src/fuzz/inputs", target.name()).toFile().listFiles())
        .isNotEmpty()
        .allSatisfy(file -> target.run(Trees.text(file.toPath())));
  }
}
