package io.shuffleguard.spark;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.regex.Pattern;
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
   * @param owner the name of the pod that owns it, or empty
   * @param submitted it bears a mark that only cluster mode leaves
   * @param sparkVersion of the Spark that built the pod, or empty
   * @param cap its {@link Hold#LABEL}, or empty
   */
  public record Live(
      String owner,
      String ownerUid,
      boolean submitted,
      String executorId,
      String sparkVersion,
      String cap,
      boolean isHeld)
      implements Origin {}

  /** The local dirs are the entries of {@code SPARK_LOCAL_DIRS}. */
  public record Storage(List<Volume> volumes, List<String> localDirs) {}

  public record Shutdown(Setting gracePeriod, Setting decommission) {}

  /** What Spark's container asks for, and who it runs as. */
  public record Container(
      Setting cpu,
      Setting memory,
      boolean hasAccelerator,
      NodeDisk nodeDisk,
      String serviceAccount,
      User user) {}

  /** The container's ephemeral storage. */
  public record NodeDisk(Setting request, Setting limit) {}

  /**
   * Who Spark's container runs as. The id is as the pod declares it, which most leave to the image.
   */
  public record User(Setting id, boolean mustNotBeRoot, String image, Setting fsGroup) {
    /** Apache's images run as this user and group. */
    public static final long OF_APACHE = 185;

    private static final Pattern APACHES =
        Pattern.compile("(?:.*/)?(?:apache/spark(?:-py|-r)?|library/spark)[:@].*|spark[:@].*");

    public boolean isNonRoot() {
      return id.isSet() ? !"0".equals(id.raw()) : mustNotBeRoot || isOfApache();
    }

    public boolean isOfApache() {
      return APACHES.matcher(image).matches();
    }
  }

  @Override
  public boolean isOptedOut() {
    return annotations.getOrDefault(Note.INJECT, "").trim().equalsIgnoreCase("false");
  }

  public boolean isExecutor() {
    return role == Role.EXECUTOR;
  }

  /** A blank note is one that the mutator has struck out. */
  public Setting note(String key) {
    String value = annotations.get(key);
    return new Setting("the annotation " + key, value == null || value.isEmpty() ? null : value);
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

  /** Without a local dir of the job's, Spark adds an {@code emptyDir}. */
  public boolean shufflesOnNodeDisk() {
    return localDirs().isEmpty()
        || localDirs().stream().anyMatch(dir -> dir.type() == Volume.Type.NODE_DISK);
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
        .filter(volume -> volume.holds(path))
        .max(Comparator.comparingInt(volume -> volume.mountPath().length()));
  }

  /** The pod as it was at admission, before it had a node. */
  public SparkPod unscheduled() {
    return new SparkPod(
        id, role, origin, annotations, storage, shutdown, placement.withoutNode(), container);
  }

  SparkPod withoutStorage() {
    Storage none = new Storage(List.of(), List.of());
    return new SparkPod(id, role, origin, annotations, none, shutdown, placement, container);
  }

  /** A job may state its own size, which can only spare it a refusal that was a guess. */
  public SparkPod withoutNotes() {
    Map<String, String> rest = new HashMap<>(annotations);
    Note.OURS.stream().filter(note -> !note.equals(Note.MAX_EXECUTORS)).forEach(rest::remove);
    return new SparkPod(id, role, origin, rest, storage, shutdown, placement, container);
  }

  /** The value that an edit would replace. */
  public @Nullable String valueBefore(Edit edit) {
    if (edit instanceof Edit.SetGracePeriod) {
      return Long.toString(graceSeconds());
    }
    return edit instanceof Edit.SetLocalDirs ? String.join(",", storage.localDirs()) : null;
  }

  public SparkPod with(Edit edit) {
    User user = container.user();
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
        edit instanceof Edit.LimitNodes nodes ? placement.with(nodes) : placement,
        new Container(
            container.cpu(),
            container.memory(),
            container.hasAccelerator(),
            edit instanceof Edit.RequestNodeDisk
                ? new NodeDisk(
                    new Setting(edit.target(), edit.value()), container.nodeDisk().limit())
                : container.nodeDisk(),
            container.serviceAccount(),
            edit instanceof Edit.SetFsGroup
                ? new User(
                    user.id(),
                    user.mustNotBeRoot(),
                    user.image(),
                    new Setting(edit.target(), edit.value()))
                : user));
  }
}
