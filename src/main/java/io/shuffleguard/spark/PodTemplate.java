package io.shuffleguard.spark;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a job's pod starts from, before Spark applies the conf.
 *
 * @param initMounts the volumes that init containers mount, which the conf may be the one to
 *     declare
 */
public record PodTemplate(SparkPod pod, Set<String> initMounts) {
  private static final Pattern JVM_MEMORY = Pattern.compile("([0-9]{1,9})([kmgt]?)b?");

  /** The pod that Spark would build from this template and the conf. */
  SparkPod predict(Identity id, SparkConf conf) {
    Role role = pod.role();
    Map<String, String> annotations = new HashMap<>(pod.annotations());
    annotations.putAll(conf.under(role.key("annotation.")));
    Map<String, String> selector = new LinkedHashMap<>(conf.under(SparkKey.NODE_SELECTOR));
    selector.putAll(conf.under(role.key("node.selector.")));
    return new SparkPod(
        id,
        role,
        SparkPod.Planned.PREDICTED,
        annotations,
        storage(conf),
        pod.isExecutor()
            ? new SparkPod.Shutdown(
                conf.get(SparkKey.GRACE_PERIOD).or(pod.shutdown().gracePeriod()),
                conf.get(SparkKey.DECOMMISSION))
            : pod.shutdown(),
        pod.placement().selecting(selector),
        container(conf));
  }

  private SparkPod.Storage storage(SparkConf conf) {
    Map<String, Volume> volumes = new LinkedHashMap<>();
    pod.volumes().forEach(volume -> volumes.put(volume.name(), volume));
    ConfVolume.of(conf, pod.role())
        .forEach(
            keys -> volumes.put(keys.name(), keys.read(conf, initMounts.contains(keys.name()))));
    return new SparkPod.Storage(
        List.copyOf(volumes.values()),
        volumes.values().stream().filter(Volume::isLocalDir).map(Volume::mountPath).toList());
  }

  private SparkPod.Container container(SparkConf conf) {
    SparkPod.Container own = pod.container();
    if (!pod.isExecutor()) {
      return new SparkPod.Container(
          own.cpu(),
          own.memory(),
          conf.label(SparkKey.SERVICE_ACCOUNT, own.serviceAccount()),
          own.isNonRoot(),
          own.fsGroup());
    }
    Setting cpu =
        conf.get(SparkKey.REQUEST_CORES)
            .or(conf.get(SparkKey.CORES))
            .or(new Setting(SparkKey.CORES, "1"));
    return new SparkPod.Container(
        cpu, memory(conf), own.serviceAccount(), own.isNonRoot(), own.fsGroup());
  }

  /** The heap as a Kubernetes quantity. Spark's units are binary, and a bare number is MiB. */
  private static Setting memory(SparkConf conf) {
    Matcher match = JVM_MEMORY.matcher(conf.label(SparkKey.MEMORY, "").toLowerCase(Locale.ROOT));
    return new Setting(
        SparkKey.MEMORY,
        match.matches()
            ? match.group(1)
                + (match.group(2).isEmpty() ? "M" : match.group(2).toUpperCase(Locale.ROOT))
                + "i"
            : null);
  }
}
