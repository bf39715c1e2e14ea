package io.shuffleguard.eventlog;

import io.shuffleguard.document.BadInput;
import io.shuffleguard.document.Quantities;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;

/** Cuts a stream into lines without decoding or copying them, as most are skipped. */
final class LineReader {
  private static final int CHUNK = 1 << 18;

  /** Each line of a batch may leave an exception behind, however short it is. */
  private static final int MAX_BATCH = 500;

  /**
   * @param isTerminated whether a line feed follows, which only a file's last line can lack
   */
  record Line(EventJson json, String file, int number, boolean isTerminated) {
    BadInput error(String problem) {
      return new BadInput(file, number, problem);
    }
  }

  private final InputStream in;
  private final String file;
  private final int maxLineBytes;
  private final IntConsumer onRead;
  private byte[] buffer = new byte[CHUNK];
  private int filled;
  private int start;
  private int end;
  private int number = 1;

  /**
   * @param onRead is told the size of each piece that is taken from the stream
   */
  LineReader(InputStream in, String file, int maxLineBytes, IntConsumer onRead) {
    this.in = in;
    this.file = file;
    this.maxLineBytes = maxLineBytes;
    this.onRead = onRead;
  }

  /** Some lines, which are valid until the next call. Empty at the stream's end. */
  List<Line> next() throws IOException {
    List<Line> lines = new ArrayList<>();
    do {
      while (lines.size() < MAX_BATCH && findEnd() && end - start <= maxLineBytes) {
        lines.add(take());
      }
      if (!lines.isEmpty()) {
        return lines;
      }
      if (end - start > maxLineBytes) {
        throw new BadInput(
            file,
            number,
            "the line is longer than the limit of %s; advise --max-line raises the limit"
                .formatted(Quantities.ofBytes(maxLineBytes)));
      }
    } while (fill());
    return start < filled ? List.of(take()) : List.of();
  }

  /** Returns whether the buffer holds the line's end. */
  private boolean findEnd() {
    int at = end;
    while (at < filled && buffer[at] != '\n') {
      at++;
    }
    end = at;
    return at < filled;
  }

  private Line take() {
    EventJson json = new EventJson(ByteBuffer.wrap(buffer, start, end - start));
    Line line = new Line(json, file, number++, end < filled);
    start = Math.min(end + 1, filled);
    end = start;
    return line;
  }

  private boolean fill() throws IOException {
    if (start > 0) {
      System.arraycopy(buffer, start, buffer, 0, filled - start);
      filled -= start;
      end -= start;
      start = 0;
    } else if (filled == buffer.length) {
      buffer = Arrays.copyOf(buffer, (int) Math.min(4L * filled, maxLineBytes + 1L));
    }
    int count = in.read(buffer, filled, Math.min(CHUNK, buffer.length - filled));
    if (count < 0) {
      return false;
    }
    filled += count;
    onRead.accept(count);
    return true;
  }
}
