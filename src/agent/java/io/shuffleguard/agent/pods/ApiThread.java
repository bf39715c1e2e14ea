package io.shuffleguard.agent.pods;

import io.fabric8.kubernetes.client.KubernetesClientException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** Runs calls to the API server in order on one thread, so that none of Spark's threads waits. */
final class ApiThread {
  private static final long PAUSE_SECONDS = 2;
  private static final int FORBIDDEN = 403;
  private static final int TRIES = 5;

  private final Set<String> polled = ConcurrentHashMap.newKeySet();
  private final ScheduledThreadPoolExecutor thread =
      new ScheduledThreadPoolExecutor(1, ApiThread::daemon, new ThreadPoolExecutor.DiscardPolicy());

  /** A failure goes to the callback, as a short text. */
  void once(Runnable call, Consumer<String> onFailure) {
    thread.execute(
        () -> {
          try {
            call.run();
          } catch (Exception | LinkageError e) {
            onFailure.accept(describe(e));
          }
        });
  }

  /** Runs the call until it returns true, is forbidden, or has failed several times. */
  void repeat(BooleanSupplier call, Consumer<String> onFailure) {
    thread.execute(() -> repeat(call, onFailure, TRIES));
  }

  /** Runs the call unless one about this subject has just run. A failure is ignored. */
  void poll(String subject, Runnable call) {
    if (polled.add(subject)) {
      once(call, fault -> {});
      thread.execute(() -> later(() -> polled.remove(subject)));
    }
  }

  void stop() {
    thread.shutdownNow();
  }

  private void repeat(BooleanSupplier call, Consumer<String> onFailure, int tries) {
    try {
      if (!call.getAsBoolean()) {
        later(() -> repeat(call, onFailure, TRIES));
      }
    } catch (Exception | LinkageError e) {
      if (tries == 1 || status(e) == FORBIDDEN) {
        onFailure.accept(describe(e));
      } else {
        later(() -> repeat(call, onFailure, tries - 1));
      }
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Every call handles its own failures.
  private void later(Runnable call) {
    thread.schedule(call, PAUSE_SECONDS, TimeUnit.SECONDS);
  }

  private static int status(Throwable fault) {
    return fault instanceof KubernetesClientException
        ? ((KubernetesClientException) fault).getCode()
        : 0;
  }

  private static String describe(Throwable fault) {
    return status(fault) > 0 ? "status " + status(fault) : fault.toString();
  }

  private static Thread daemon(Runnable work) {
    Thread thread = new Thread(work, "shuffleguard-recovery-pods");
    thread.setDaemon(true);
    return thread;
  }
}
