package io.shuffleguard.server;

import io.shuffleguard.document.Documents;
import io.vertx.core.buffer.Buffer;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * The memory that all request bodies share. When it runs out, the bodies that have been arriving
 * for longest are dropped, so that slow clients can neither fill the heap nor keep out the API
 * server.
 */
final class BodyBudget {
  static final long BYTES = 4L * Documents.MAX_OBJECT_SIZE;

  /** The API server stores no ConfigMap over 1 MiB, so a body above this is no real job's. */
  private static final long GIANT = Documents.MAX_OBJECT_SIZE / 4;

  /** What a chunk's own objects take, however few bytes it has. */
  private static final int CHUNK_OVERHEAD = 128;

  /** The oldest first. */
  private final Set<Share> arriving = new LinkedHashSet<>();

  private long inUse;

  /** One body's chunks. They count until {@link #release}. */
  static final class Share {
    private final List<Buffer> chunks = new ArrayList<>(2);
    private final Runnable whenDropped;
    private long bytes;
    private boolean isReleased;

    /** The action may be run on any thread, and must not block. */
    Share(Runnable whenDropped) {
      this.whenDropped = whenDropped;
    }
  }

  synchronized void add(Share share, Buffer chunk) {
    if (share.isReleased) {
      return;
    }
    share.chunks.add(chunk);
    share.bytes += chunk.length() + CHUNK_OVERHEAD;
    inUse += chunk.length() + CHUNK_OVERHEAD;
    arriving.add(share);
    if (share.bytes > GIANT && inUse > BYTES / 2) {
      drop(share);
    }
    while (inUse > BYTES && !arriving.isEmpty()) {
      drop(arriving.iterator().next());
    }
  }

  /** The chunks of a body that is whole, which is never dropped from now on. Empty if it was. */
  synchronized Optional<List<Buffer>> complete(Share share) {
    arriving.remove(share);
    List<Buffer> chunks = List.copyOf(share.chunks);
    share.chunks.clear();
    return share.isReleased ? Optional.empty() : Optional.of(chunks);
  }

  synchronized void release(Share share) {
    arriving.remove(share);
    share.chunks.clear();
    share.isReleased = true;
    inUse -= share.bytes;
    share.bytes = 0;
  }

  private void drop(Share share) {
    release(share);
    share.whenDropped.run();
  }
}
