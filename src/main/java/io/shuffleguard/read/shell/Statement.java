package io.shuffleguard.read.shell;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A simple command as it is written. */
final class Statement {
  final List<Word> words = new ArrayList<>();

  /** Its here-documents and here-strings. */
  final List<Word> inputs = new ArrayList<>();

  @Nullable Word output;
  boolean appends;

  /** Whether a run of the script might pass it by. */
  boolean isConditional;

  @Nullable Statement pipedTo;

  boolean is(String program) {
    return !words.isEmpty() && words.get(0).written().equals(program);
  }
}
