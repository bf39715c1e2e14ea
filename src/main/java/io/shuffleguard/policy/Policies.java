package io.shuffleguard.policy;

import io.shuffleguard.storage.Namespace;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;

/** The policies in force. One given as a file wins over a stored one of the same name. */
public final class Policies {
  private final Map<String, Policy> files;
  private final Map<String, Policy> stored = new ConcurrentHashMap<>();

  public Policies(Map<String, Policy> files) {
    this.files = Map.copyOf(files);
  }

  public void store(Policy policy) {
    stored.put(policy.name(), policy);
  }

  public void forget(String name) {
    stored.remove(name);
  }

  public boolean isFromFile(String name) {
    return files.containsKey(name);
  }

  public Optional<Policy> named(String name) {
    return Optional.ofNullable(files.getOrDefault(name, stored.get(name)));
  }

  public Policy fallback() {
    return named(Policy.DEFAULT_NAME).orElse(Policy.BUILT_IN);
  }

  public Policy of(Namespace namespace) {
    return Optional.ofNullable(namespace.policy()).flatMap(this::named).orElseGet(this::fallback);
  }

  /** What to tell the user of a namespace that names a policy which does not exist. */
  public Optional<String> missingIn(Namespace namespace) {
    return Optional.ofNullable(namespace.policy())
        .filter(name -> named(name).isEmpty())
        .map(name -> "no ShufflePolicy is named %s, so the default applies".formatted(name));
  }

  public List<Policy> all() {
    Map<String, Policy> all = new TreeMap<>(stored);
    all.putAll(files);
    return List.copyOf(all.values());
  }
}
