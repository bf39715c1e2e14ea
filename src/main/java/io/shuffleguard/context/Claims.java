package io.shuffleguard.context;

import io.shuffleguard.document.Excerpt;
import io.shuffleguard.spark.ClaimNames;
import io.shuffleguard.spark.SparkPod;
import io.shuffleguard.spark.Unknown;
import io.shuffleguard.spark.Volume;
import io.shuffleguard.storage.Claim;
import io.shuffleguard.storage.Lookup;
import io.shuffleguard.storage.PersistentVolume;
import io.shuffleguard.storage.StorageClass;
import io.shuffleguard.storage.StorageKind;
import io.shuffleguard.storage.Zones;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A pod's PersistentVolumeClaims, each with its StorageClass and kind of storage. */
public record Claims(SparkPod pod, Context context) {
  /** One claim for each pod. */
  public List<Volume> own() {
    return pod.volumes(this::isOwn);
  }

  /** Own claims of a block class. */
  public List<Volume> block() {
    return pod.volumes(volume -> isOwn(volume) && is(volume, StorageKind.BLOCK));
  }

  /** The block claims that are EBS volumes, to which all that is known about nodes applies. */
  public List<Volume> ebs() {
    return block().stream().filter(this::isEbs).toList();
  }

  /** Claims that someone else made, and that every pod of the role mounts. */
  public List<Volume> staticClaims() {
    return pod.volumes(
        volume ->
            volume.isNamedClaim()
                && !volume.isCreatedBySpark()
                && volume.claimName().isSet()
                && !isOwn(volume));
  }

  /** Claims that are made for the pod, from a class that its job names. */
  public List<Volume> provisioned() {
    return pod.volumes(
        volume -> volume.isCreatedBySpark() || volume.type() == Volume.Type.EPHEMERAL);
  }

  /** Those of them that each pod gets for itself. */
  public List<Volume> provisionedForEachPod() {
    return provisioned().stream().filter(this::isOwn).toList();
  }

  /** Only then is it safe to keep or move files past the end of the executor that wrote them. */
  public boolean ownsAllLocalDirs() {
    return pod.localDirs().stream().allMatch(this::isOwn);
  }

  public boolean isOwn(Volume volume) {
    if (volume.type() != Volume.Type.POD_CLAIM) {
      return volume.type() == Volume.Type.EPHEMERAL || volume.isNamedPerPod();
    }
    if (!pod.isLive()) {
      return false;
    }
    String name = volume.claimName().text().orElse("");
    if (pod.annotations().storageOf(volume.name()).isPresent() || ClaimNames.isGenerated(name)) {
      return true;
    }
    // Spark creates a claim after its pod, so one that does not exist yet is the pod's own.
    return lookUp(name).value().map(claim -> !claim.appId().isEmpty()).orElse(volume.isLocalDir());
  }

  public boolean is(Volume volume, StorageKind kind) {
    return kind(volume).orElse(null) == kind;
  }

  /**
   * Empty where nothing stands behind the volume: it is no claim, or its claim or class is missing.
   */
  public Optional<StorageKind> kind(Volume volume) {
    if (volume.type() == Volume.Type.POD_CLAIM && pod.isLive()) {
      Optional<String> declared = pod.annotations().storageOf(volume.name());
      if (declared.isPresent()) {
        return StorageKind.named(declared.get());
      }
      if (lookUp(volume.claimName().text().orElse("")).value().isEmpty()) {
        return volume.isLocalDir() ? Optional.of(StorageKind.BLOCK) : Optional.empty();
      }
    }
    String provisioner = provisioner(volume).orElse(null);
    if (provisioner != null && context.policy().kindOf(provisioner).isEmpty()) {
      throw new Unknown(
          "the kind of storage that %s makes is not known".formatted(provisioner),
          "add it to the policy's provisioners");
    }
    return Optional.ofNullable(provisioner).flatMap(context.policy()::kindOf);
  }

  public Optional<String> provisioner(Volume volume) {
    return boundVolume(volume)
        .map(PersistentVolume::provisioner)
        .or(() -> classOrGuess(volume).map(StorageClass::provisioner));
  }

  public Zones zones(Volume volume) {
    return boundVolume(volume)
        .map(PersistentVolume::zones)
        .or(() -> storageClass(volume).map(StorageClass::zones))
        .orElse(Zones.ANY);
  }

  /** The volume's class, for a rule that needs more of it than a guess can give. */
  public Optional<StorageClass> storageClass(Volume volume) {
    Optional<StorageClass> found = classOrGuess(volume);
    if (found.isPresent() && found.get().isGuess()) {
      throw new Unknown.OnlyGuessed(notLookedUp("storage class", found.get().name()));
    }
    return found;
  }

  public Optional<StorageClass> classOrGuess(Volume volume) {
    if (volume.type() == Volume.Type.EPHEMERAL || volume.isCreatedBySpark()) {
      return classNamed(volume.storageClass().text().orElse(null));
    }
    return claim(volume).flatMap(claim -> classNamed(claim.storageClass()));
  }

  /** The names of the classes that the pod's volumes are only assumed to have. */
  public List<String> guessedClasses() {
    return pod.volumes().stream()
        .flatMap(volume -> Unknown.orEmpty(() -> classOrGuess(volume)).stream())
        .filter(StorageClass::isGuess)
        .map(StorageClass::name)
        .distinct()
        .sorted()
        .toList();
  }

  /** The claim that the volume names, where someone other than Spark makes it. */
  public Optional<Claim> claim(Volume volume) {
    if (!volume.isNamedClaim() || volume.isCreatedBySpark() || volume.isNamedOnDemand()) {
      return Optional.empty();
    }
    String name = volume.claimName().text().orElse("").replace(Volume.EXECUTOR_ID, "1");
    return known(lookUp(name), "claim", name);
  }

  /** Whether a claim of the volume's name is known to exist, and to serve many nodes. */
  public boolean namesSharedClaim(Volume volume) {
    return Unknown.orEmpty(() -> lookUp(volume.claimName().text().orElse("")).value())
        .filter(claim -> claim.access() == Claim.Access.MANY_NODES)
        .isPresent();
  }

  /** A live executor's claim may not exist yet. Then its annotation tells, or else the cluster. */
  private boolean isEbs(Volume volume) {
    if (volume.type() == Volume.Type.POD_CLAIM && pod.isLive()) {
      Optional<List<String>> declared = pod.annotations().ebsVolumes();
      if (declared.isPresent()) {
        return declared.get().contains(volume.name());
      }
      if (lookUp(volume.claimName().text().orElse("")).value().isEmpty()) {
        return context.cache().hasClass(StorageClass::isEbs);
      }
    }
    return provisioner(volume).filter(StorageKind::isEbs).isPresent();
  }

  private Optional<PersistentVolume> boundVolume(Volume volume) {
    Optional<Claim> claim = claim(volume).filter(found -> !found.volumeName().isEmpty());
    if (claim.isEmpty()) {
      return Optional.empty();
    }
    Lookup<PersistentVolume> bound = context.state().volume(claim.get().volumeName());
    boolean hasClass = !"".equals(claim.get().storageClass());
    return hasClass ? bound.value() : known(bound, "volume", claim.get().volumeName());
  }

  private Optional<StorageClass> classNamed(@Nullable String name) {
    if (name == null) {
      return known(context.state().defaultClass(), "the default storage class", "");
    }
    return name.isEmpty()
        ? Optional.empty()
        : known(context.storageClass(name), "storage class", name);
  }

  private Lookup<Claim> lookUp(String name) {
    return context.state().claim(pod.id().namespace(), name);
  }

  private static <T> Optional<T> known(Lookup<T> lookup, String kind, String name) {
    if (!lookup.isKnown()) {
      throw notLookedUp(kind, name);
    }
    return lookup.value();
  }

  private static Unknown notLookedUp(String kind, String name) {
    return new Unknown(
        (kind + " " + Excerpt.ofWord(name)).strip() + " could not be looked up",
        "add its manifest to the audit's inputs, or check that the API server can be read",
        name);
  }
}
