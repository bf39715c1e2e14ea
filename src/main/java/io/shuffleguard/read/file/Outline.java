package io.shuffleguard.read.file;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/**
 * A file's blocks by indentation. A block is a line of code with the deeper lines under it, and is
 * known by that line's number.
 */
public final class Outline {
  /** The parent of a line that is in no block. */
  public static final int TOP = 0;

  static final Outline NONE = new Outline(List.of());

  private final int[] parents;
  private final int[] ends;
  private final int[] depths;

  Outline(List<String> lines) {
    parents = new int[lines.size() + 1];
    ends = new int[lines.size() + 1];
    depths = new int[lines.size() + 1];
    Deque<Integer> open = new ArrayDeque<>();
    for (int line = 1; line <= lines.size(); line++) {
      String text = lines.get(line - 1);
      if (Directive.isCode(text) || text.startsWith("---")) {
        depths[line] = depth(text);
        while (!open.isEmpty() && depths[open.element()] >= depths[line]) {
          ends[open.pop()] = line - 1;
        }
        parents[line] = open.isEmpty() ? TOP : open.element();
        open.push(line);
      }
    }
    open.forEach(line -> ends[line] = lines.size());
  }

  public int parent(int line) {
    return line < parents.length ? parents[line] : TOP;
  }

  public int end(int line) {
    return line < ends.length ? Math.max(line, ends[line]) : line;
  }

  public boolean isListItem(int line) {
    return line < depths.length && depths[line] % 2 == 1;
  }

  /** An item of a YAML list may stand in its key's column, and is still under that key. */
  private static int depth(String line) {
    String code = line.stripLeading();
    return 2 * (line.length() - code.length()) + (code.startsWith("- ") ? 1 : 0);
  }
}
