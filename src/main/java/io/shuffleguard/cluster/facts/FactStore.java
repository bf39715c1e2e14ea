package io.shuffleguard.cluster.facts;

import io.shuffleguard.document.Field;
import io.shuffleguard.policy.Mode;
import io.shuffleguard.storage.Namespace;
import io.shuffleguard.storage.Reservation;
import java.time.InstantSource;
import java.util.Collection;
import java.util.List;
import java.util.Set;

/** Fills the cached cluster state, from manifests, lists or watches. */
public final class FactStore extends StoredFacts {
  public FactStore(InstantSource clock) {
    super(clock);
  }

  /** Says whether an object of these kinds that is not here does not exist. */
  public void setComplete(Collection<FactKind> kinds, boolean isComplete) {
    if (isComplete) {
      complete.addAll(kinds);
    } else {
      complete.removeAll(kinds);
    }
  }

  /**
   * From now on, a class that is not available and is named after an EBS volume type is taken for
   * EBS.
   */
  public void guessClasses() {
    guessesClasses = true;
  }

  public void setReleasesExecutors(boolean releases) {
    releasesExecutors = releases;
  }

  public CappedExecutors capped() {
    return capped;
  }

  /** Adds one object of a cluster's state, in which a mistake must not pass silently. */
  public void addState(Field object) {
    object.get("kind").text();
    FactKind.of(object.node())
        .ifPresent(
            kind -> {
              if (kind == FactKind.NAMESPACE) {
                object
                    .get("metadata")
                    .get("labels")
                    .get(Namespace.MODE_LABEL)
                    .oneOf(List.of(Mode.values()), Mode.DISABLED);
              }
              put(kind, object);
            });
  }

  public void put(FactKind kind, Field object) {
    Field metadata = object.get("metadata");
    String name = metadata.get("name").text();
    String key =
        kind.resource().isNamespaced()
            ? key(metadata.get("namespace").text("default"), name)
            : name;
    switch (kind) {
      case NAMESPACE -> namespaces.put(key, FactReader.namespace(object));
      case STORAGE_CLASS -> classes.put(key, FactReader.storageClass(object));
      case CLAIM -> claims.put(key, FactReader.claim(object));
      case VOLUME -> volumes.put(key, FactReader.volume(object));
      case QUOTA -> quotas.put(key, LimitsReader.quota(object));
      case LIMIT_RANGE -> limitRanges.put(key, LimitsReader.limitRange(object));
      case DRIVER -> {
        drivers.put(key, FactReader.driver(object));
        if (FactReader.hasFinished(object)) {
          claims.release(key);
        }
      }
      case NODE -> nodes.setNode(key, NodeReader.node(object));
      case CSI_NODE -> nodes.setLimit(key, NodeReader.attachLimit(object));
      case NODE_POOL -> pools.put(key, NodeReader.pool(object));
    }
  }

  /** Keeps an operator's SparkApplication, for the job that it has started. */
  public void putApplication(Field object) {
    Field metadata = object.get("metadata");
    applicationSpecs.put(
        key(metadata.get("namespace").text("default"), metadata.get("name").text()),
        FactReader.applicationSpec(object));
  }

  /** Keys are {@code namespace/name}, or the bare name of a cluster-scoped object. */
  public Set<String> keys(FactKind kind) {
    return switch (kind) {
      case NAMESPACE -> namespaces.keySet();
      case STORAGE_CLASS -> classes.keySet();
      case CLAIM -> claims.keys();
      case VOLUME -> volumes.keySet();
      case QUOTA -> quotas.keySet();
      case LIMIT_RANGE -> limitRanges.keySet();
      case DRIVER -> drivers.keySet();
      case NODE -> nodes.nodes();
      case CSI_NODE -> nodes.csiNodes();
      case NODE_POOL -> pools.keySet();
    };
  }

  public void remove(FactKind kind, String key) {
    switch (kind) {
      case CLAIM -> claims.remove(key);
      case DRIVER -> {
        drivers.remove(key);
        claims.release(key);
      }
      case NODE -> nodes.setNode(key, null);
      case CSI_NODE -> nodes.setLimit(key, null);
      default -> keys(kind).remove(key);
    }
  }

  /**
   * Counts a job's volumes until its claims appear, its driver ends, or a short time passes. A
   * second call changes nothing.
   */
  public void reserve(Reservation wanted) {
    claims.reserve(key(wanted.namespace(), wanted.appId()), wanted);
  }
}
