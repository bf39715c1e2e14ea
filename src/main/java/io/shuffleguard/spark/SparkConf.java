package io.shuffleguard.spark;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;

/** A job's settings, with values trimmed as Spark trims them. */
public final class SparkConf {
  private final NavigableMap<String, String> values;

  private SparkConf(NavigableMap<String, String> values) {
    this.values = values;
  }

  public static SparkConf of(Map<String, String> values) {
    return new SparkConf(new TreeMap<>()).with(values);
  }

  public SparkConf with(Map<String, String> more) {
    NavigableMap<String, String> all = new TreeMap<>(values);
    more.forEach((key, value) -> all.put(key, value.trim()));
    return new SparkConf(all);
  }

  public Setting get(String key) {
    return new Setting(key, values.get(key));
  }

  /** The value, or for an unset key the default that is the same in every version. */
  public Setting orDefault(String key) {
    return new Setting(key, values.getOrDefault(key, requireNonNull(Defaults.ALWAYS.get(key))));
  }

  /** A label or a name, for which a placeholder is as good as any other text. */
  public String label(String key, String fallback) {
    return values.getOrDefault(key, fallback);
  }

  public boolean has(String key) {
    return values.containsKey(key);
  }

  public Set<String> keys() {
    return Collections.unmodifiableSet(values.keySet());
  }

  /** The settings that start with the prefix, by the rest of their key. */
  public Map<String, String> under(String prefix) {
    Map<String, String> found = new LinkedHashMap<>();
    values
        .subMap(prefix, prefix + Character.MAX_VALUE)
        .forEach((key, value) -> found.put(key.substring(prefix.length()), value));
    return found;
  }
}
