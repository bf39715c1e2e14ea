package io.shuffleguard.read.file;

import io.shuffleguard.document.Text;
import io.shuffleguard.spark.PodTemplate;
import io.shuffleguard.spark.Workload;
import io.shuffleguard.storage.Facts;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A workload in a file.
 *
 * @param hasNamespace whether the manifest around it, or its kustomization, gives a namespace
 * @param workload deferred, because a ConfigMap's driver pod may come in a later file
 * @param template the workload as a pod template, which a job may name; null if it is none
 */
public record Found(
    String file,
    int line,
    String kind,
    boolean hasNamespace,
    Function<Facts, Optional<Workload>> workload,
    @Nullable PodTemplate template) {
  static Found of(Text at, String kind, boolean hasNamespace, Workload workload) {
    return new Found(
        at.file(), at.line(), kind, hasNamespace, facts -> Optional.of(workload), null);
  }
}
