package io.shuffleguard.diagnose;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.admission.EditRecord;
import io.shuffleguard.cluster.api.ApiResource;
import io.shuffleguard.cluster.state.CachedKind;
import io.shuffleguard.cluster.state.StateCache;
import io.shuffleguard.context.Context;
import io.shuffleguard.document.Excerpt;
import io.shuffleguard.document.Field;
import io.shuffleguard.document.Printable;
import io.shuffleguard.judge.Finding;
import io.shuffleguard.judge.Judge;
import io.shuffleguard.policy.Policy;
import io.shuffleguard.read.resource.DriverConfigMap;
import io.shuffleguard.read.resource.PodReader;
import io.shuffleguard.rules.Fix;
import io.shuffleguard.spark.Role;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.spark.SparkPod;
import io.shuffleguard.spark.Volume;
import io.shuffleguard.spark.Workload;
import java.time.Duration;
import java.time.InstantSource;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A job's conf and one of its executors, as the judge sees them. It is read once a cause is found.
 */
final class JobSpec {
  private static final ApiResource CONFIG_MAPS = new ApiResource("", "v1", "configmaps", true, "");

  private final Job job;
  private final JsonNode configMap;
  private final Optional<Pod> executor;
  private final StateCache state;

  JobSpec(Job job) {
    this.job = job;
    String name =
        job.driver().stream()
            .flatMap(pod -> pod.json().at("/spec/volumes").valueStream())
            .filter(volume -> volume.path("name").asText().startsWith("spark-conf-volume"))
            .map(volume -> volume.at("/configMap/name").asText())
            .findFirst()
            .orElse("");
    configMap = job.namespace().source.get(CONFIG_MAPS, name);
    executor =
        Stream.concat(job.pending(Duration.ZERO).stream(), job.executors().stream())
            .filter(Pod::isExecutor)
            .findFirst();
    state = new StateCache(InstantSource.fixed(job.now()));
    job.driver().ifPresent(pod -> state.put(CachedKind.DRIVER, Field.of("cluster", pod.json())));
  }

  /** The finding of the first of these rules that the job breaks. */
  Optional<Finding> finding(String... rules) {
    for (CachedKind kind : List.of(CachedKind.STORAGE_CLASS, CachedKind.QUOTA)) {
      Optional<List<JsonNode>> objects = job.namespace().all(kind);
      objects.orElse(List.of()).forEach(object -> state.put(kind, Field.of("cluster", object)));
      state.setComplete(List.of(kind), objects.isPresent());
    }
    // A job's owner can seldom read StorageClasses.
    state.guessClasses();
    job.namespace()
        .claims()
        .forEach(claim -> state.put(CachedKind.CLAIM, Field.of("cluster", claim)));
    // A policy can silence a rule, but the rule would still describe the mistake.
    Context context =
        new Context(Policy.BUILT_IN, state, LocalDate.ofInstant(job.now(), ZoneOffset.UTC));
    List<Finding> findings =
        Stream.<Workload>concat(conf().stream(), liveExecutor().stream())
            .flatMap(workload -> Judge.inspect(workload, context).findings().stream())
            .filter(finding -> finding.severity() != Finding.Severity.UNKNOWN)
            .toList();
    return Stream.of(rules)
        .flatMap(rule -> findings.stream().filter(finding -> finding.rule().equals(rule)))
        .findFirst();
  }

  /** The executors' local dirs that are volumes, if the job's conf or an executor can be read. */
  Optional<List<Volume>> localDirs() {
    return conf().map(SparkJob::executor).or(this::liveExecutor).map(SparkPod::localDirs);
  }

  /** A change of ours to the conf or the executors whose key or field ends so. */
  Optional<Evidence> change(String field) {
    return Stream.concat(Stream.of(configMap), executor.map(Pod::json).stream())
        .flatMap(
            object ->
                EditRecord.entries(object).stream()
                    .filter(edit -> edit.field().endsWith(field))
                    .map(edit -> evidence(object, edit)))
        .findFirst();
  }

  private static Evidence evidence(JsonNode object, EditRecord.Entry edit) {
    return new Evidence(
        (object.has("data") ? "configmap/" : "pod/") + object.at("/metadata/name").asText(),
        Evidence.time(object.at("/metadata/creationTimestamp")),
        "Shuffleguard's change %s set %s to %s"
            .formatted(
                Excerpt.ofWord(edit.injection()),
                Excerpt.ofWord(edit.field()),
                Printable.clip(Excerpt.ofPhrase(edit.to()), 120)));
  }

  /** Unless the webhook changed the conf, the judge must not count on its changes to the pods. */
  private Optional<SparkJob> conf() {
    boolean isChanged = !EditRecord.entries(configMap).isEmpty();
    return DriverConfigMap.read(configMap, job.namespace().name, state)
        .map(conf -> isChanged ? conf : Fix.set(conf, SparkKey.INJECT, false).applyTo(conf));
  }

  private Optional<SparkPod> liveExecutor() {
    return executor.map(pod -> PodReader.live(pod.json(), Role.EXECUTOR, job.namespace().name));
  }
}
