package io.shuffleguard.server;

import io.shuffleguard.document.Documents;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import java.util.List;
import java.util.function.Consumer;

/** Collects one request's body, within limits of size, time and memory shared with all others. */
final class RequestBody {
  private static final int MAX_BYTES = Documents.MAX_OBJECT_SIZE;

  private static final long DEADLINE_MILLIS = 10_000;

  /** How a request ends that never became a body. */
  interface Rejection {
    void reject(int status, String reason);
  }

  private final BodyBudget budget;
  private final Rejection rejection;
  private final BodyBudget.Share share;
  private int size;
  private boolean rejected;

  /** Must be made on the request's event loop. */
  RequestBody(BodyBudget budget, Rejection rejection) {
    this.budget = budget;
    this.rejection = rejection;
    Context eventLoop = Vertx.currentContext();
    this.share =
        new BodyBudget.Share(
            () ->
                eventLoop.runOnContext(
                    none -> reject(429, "too many reviews are in progress; try again")));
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
              budget.complete(share).map(this::joined).ifPresent(whenComplete);
            });
    String declared = request.getHeader("content-length");
    if (declared != null && Long.parseLong(declared) > MAX_BYTES) {
      rejectAsTooLarge();
    }
    request.resume();
  }

  void release() {
    budget.release(share);
  }

  private void add(Buffer chunk) {
    if (rejected) {
      return;
    }
    size += chunk.length();
    if (size > MAX_BYTES) {
      rejectAsTooLarge();
    } else {
      budget.add(share, chunk);
    }
  }

  private byte[] joined(List<Buffer> chunks) {
    byte[] bytes = new byte[size];
    int at = 0;
    for (Buffer chunk : chunks) {
      chunk.getBytes(bytes, at);
      at += chunk.length();
    }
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
    release();
  }
}
