package io.shuffleguard.context;

import io.shuffleguard.policy.Policy;
import io.shuffleguard.spark.Identity;
import io.shuffleguard.spark.Note;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkPod;
import io.shuffleguard.storage.Facts;
import java.time.LocalDate;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Everything but the workload that one judgement depends on. */
public final class Context {
  private final Policy policy;
  private final Facts facts;
  private final LocalDate today;
  private final Set<String> guessedClasses = new TreeSet<>();

  /** Several rules ask in turn which nodes one pod allows, the dearest question about a pod. */
  private @Nullable NodeChoice lastNodes;

  public Context(Policy policy, Facts facts, LocalDate today) {
    this.policy = policy;
    this.facts = facts;
    this.today = today;
  }

  public Policy policy() {
    return policy;
  }

  public Facts facts() {
    return facts;
  }

  public LocalDate today() {
    return today;
  }

  public Claims claims(SparkPod pod) {
    return new Claims(pod, this);
  }

  public NodeChoice nodes(SparkPod pod) {
    if (lastNodes == null || !lastNodes.isFor(pod)) {
      lastNodes = new NodeChoice(pod, policy.nodeSize(), facts);
    }
    return lastNodes;
  }

  public DriverRights rights(SparkJob job) {
    return new DriverRights(job, facts);
  }

  public QuotaUse quotaUse(SparkJob job) {
    return new QuotaUse(job, this);
  }

  /** The cluster's block volumes, without those of this job. */
  public long blockVolumesBeside(Identity job) {
    return facts.claimsBesideJob(job.namespace(), job.appId(), policy::isBlock);
  }

  /** Whether this is an executor whose job never came through the door. In doubt, it is not. */
  public boolean isClientModeExecutor(SparkPod pod) {
    return pod.isExecutor()
        && pod.origin() instanceof SparkPod.Live live
        && !live.submitted()
        && !pod.note(Note.STORAGE).isSet()
        && (live.owner().isEmpty() || facts.driver(pod.id().namespace(), live.owner()).isAbsent());
  }

  /** The classes that were guessed since the last call, so that a finding can own up to them. */
  public List<String> takeGuesses() {
    if (guessedClasses.isEmpty()) {
      return List.of();
    }
    List<String> guesses = List.copyOf(guessedClasses);
    guessedClasses.clear();
    return guesses;
  }

  void guessed(String storageClass) {
    guessedClasses.add(storageClass);
  }
}
