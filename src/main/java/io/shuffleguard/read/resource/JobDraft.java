package io.shuffleguard.read.resource;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.shuffleguard.document.Nodes;
import io.shuffleguard.document.Place;
import io.shuffleguard.spark.Identity;
import io.shuffleguard.spark.PodTemplate;
import io.shuffleguard.spark.Role;
import io.shuffleguard.spark.Setting;
import io.shuffleguard.spark.SparkConf;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.spark.Versions;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A job while its launcher's settings are being gathered. A later setting wins. */
public final class JobDraft {
  private final Map<String, String> conf = new HashMap<>();
  private final Map<Role, JsonNode> templates = new EnumMap<>(Role.class);
  private final Map<String, Place> places = new HashMap<>();
  private final List<String> versions = new ArrayList<>();
  private String unread = "";
  private boolean isSubmitted;
  private long bytes;
  private SparkJob.Operator operator = SparkJob.Operator.NONE;

  public void set(String key, @Nullable String value) {
    if (value != null) {
      conf.put(key, value);
    }
  }

  public void set(String key, String value, Place place) {
    conf.put(key, value);
    places.put(key, place);
  }

  public void set(String key, JsonNode value) {
    set(key, Nodes.text(value));
    Place.of(value).ifPresent(place -> places.put(key, place));
  }

  public void setAll(String prefix, JsonNode map) {
    map.properties().forEach(entry -> set(prefix + entry.getKey(), entry.getValue()));
  }

  public boolean hasKeyUnder(String prefix) {
    return conf.keySet().stream().anyMatch(key -> key.startsWith(prefix));
  }

  public void setAll(Map<String, String> values) {
    conf.putAll(values);
  }

  public String get(String key, String fallback) {
    return conf.getOrDefault(key, fallback).trim();
  }

  public void version(String stated) {
    versions.add(stated);
  }

  public void template(Role role, JsonNode pod) {
    templates.put(role, pod);
  }

  public void unread(String what) {
    unread = what;
  }

  public void operator(SparkJob.Operator what) {
    operator = what;
  }

  public void submitted(long configMapBytes) {
    bytes = configMapBytes;
    isSubmitted = true;
  }

  /**
   * Whether the job would run anywhere but on Kubernetes. Without a master, its other keys tell.
   */
  public boolean runsElsewhere() {
    String master = get(SparkKey.MASTER, "");
    if (master.isEmpty()
        || (Setting.isPlaceholder(master) && !master.matches("(k8s:|spark:|local).*"))) {
      return hasKeyUnder("spark.yarn.") && !hasKeyUnder("spark.kubernetes.");
    }
    return !master.startsWith("k8s:");
  }

  public SparkJob build(String namespace, String name) {
    SparkConf settings = isSubmitted ? SparkConf.of(conf).submitted() : SparkConf.of(conf);
    Identity id =
        new Identity(namespace, name, get(SparkKey.APP_ID, ""), get(SparkKey.APP_NAME, name));
    return SparkJob.of(
        id,
        settings,
        Versions.of(settings, versions.toArray(String[]::new)),
        new SparkJob.Templates(
            readTemplate(Role.DRIVER, namespace), readTemplate(Role.EXECUTOR, namespace)),
        new SparkJob.Source(isSubmitted, unread, bytes, operator, places));
  }

  /** For a launcher that leaves the namespace and the name to the conf. */
  public SparkJob buildNamed(String namespace, String fallback) {
    return build(get(SparkKey.NAMESPACE, namespace), get(SparkKey.APP_NAME, fallback));
  }

  private PodTemplate readTemplate(Role role, String namespace) {
    return PodReader.template(
        templates.getOrDefault(role, MissingNode.getInstance()),
        role,
        namespace,
        get(role.key("podTemplateContainerName"), ""));
  }
}
