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
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A job while its launcher's settings are being gathered. A later setting wins. */
public final class JobDraft {
  /** The keys of YARN, Mesos, a standalone cluster's daemons and hosted services. */
  private static final List<String> OTHER_PLATFORMS =
      List.of(
          "spark.yarn.",
          "spark.mesos.",
          "spark.master.",
          "spark.worker.",
          "spark.deploy.",
          "spark.databricks.",
          "spark.dataproc.",
          "spark.emr-serverless.");

  /** A variable whose default is another platform's master. */
  private static final Pattern OTHER_DEFAULT =
      Pattern.compile("\\$\\{\\w+:?[-=]\\W?(yarn|local|spark:|mesos:)");

  private static final Pattern USERS_KEY = Pattern.compile("___(.+?)___\\.(spark\\..+)");

  /** Each user gets a copy of the conf. */
  private static final int MAX_USERS = 200;

  private final Map<String, String> conf = new HashMap<>();
  private final Map<Role, JsonNode> templates = new EnumMap<>(Role.class);
  private final Map<String, Place> places = new HashMap<>();
  private final Map<String, String> fields = new HashMap<>();
  private final Set<Role> seen = EnumSet.noneOf(Role.class);
  private final List<String> versions = new ArrayList<>();
  private String unread = "";
  private boolean isSubmitted;
  private boolean isFragment;
  private boolean isMasterInDoubt;
  private long bytes;
  private SparkJob.Operator operator = SparkJob.Operator.NONE;

  public void set(String key, @Nullable String value) {
    if (value != null) {
      conf.put(key, value);
      places.remove(key);
      fields.remove(key);
    }
  }

  public void set(String key, String value, Place place) {
    set(key, value);
    places.put(key, place);
  }

  public void set(String key, JsonNode value) {
    set(key, Nodes.text(value));
    Place.of(value).ifPresent(place -> places.put(key, place));
  }

  /** Sets the key from a typed field, if that field is given. */
  void set(String key, JsonNode value, String field) {
    if (Nodes.text(value) != null) {
      set(key, value);
      decidedBy(key, field);
    }
  }

  /** Sets the key to a list's items, if it has any. */
  void setList(String key, JsonNode list) {
    set(key, list.isEmpty() ? null : String.join(",", Nodes.texts(list)));
  }

  /** Says that a typed field or an option wins over the key, so that a fix must name that. */
  public void decidedBy(String key, String field) {
    fields.put(key, field);
  }

  public void setAll(String prefix, JsonNode map) {
    map.properties().forEach(entry -> set(prefix + entry.getKey(), entry.getValue()));
  }

  /** The settings of Apache's operator look like a job's, and do not count. */
  public boolean hasKeyUnder(String prefix) {
    return conf.keySet().stream()
        .anyMatch(key -> key.startsWith(prefix) && !key.startsWith("spark.kubernetes.operator."));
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

  /** A whole template that a resource holds, in the place of any file that the conf names. */
  void template(Role role, JsonNode pod, String field) {
    set(role.templateKey(), field);
    template(role, pod);
    seen.add(role);
  }

  /** For a template file that is known to be blank, and so counts as none. */
  void forgetTemplateFile(Role role) {
    conf.remove(role.templateKey());
  }

  /** The first part that is not available is the one that is named. */
  public void unread(String what) {
    unread = unread.isEmpty() ? what : unread;
  }

  public boolean hasUnreadPart() {
    return !unread.isEmpty();
  }

  /** Says that a chart or a file of defaults adds other settings to these. */
  public void fragment() {
    isFragment = true;
  }

  /** Says that a variable in the master may stand for another platform. */
  public void doubtMaster() {
    isMasterInDoubt = Setting.isPlaceholder(get(SparkKey.MASTER, ""));
  }

  public boolean isFragment() {
    return isFragment;
  }

  /** Kyuubi starts a user's engine with that user's {@code ___name___.spark.*} keys on top. */
  public List<JobDraft> ofEachUser() {
    Map<String, JobDraft> users = new TreeMap<>();
    for (String key : conf.keySet()) {
      Matcher own = USERS_KEY.matcher(key);
      if (own.matches() && (users.size() < MAX_USERS || users.containsKey(own.group(1)))) {
        JobDraft job = users.computeIfAbsent(own.group(1), this::copyFor);
        job.set(own.group(2), conf.get(key));
        job.places.compute(own.group(2), (same, none) -> places.get(key));
        job.decidedBy(own.group(2), key);
      } else if (own.matches()) {
        unread("the conf of each user after the first " + MAX_USERS);
      }
    }
    return List.copyOf(users.values());
  }

  private JobDraft copyFor(String user) {
    JobDraft job = new JobDraft();
    job.conf.putAll(conf);
    job.conf.keySet().removeIf(key -> key.startsWith("___"));
    job.places.putAll(places);
    job.isFragment = isFragment;
    job.operator = operator;
    job.set(SparkKey.APP_NAME, user);
    return job;
  }

  public boolean asksForClientMode() {
    return get(SparkKey.DEPLOY_MODE, "").equals("client");
  }

  public void operator(SparkJob.Operator what) {
    operator = what;
  }

  public void submitted(long configMapBytes) {
    bytes = configMapBytes;
    isSubmitted = true;
  }

  /** Whether a master or a key says Kubernetes. A conf that serves YARN too proves nothing. */
  public boolean showsKubernetes() {
    String master = get(SparkKey.MASTER, "");
    return master.startsWith("k8s:")
        || (hasKeyUnder("spark.kubernetes.")
            && !hasKeyUnder("spark.yarn.")
            && !isMasterInDoubt
            && !OTHER_DEFAULT.matcher(master).lookingAt());
  }

  /**
   * Whether the job would run anywhere but on Kubernetes. Without a master, its other keys tell.
   */
  public boolean runsElsewhere() {
    String master = get(SparkKey.MASTER, "");
    if (master.isEmpty()
        || (Setting.isPlaceholder(master) && !master.matches("(k8s:|spark:|yarn|local).*"))) {
      return OTHER_PLATFORMS.stream().anyMatch(this::hasKeyUnder)
          && !hasKeyUnder("spark.kubernetes.");
    }
    return !master.startsWith("k8s:");
  }

  public SparkJob build(String namespace, String name) {
    // An empty value in a chart's values is one that other values are to fill in.
    conf.values().removeIf(value -> isFragment && value.isEmpty());
    SparkConf settings =
        isSubmitted ? SparkConf.of(conf, fields).submitted() : SparkConf.of(conf, fields);
    Identity id =
        new Identity(namespace, name, get(SparkKey.APP_ID, ""), get(SparkKey.APP_NAME, name));
    return SparkJob.of(
        id,
        settings,
        Versions.of(settings, versions.toArray(String[]::new)),
        new SparkJob.Templates(
            readTemplate(Role.DRIVER, namespace), readTemplate(Role.EXECUTOR, namespace), seen),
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
