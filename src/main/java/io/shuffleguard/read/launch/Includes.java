package io.shuffleguard.read.launch;

import io.shuffleguard.document.Text;
import java.util.Optional;

/** The files that a command names. */
public interface Includes {
  /**
   * Reads one whole.
   *
   * @throws Unknown if the file is not available, saying why
   */
  Text open(String path);

  /** One key of a ConfigMap among the inputs. */
  default Optional<Text> inConfigMap(String namespace, String name, String key) {
    return Optional.empty();
  }

  /** The repository's file that the user says a path stands for. */
  default Optional<Text> standIn(String path) {
    return Optional.empty();
  }

  /** The path in the container that the user says a file is copied from. */
  default Optional<String> copiedFrom(String path) {
    return Optional.empty();
  }

  /** Whether a {@code spark-defaults.conf} lies near enough to be the command's. */
  default boolean hasDefaults() {
    return false;
  }
}
