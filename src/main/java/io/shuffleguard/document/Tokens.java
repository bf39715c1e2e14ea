package io.shuffleguard.document;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** What YAML and JSON have in common. Every scalar is text: {@code 3.10} must not become 3.1. */
interface Tokens {
  enum Shape {
    MAP,
    LIST,
    CLOSE,
    SCALAR,
    NULL,
    ALIAS,
    END
  }

  /** The text is a scalar's value or an alias's name; the offset counts characters. */
  record Token(Shape type, String text, @Nullable String anchor, int line, long offset) {}

  Token next() throws IOException;
}
