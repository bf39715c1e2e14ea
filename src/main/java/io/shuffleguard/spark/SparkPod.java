package io.shuffleguard.spark;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A driver or an executor: as the API server sent it, as a template, or as a job would create it.
 */
public record SparkPod(
    Identity id,
    Role role,
    Origin origin,
    Map<String, String> annotations,
    Storage storage,
    Shutdown shutdown,
    Placement placement,
    Container container)
    implements Workload {
  public static final long DEFAULT_GRACE_SECONDS = 30;

  /** Where the pod came from. */
  public sealed interface Origin {}

  public enum Planned implements Origin {
    TEMPLATE,
    PREDICTED
  }

  /**
   * A pod that Spark made.
   *
   * @param owner the name of the object that owns it, or empty
   * @param submitted it bears a mark that only cluster mode leaves
   * @param sparkVersion of the Spark that built the pod, or empty
   */
  public record Live(
      String owner, String ownerUid, boolean submitted, String executorId, String sparkVersion)
      implements Origin {}

  /** The local dirs are the entries of {@code SPARK_LOCAL_DIRS}. */
  public record Storage(List<Volume> volumes, List<String> localDirs) {}

  public record Shutdown(Setting gracePeriod, Setting decommission) {}

  /** What Spark's container asks for, and who it runs as. */
  public record Container(
      Setting cpu,
      Setting memory,
      boolean hasAccelerator,
      String serviceAccount,
      boolean isNonRoot,
      Setting fsGroup) {}

  @Override
  public boolean isOptedOut() {
    return annotations.getOrDefault(Note.INJECT, "").trim().equalsIgnoreCase("false");
  }

  public boolean isExecutor() {
    return role == Role.EXECUTOR;
  }

  public Setting note(String key) {
    return new Setting("the annotation " + key, annotations.get(key));
  }

  public List<Volume> volumes() {
    return storage.volumes();
  }

  /** A loop, since a stream over two or three volumes costs several times what it does. */
  public List<Volume> volumes(Predicate<Volume> test) {
    List<Volume> passed = new ArrayList<>();
    for (Volume volume : volumes()) {
      if (test.test(volume)) {
        passed.add(volume);
      }
    }
    return passed;
  }

  public List<Volume> localDirs() {
    return volumes(Volume::isLocalDir);
  }

  public List<Volume> claimsCreatedBySpark() {
    return volumes(Volume::isCreatedBySpark);
  }

  public List<Volume> onDemandClaims() {
    return volumes(Volume::isOnDemand);
  }

  public long graceSeconds() {
    return shutdown.gracePeriod().seconds(TimeUnit.SECONDS).orElse(DEFAULT_GRACE_SECONDS);
  }

  public boolean decommissions() {
    return shutdown.decommission().isTrue();
  }

  /** The volume that holds a path: of those mounted above it, the deepest. */
  public Optional<Volume> volumeAt(String path) {
    return volumes().stream()
        .filter(
            volume ->
                !volume.mountPath().isEmpty()
                    && (path + "/")
                        .startsWith(
                            volume.mountPath().endsWith("/")
                                ? volume.mountPath()
                                : volume.mountPath() + "/"))
        .max(Comparator.comparingInt(volume -> volume.mountPath().length()));
  }

  /** The pod as it was at admission, before it had a node. */
  public SparkPod unscheduled() {
    return new SparkPod(
        id,
        role,
        origin,
        annotations,
        storage,
        shutdown,
        new Placement(placement.selector(), placement.terms(), ""),
        container);
  }

  /** The value that an edit would replace. */
  public @Nullable String valueBefore(Edit edit) {
    if (edit instanceof Edit.SetGracePeriod) {
      return Long.toString(graceSeconds());
    }
    return edit instanceof Edit.SetLocalDirs ? String.join(",", storage.localDirs()) : null;
  }

  public SparkPod with(Edit edit) {
    Map<String, String> annotated = annotations;
    if (edit instanceof Edit.Annotate) {
      annotated = new HashMap<>(annotations);
      annotated.put(edit.target(), edit.value());
    }
    return new SparkPod(
        id,
        role,
        origin,
        annotated,
        edit instanceof Edit.SetLocalDirs set ? new Storage(volumes(), set.dirs()) : storage,
        edit instanceof Edit.SetGracePeriod
            ? new Shutdown(new Setting(edit.target(), edit.value()), shutdown.decommission())
            : shutdown,
        edit instanceof Edit.LimitNodes nodes ? placement.requiring(nodes.limit()) : placement,
        edit instanceof Edit.SetFsGroup
            ? new Container(
                container.cpu(),
                container.memory(),
                container.hasAccelerator(),
                container.serviceAccount(),
                container.isNonRoot(),
                new Setting(edit.target(), edit.value()))
            : container);
  }
}
