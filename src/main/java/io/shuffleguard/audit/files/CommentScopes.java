package io.shuffleguard.audit.files;

import io.shuffleguard.read.file.Directive;
import io.shuffleguard.read.file.Outline;
import io.shuffleguard.read.file.Reading;
import java.util.NavigableSet;
import java.util.TreeSet;

/** Decides which of one file's jobs a comment speaks of. */
final class CommentScopes {
  /** The lines on which the jobs and unread parts begin. */
  private final NavigableSet<Integer> starts;

  private final NavigableSet<Integer> commandEnds;
  private final Outline outline;

  CommentScopes(Reading reading) {
    starts = new TreeSet<>(reading.elsewhereLines);
    reading.found.forEach(found -> starts.add(found.line()));
    reading.unread.forEach(unread -> starts.add(unread.line()));
    commandEnds = reading.commandEnds;
    outline = reading.outline;
  }

  /**
   * A comment reaches no further than the smallest block that holds both it and a job. Before that
   * block's first job, an {@code ignore} covers all of them, and an {@code expect} the first.
   */
  boolean covers(Directive comment, int start) {
    int block = comment.line();
    while (block != Outline.TOP && jobsIn(block, outline.end(block)).isEmpty()) {
      block = outline.parent(block);
    }
    int first = block == Outline.TOP ? comment.firstLine() : block;
    int last = block == Outline.TOP ? comment.lastLine() : outline.end(block);
    if (start < first || start > last) {
      return false;
    }
    NavigableSet<Integer> jobs = jobsIn(first, last);
    Integer before = jobs.floor(comment.line());
    if (before == null) {
      return !comment.expects() || jobs.lower(start) == null;
    }
    Integer commandEnd = commandEnds.ceiling(start);
    // One of several jobs ends with its own block, unless it is a manifest's top-level keys.
    boolean goesOn =
        jobs.first().equals(jobs.last())
            || start == block
            || (outline.parent(start) == block && !outline.isListItem(start));
    return before == start && goesOn && (commandEnd == null || comment.line() <= commandEnd);
  }

  private NavigableSet<Integer> jobsIn(int first, int last) {
    return starts.subSet(first, true, last, true);
  }
}
