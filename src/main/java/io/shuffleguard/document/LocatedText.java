package io.shuffleguard.document;

import com.fasterxml.jackson.databind.node.TextNode;
import org.jspecify.annotations.Nullable;

/** A scalar that remembers where it stands. */
final class LocatedText extends TextNode {
  private static final long serialVersionUID = 1L;

  final String file;
  final int line;
  transient @Nullable Place key;

  LocatedText(String text, String file, int line) {
    super(text);
    this.file = file;
    this.line = line;
  }
}
