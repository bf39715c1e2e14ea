package io.shuffleguard.agent.pods;

import io.fabric8.kubernetes.client.KubernetesClientException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** Runs calls to the API server in order on one thread, so that none of Spark's threads waits. */
final class ApiThread {
  private static final long PAUSE_SECONDS = 2;
  private static final int FORBIDDEN = 403;

  private final ScheduledThreadPoolExecutor thread =
      new ScheduledThreadPoolExecutor(1, ApiThread::daemon, new ThreadPoolExecutor.DiscardPolicy());

  /**
   * Runs the call until it returns true, is forbidden, or has failed so many times. The last
   * failure goes to the callback, as a short text.
   */
  void run(int tries, BooleanSupplier call, Consumer<String> onFailure) {
    thread.execute(() -> repeat(tries, call, onFailure));
  }

  void stop() {
    thread.shutdownNow();
  }

  private void repeat(int tries, BooleanSupplier call, Consumer<String> onFailure) {
    try {
      if (!call.getAsBoolean()) {
        later(() -> repeat(tries, call, onFailure));
      }
    } catch (Exception | LinkageError e) {
      int status =
          e instanceof KubernetesClientException ? ((KubernetesClientException) e).getCode() : 0;
      if (tries == 1 || status == FORBIDDEN) {
        onFailure.accept(status > 0 ? "status " + status : e.toString());
      } else {
        later(() -> repeat(tries - 1, call, onFailure));
      }
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Every call handles its own failures.
  private void later(Runnable call) {
    thread.schedule(call, PAUSE_SECONDS, TimeUnit.SECONDS);
  }

  private static Thread daemon(Runnable work) {
    Thread thread = new Thread(work, "shuffleguard-recovery-pods");
    thread.setDaemon(true);
    return thread;
  }
}
