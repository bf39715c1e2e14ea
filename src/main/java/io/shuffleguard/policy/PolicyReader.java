package io.shuffleguard.policy;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.shuffleguard.document.BadInput;
import io.shuffleguard.document.Field;
import io.shuffleguard.document.Folders;
import io.shuffleguard.spark.SparkConf;
import io.shuffleguard.spark.Unknown;
import io.shuffleguard.storage.NodeSize;
import io.shuffleguard.storage.StorageKind;
import java.lang.reflect.RecordComponent;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.format.DateTimeParseException;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Turns a ShufflePolicy document into a policy, or says which field is wrong. */
public final class PolicyReader {
  /** What {@code nodeSize.max} may be. */
  public static final List<NodeSize> MAX_SIZES =
      Stream.concat(
              NodeSize.ALL.stream().filter(size -> size.name().endsWith("large")),
              Stream.of(NodeSize.UNLIMITED))
          .toList();

  private static final Policy DEFAULTS = Policy.BUILT_IN;

  private final List<String> ruleIds;
  private final Consumer<SparkConf> confCheck;

  /** The check throws {@link Unknown.Invalid} for a conf that Spark would reject. */
  public PolicyReader(List<String> ruleIds, Consumer<SparkConf> confCheck) {
    this.ruleIds = ruleIds;
    this.confCheck = confCheck;
  }

  /** The policies of files and folders, by name. */
  public Map<String, Policy> readFiles(List<Path> paths) {
    Map<String, Policy> policies = new LinkedHashMap<>();
    for (Path path : paths) {
      int before = policies.size();
      Folders.readManifests(
          path,
          document -> {
            Policy policy = read(document);
            if (policies.put(policy.name(), policy) != null) {
              throw document
                  .get("metadata")
                  .get("name")
                  .error("a policy named " + policy.name() + " was already given");
            }
          });
      if (policies.size() == before) {
        throw new BadInput(path.toString(), 0, "holds no ShufflePolicy");
      }
    }
    return policies;
  }

  public Policy read(Field document) {
    document.get("kind").oneOf(List.of(Policy.KIND), "");
    document.get("apiVersion").oneOf(List.of(Policy.API_VERSION), "");
    document.withOnly(List.of("apiVersion", "kind", "metadata", "spec", "status"));
    return read(
        document.get("metadata").get("name").text(Policy.DEFAULT_NAME).trim(),
        document.get("spec"));
  }

  public Policy read(String name, Field spec) {
    shaped(spec, Policy.class);
    return new Policy(
        name,
        reuse(shaped(spec.get("reuse"), Policy.Reuse.class)),
        recovery(shaped(spec.get("recovery"), Policy.Recovery.class)),
        gracePeriod(shaped(spec.get("gracePeriod"), Policy.GracePeriod.class)),
        nodeLimit(shaped(spec.get("nodeSize"), Policy.NodeLimit.class)),
        nodeDisk(shaped(spec.get("nodeDisk"), Policy.NodeDisk.class)),
        scale(shaped(spec.get("scale"), Policy.Scale.class)),
        spec.get("protectDriver").flag(DEFAULTS.protectDriver()),
        spec.get("allowOptOut").flag(DEFAULTS.allowOptOut()),
        spec.get("provision").isSet()
            ? provision(shaped(spec.get("provision"), Policy.Provision.class))
            : null,
        map(spec.get("sparkDefaults"), this::sparkDefault),
        map(spec.get("provisioners"), (key, kind) -> choice(kind, StorageKind.values())),
        map(
            spec.get("rules"),
            (id, action) -> {
              checkRule(id, action);
              return choice(action, Action.values());
            }),
        spec.get("exceptions").items().stream()
            .map(item -> exemption(shaped(item, Exemption.class)))
            .toList());
  }

  private static Policy.Reuse reuse(Field field) {

    return new Policy.Reuse(
        field.get("inject").flag(DEFAULTS.reuse().inject()),
        field.get("wait").flag(DEFAULTS.reuse().waits()),
        time(field.get("executorTimeout"), DEFAULTS.reuse().executorTimeout()));
  }

  private static Policy.Recovery recovery(Field field) {
    Policy.Recovery defaults = DEFAULTS.recovery();
    return new Policy.Recovery(
        field.get("enabled").flag(defaults.enabled()),
        time(field.get("maxWait"), defaults.maxWait()),
        field.get("forks").flag(defaults.forks()));
  }

  private static Policy.NodeDisk nodeDisk(Field field) {
    Field request = field.get("request");
    return new Policy.NodeDisk(request.isSet() ? size(request, "") : null);
  }

  private static String size(Field field, String fallback) {
    return matching(field, field.text(fallback), "[1-9][0-9]{0,6}[MGT]i?", "a size such as 100Gi");
  }

  private static String time(Field field, String fallback) {
    return matching(
        field,
        field.text(fallback),
        "[1-9][0-9]{0,8}(ms|s|m|min|h)",
        "a time such as 120s or 2min");
  }

  private static Policy.GracePeriod gracePeriod(Field field) {
    Policy.GracePeriod defaults = DEFAULTS.gracePeriod();
    Policy.GracePeriod grace =
        new Policy.GracePeriod(
            field.get("seconds").number(defaults.seconds(), 1),
            field.get("minSeconds").number(defaults.minSeconds(), 0),
            field.get("decommissionSeconds").number(defaults.decommissionSeconds(), 1));
    if (grace.minSeconds() > Math.min(grace.seconds(), grace.decommissionSeconds())) {
      throw field
          .get("minSeconds")
          .error(
              "is "
                  + grace.minSeconds()
                  + ", and must not be above seconds or decommissionSeconds");
    }
    return grace;
  }

  private static Policy.NodeLimit nodeLimit(Field field) {
    Policy.NodeLimit defaults = DEFAULTS.nodeSize();
    NodeProvisioner provisioner =
        field.get("provisioner").oneOf(List.of(NodeProvisioner.values()), defaults.provisioner());
    List<String> families =
        field.get("families").items().stream()
            .map(
                family ->
                    matching(
                        family,
                        family.text(),
                        "[a-z][a-z0-9-]{0,30}",
                        "an instance family such as m5 or r6g"))
            .toList();
    if (provisioner == NodeProvisioner.NODE_GROUPS && families.isEmpty()) {
      throw field.get("families").error("is required with nodeGroups, as in [m5, r6g]");
    }
    return new Policy.NodeLimit(
        field.get("max").oneOf(MAX_SIZES, defaults.max()),
        provisioner,
        families,
        field.get("volumesPerNode").number(defaults.volumesPerNode(), 1),
        field.get("fitToVolumes").flag(defaults.fitToVolumes()));
  }

  private static Policy.Scale scale(Field field) {
    Policy.Scale defaults = DEFAULTS.scale();
    int dynamic = field.get("maxDynamicVolumes").number(defaults.maxDynamicVolumes(), 0);
    return new Policy.Scale(
        dynamic,
        field.get("maxClientVolumes").number(dynamic, 0),
        field.get("busyClusterVolumes").number(defaults.busyClusterVolumes(), 0),
        field.get("maxVolumesWithReuse").number(defaults.maxVolumesWithReuse(), 0),
        field.get("maxVolumes").number(defaults.maxVolumes(), 0));
  }

  private static Policy.Provision provision(Field field) {
    Field storageClass = field.get("storageClass");

    return new Policy.Provision(
        matching(
            storageClass,
            storageClass.text("gp3"),
            "[a-z0-9][-a-z0-9.]{0,252}",
            "the name of a storage class"),
        size(field.get("size"), "100Gi"),
        field.get("fsGroup").number(185, 0));
  }

  private String sparkDefault(String key, Field field) {
    if (!key.startsWith("spark.")) {
      throw field.error("is no Spark setting: those start with \"spark.\"");
    }
    String value = field.text("");
    try {
      confCheck.accept(SparkConf.of(Map.of(key, value)));
    } catch (Unknown.Invalid e) {
      throw field.error("would break every job; " + e.remedy());
    }
    return value;
  }

  private Exemption exemption(Field field) {
    Field rules = field.get("rules");
    if (rules.items().isEmpty()) {
      throw rules.error("is required, as in [dra-block-storage-at-scale]");
    }
    rules.items().forEach(rule -> checkRule(rule.text(), rule));
    Field expires = field.get("expires");
    try {
      // YAML 1.1 tools rewrite an unquoted date as midnight on that day.
      LocalDate day = LocalDate.parse(expires.text().trim().replace("T00:00:00Z", ""));
      return new Exemption(
          rules.texts(),
          field.get("namespace").text("*"),
          field.get("appName").text("*"),
          field.get("reason").text(),
          day);
    } catch (DateTimeParseException e) {
      throw expires.error("must be a date such as 2027-03-01");
    }
  }

  private void checkRule(String id, Field at) {
    if (!ruleIds.contains(id)) {
      throw at.error("no rule is called " + id + "; \"shuffleguard rules\" lists them");
    }
  }

  private static Field shaped(Field field, Class<? extends Record> type) {
    return field.withOnly(
        Arrays.stream(type.getRecordComponents())
            .map(PolicyReader::fieldName)
            .filter(name -> !name.equals("name"))
            .toList());
  }

  /** Java lets no component be called {@code wait}. */
  static String fieldName(RecordComponent component) {
    JsonProperty renamed = component.getAccessor().getAnnotation(JsonProperty.class);
    return renamed == null ? component.getName() : renamed.value();
  }

  private static String matching(Field field, String text, String pattern, String expected) {
    if (!text.trim().matches(pattern)) {
      throw field.error("must be " + expected);
    }
    return text.trim();
  }

  private static <T> T choice(Field field, T[] choices) {
    if (!field.isSet()) {
      throw field.error("needs a value");
    }
    return field.oneOf(List.of(choices), choices[0]);
  }

  private static <T> Map<String, T> map(Field field, BiFunction<String, Field, T> reader) {
    Map<String, T> map = new LinkedHashMap<>();
    field.entries().forEach((key, value) -> map.put(key, reader.apply(key, value)));
    return Collections.unmodifiableMap(map);
  }
}
