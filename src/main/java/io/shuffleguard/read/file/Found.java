package io.shuffleguard.read.file;

import io.shuffleguard.spark.PodTemplate;
import io.shuffleguard.spark.Workload;
import io.shuffleguard.storage.Facts;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A workload in a file.
 *
 * @param workload deferred, because a ConfigMap's driver pod may come in a later file
 * @param template the workload as a pod template, which a job may name; null if it is none
 */
public record Found(
    String file,
    int line,
    String kind,
    Function<Facts, Optional<Workload>> workload,
    @Nullable PodTemplate template) {
  public static Found of(String file, int line, String kind, Workload workload) {
    return new Found(file, line, kind, facts -> Optional.of(workload), null);
  }
}
