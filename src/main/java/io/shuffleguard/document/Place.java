package io.shuffleguard.document;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Optional;

/**
 * Where a setting is written.
 *
 * @param name as it is spelt there: the conf key, a resource's own field, or an option
 */
public record Place(String file, int line, String name) {
  /** Empty unless the node is a mapping's single value, and was read from a file. */
  public static Optional<Place> of(JsonNode value) {
    return Optional.ofNullable(value instanceof LocatedText located ? located.key : null);
  }
}
