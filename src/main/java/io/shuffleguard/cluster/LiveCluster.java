package io.shuffleguard.cluster;

import com.fasterxml.jackson.databind.node.MissingNode;
import io.shuffleguard.cluster.api.Api;
import io.shuffleguard.cluster.api.ApiResource;
import io.shuffleguard.cluster.api.RecentCalls;
import io.shuffleguard.cluster.api.Watch;
import io.shuffleguard.cluster.cap.Releaser;
import io.shuffleguard.cluster.events.EventWriter;
import io.shuffleguard.cluster.events.PodEvent;
import io.shuffleguard.cluster.facts.AskingFacts;
import io.shuffleguard.cluster.facts.FactKind;
import io.shuffleguard.cluster.facts.FactStore;
import io.shuffleguard.document.Printable;
import io.shuffleguard.policy.Mode;
import io.shuffleguard.policy.Policies;
import io.shuffleguard.policy.PolicyReader;
import io.shuffleguard.storage.Facts;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jboss.logging.Logger;

/** Keeps the cached cluster state and the policies current, by watching the API server. */
public final class LiveCluster implements Cluster {
  private static final Logger LOG = Logger.getLogger(LiveCluster.class);

  /** Volumes are as many as claims and seldom needed, so they are asked for one at a time. */
  private static final List<FactKind> WATCHED =
      List.of(
          FactKind.NAMESPACE,
          FactKind.STORAGE_CLASS,
          FactKind.CLAIM,
          FactKind.QUOTA,
          FactKind.DRIVER);

  /**
   * These only refine an injection, and each is watched once it can be listed. So neither an
   * earlier release's role nor a cluster without Karpenter is a fault.
   */
  private static final List<FactKind> OPTIONAL =
      List.of(FactKind.NODE, FactKind.CSI_NODE, FactKind.NODE_POOL, FactKind.LIMIT_RANGE);

  private static final int CHECK_SECONDS = 2;

  /** How long every check must pass after a gap, before the watches are taken to have caught up. */
  private static final Duration CATCH_UP = Duration.ofSeconds(10);

  private final FactStore store = new FactStore(InstantSource.system());
  private final RecentCalls recent = new RecentCalls();
  private final ScheduledExecutorService upkeep = Executors.newScheduledThreadPool(3);
  private final Api api;
  private final StoredPolicies policies;
  private final EventWriter events;
  private final List<Watch> watches;
  private final Map<FactKind, Watch> optionalWatches = new ConcurrentHashMap<>();
  private final Releaser releaser;
  private final Watch policyWatch;
  private volatile boolean watchesPolicies;
  private volatile boolean hasNoPolicyCrd;
  private volatile boolean loaded;
  private volatile Instant lastCurrent = Instant.now();
  private Instant lastGap = Instant.EPOCH;

  public LiveCluster(Api api, Policies inForce, PolicyReader reader, Mode defaultMode) {
    this.api = api;
    Stream.of(FactKind.values()).forEach(each -> api.skipTypedModel(each.resource(), each.kind));
    this.policies = new StoredPolicies(inForce, reader);
    this.events = new EventWriter((path, event) -> api.post(path, event).join());
    this.releaser = new Releaser(api, store, inForce, defaultMode, events::offer);
    this.watches =
        Stream.concat(WATCHED.stream().map(this::watch), Stream.of(releaser.watch())).toList();
    this.policyWatch = new Watch(api, ApiResource.POLICIES, policies.sink());
  }

  @Override
  public void start() {
    watches.forEach(Watch::start);
    events.start();
    repeat("checking the watches", CHECK_SECONDS, this::check);
    repeat("starting a watch", 5 * CHECK_SECONDS, this::watchWhatCanBeListed);
    repeat(
        "releasing executors",
        1,
        () -> {
          if (isLoaded()) {
            releaser.release();
          }
        });
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The task catches what it throws.
  private void repeat(String what, int seconds, Runnable task) {
    upkeep.scheduleWithFixedDelay(
        () -> {
          try {
            task.run();
          } catch (RuntimeException e) {
            LOG.error(what + " failed", e);
          }
        },
        0,
        seconds,
        TimeUnit.SECONDS);
  }

  private void watchWhatCanBeListed() {
    for (FactKind kind : OPTIONAL) {
      if (!optionalWatches.containsKey(kind)
          && api.get(kind.resource().path("") + "?limit=1").join().isOk()) {
        optionalWatches.computeIfAbsent(kind, this::watch).start();
      }
    }
  }

  @Override
  public FactStore store() {
    return store;
  }

  @Override
  public Facts factsForJob() {
    return new AskingFacts(store, api, recent);
  }

  @Override
  public boolean isLoaded() {
    if (!loaded
        && watches.stream().allMatch(Watch::hasSynced)
        && (hasNoPolicyCrd || policyWatch.hasSynced())) {
      store.setComplete(WATCHED, true);
      loaded = true;
    }
    return loaded;
  }

  @Override
  public Duration age() {
    return Duration.between(lastCurrent, Instant.now());
  }

  @Override
  public void report(PodEvent event) {
    events.offer(event);
  }

  @Override
  public Duration releaseOverdue() {
    return releaser.overdue();
  }

  @Override
  public long droppedEvents() {
    return events.dropped();
  }

  @Override
  public void close() {
    upkeep.shutdownNow();
    releaser.close();
    events.close();
    watches.forEach(Watch::stop);
    optionalWatches.values().forEach(Watch::stop);
    policyWatch.stop();
    api.close();
  }

  private Watch watch(FactKind kind) {
    return new Watch(
        api,
        kind.resource(),
        new Watch.Sink(
            object -> store.put(kind, object), key -> store.remove(kind, key), store.keys(kind)));
  }

  /** A quiet watch and a dead one look alike, so the API server is asked whether it is there. */
  private void check() {
    Api.Reply reply =
        api.get(ApiResource.POLICIES.path("") + "?limit=1")
            .completeOnTimeout(new Api.Reply(0, MissingNode.getInstance()), 5, TimeUnit.SECONDS)
            .join();
    if (reply.isOk() && !watchesPolicies) {
      watchesPolicies = true;
      policyWatch.start();
    }
    if (!loaded) {
      explainWait(reply);
    }
    if (isLoaded()) {
      noteCurrent(
          (reply.isOk() || reply.isMissing()) && watches.stream().allMatch(Watch::isWatching));
    }
    if (reply.isOk()) {
      policies.writeStatuses(api);
    }
  }

  private void explainWait(Api.Reply reply) {
    hasNoPolicyCrd = reply.isMissing();
    if (!reply.isOk()) {
      LOG.warn(
          hasNoPolicyCrd
              ? "the ShufflePolicy CRD is not installed; stored policies apply once it is"
              : "not ready: cannot list policies: " + Printable.line(reply.reason()));
    }
  }

  /** While the facts may be stale, they can still say what exists, but not what is missing. */
  private void noteCurrent(boolean isCurrent) {
    if (isCurrent) {
      lastCurrent = Instant.now();
    } else {
      lastGap = Instant.now();
    }
    store.setComplete(WATCHED, lastGap.plus(CATCH_UP).isBefore(Instant.now()));
  }
}
