package io.shuffleguard.server;

import io.shuffleguard.document.Documents;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** Collects one request's body, within limits of size, time and memory shared with all others. */
final class RequestBody {
  /** Above this a body draws on the shared budget, and is parsed off the event loop. */
  static final int LARGE = 128 * 1024;

  private static final int MAX_BYTES = Documents.MAX_OBJECT_SIZE;
  private static final long BUDGET_BYTES = 4L * MAX_BYTES;
  private static final long DEADLINE_MILLIS = 10_000;

  /** How a request ends that never became a body. */
  interface Rejection {
    void reject(int status, String reason);
  }

  private final AtomicLong budgetInUse;
  private final Rejection rejection;
  private final List<Buffer> chunks = new ArrayList<>(2);
  private int size;
  private long drawn;
  private boolean rejected;

  RequestBody(AtomicLong budgetInUse, Rejection rejection) {
    this.budgetInUse = budgetInUse;
    this.rejection = rejection;
  }

  /** Whoever gets the bytes must call {@link #release} when done with them. */
  void read(Vertx vertx, HttpServerRequest request, Consumer<byte[]> whenComplete) {
    long timer =
        vertx.setTimer(
            DEADLINE_MILLIS,
            id -> {
              reject(408, "the body did not arrive within 10 s");
              request.connection().close();
            });
    request.exceptionHandler(
        failure -> {
          if (vertx.cancelTimer(timer)) {
            discard();
          }
        });
    // The rest of a rejected body is read and dropped: closing now could destroy the answer in
    // transit.
    request
        .handler(this::add)
        .endHandler(
            end -> {
              vertx.cancelTimer(timer);
              if (!rejected) {
                whenComplete.accept(bytes());
              }
            });
    String declared = request.getHeader("content-length");
    if (declared != null && Long.parseLong(declared) > MAX_BYTES) {
      rejectAsTooLarge();
    }
    request.resume();
  }

  void release() {
    budgetInUse.addAndGet(-drawn);
    drawn = 0;
  }

  private void add(Buffer chunk) {
    if (rejected) {
      return;
    }
    chunks.add(chunk);
    size += chunk.length();
    if (size > MAX_BYTES) {
      rejectAsTooLarge();
    } else if (size > LARGE) {
      long inUse = budgetInUse.addAndGet(size - drawn);
      drawn = size;
      // The API server stores no ConfigMap over 1 MiB, so real jobs keep a share that giants cannot
      // take.
      if (inUse > (size > MAX_BYTES / 4 ? BUDGET_BYTES / 2 : BUDGET_BYTES)) {
        reject(429, "too many large reviews are in progress; try again");
      }
    }
  }

  private byte[] bytes() {
    byte[] bytes = new byte[size];
    int at = 0;
    for (Buffer chunk : chunks) {
      chunk.getBytes(bytes, at);
      at += chunk.length();
    }
    chunks.clear();
    return bytes;
  }

  private void rejectAsTooLarge() {
    reject(413, "the body is larger than 8 MiB");
  }

  private void reject(int status, String reason) {
    if (!rejected) {
      discard();
      rejection.reject(status, reason);
    }
  }

  private void discard() {
    rejected = true;
    chunks.clear();
    release();
  }
}
