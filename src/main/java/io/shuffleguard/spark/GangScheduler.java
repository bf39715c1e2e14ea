package io.shuffleguard.spark;

import java.util.Collection;
import java.util.List;

/** Recognises a pod that Kueue or a gang scheduler starts together with others. */
public final class GangScheduler {
  /** By a word in the pod's {@code schedulerName}. */
  private static final List<Sign> SCHEDULERS =
      List.of(
          new Sign("volcano", "Volcano"),
          new Sign("yunikorn", "YuniKorn"),
          new Sign("kai-scheduler", "the KAI scheduler"));

  /** By the start of a label, an annotation or a scheduling gate. */
  private static final List<Sign> KEYS =
      List.of(
          new Sign("kueue.x-k8s.io/", "Kueue"),
          new Sign("scheduling.volcano.sh/", "Volcano"),
          new Sign("scheduling.k8s.io/group-name", "Volcano"),
          new Sign("yunikorn.apache.org/task-group", "YuniKorn"),
          new Sign("gang.scheduling.koordinator.sh/", "Koordinator"),
          new Sign("scheduling.x-k8s.io/pod-group", GangScheduler.POD_GROUP),
          new Sign("pod-group.scheduling.sigs.k8s.io", GangScheduler.POD_GROUP));

  public static final String POD_GROUP = "a pod group";

  private record Sign(String text, String owner) {}

  private GangScheduler() {}

  /** What a pod belongs to, or empty. The keys are those of its labels, annotations and gates. */
  public static String of(Collection<String> keys, String scheduler) {
    for (Sign sign : KEYS) {
      for (String key : keys) {
        if (key.startsWith(sign.text())) {
          return sign.owner();
        }
      }
    }

    for (Sign sign : SCHEDULERS) {
      if (scheduler.contains(sign.text())) {
        return sign.owner();
      }
    }
    return "";
  }
}
