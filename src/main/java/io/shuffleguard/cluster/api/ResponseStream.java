package io.shuffleguard.cluster.api;

import io.fabric8.kubernetes.client.http.AsyncBody;
import io.fabric8.kubernetes.client.http.HttpClient;
import io.fabric8.kubernetes.client.http.HttpRequest;
import io.fabric8.kubernetes.client.http.HttpResponse;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/**
 * A response body that is fetched only as fast as it is read, and that fails when it falls silent.
 */
final class ResponseStream extends InputStream {
  /** An empty one marks the end, whether that was orderly or not. */
  private final BlockingQueue<Optional<ByteBuffer>> chunks = new LinkedBlockingQueue<>();

  private final Duration patience;
  private final HttpResponse<AsyncBody> response;
  private ByteBuffer current = ByteBuffer.allocate(0);
  private boolean hasEnded;

  /** Waits for the response's headers, for as long as the request's own timeout. */
  ResponseStream(HttpClient client, HttpRequest request, Duration patience) throws IOException {
    this.patience = patience;
    try {
      response =
          client
              .consumeBytes(
                  request,
                  (buffers, body) -> buffers.forEach(buffer -> chunks.add(Optional.of(buffer))))
              .join();
    } catch (CompletionException e) {
      throw new IOException(e);
    }
    var unused =
        response.body().done().whenComplete((none, failure) -> chunks.add(Optional.empty()));
  }

  int status() {
    return response.code();
  }

  @Override
  public int read() throws IOException {
    return fill() ? Byte.toUnsignedInt(current.get()) : -1;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    if (!fill()) {
      return -1;
    }
    int count = Math.min(length, current.remaining());
    current.get(bytes, offset, count);
    return count;
  }

  /** A connection whose response has not ended is closed, so that no other request gets it. */
  @Override
  public void close() {
    if (!response.body().done().isDone()) {
      response.body().cancel();
    }
  }

  private boolean fill() throws IOException {
    while (!current.hasRemaining() && !hasEnded) {
      response.body().consume();
      Optional<ByteBuffer> next = nextChunk();
      hasEnded = next.isEmpty();
      current = next.orElse(current);
    }
    if (hasEnded && response.body().done().isCompletedExceptionally()) {
      throw new IOException("the connection was closed");
    }
    return !hasEnded;
  }

  private Optional<ByteBuffer> nextChunk() throws IOException {
    try {
      return Optional.ofNullable(chunks.poll(patience.toMillis(), TimeUnit.MILLISECONDS))
          .orElseThrow(() -> new IOException("the connection fell silent"));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
  }
}
