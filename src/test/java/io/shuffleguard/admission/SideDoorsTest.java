package io.shuffleguard.admission;

import static io.shuffleguard.testing.TestJob.aJob;
import static io.shuffleguard.testing.TestJob.onEbs;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.cluster.facts.FactKind;
import io.shuffleguard.policy.Mode;
import io.shuffleguard.read.resource.DriverConfigMap;
import io.shuffleguard.server.example.Example;
import io.shuffleguard.server.example.Reviews;
import io.shuffleguard.spark.Hold;
import io.shuffleguard.spark.Note;
import io.shuffleguard.spark.Role;
import io.shuffleguard.spark.SparkConf;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.testing.Door;
import io.shuffleguard.testing.Recorded;
import io.shuffleguard.testing.TestJob;
import io.shuffleguard.testing.Trees;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Ways past the driver's ConfigMap, and what meets a job there. */
class SideDoorsTest {
  private static final String CAP = "scale: {maxClientVolumes: 2}";

  private static Door door(String policy) {
    Door door = new Door(policy, Mode.DISABLED);
    door.store().setReleasesExecutors(true);
    return door;
  }

  private static ObjectNode numbered(ObjectNode executor, int id) {
    return Recorded.mounting(executor, "job-exec-" + id + "-pvc-0", id);
  }

  private static boolean isHeld(Door door, ObjectNode executor) {
    JsonNode stored = door.stored(executor);
    assertThat(door.stored(stored)).isEqualTo(stored);
    assertThat(door.validate(stored, "analytics").path("allowed").asBoolean()).isTrue();
    return stored.at("/spec/schedulingGates").toString().contains(Hold.GATE);
  }

  @Test
  void aClientModeExecutorPastTheFirstFewIsHeld() {
    assertThat(isHeld(door(CAP), numbered(Recorded.clientExecutor(), 2))).isFalse();
    assertThat(isHeld(door(CAP), numbered(Recorded.clientExecutor(), 3))).isTrue();
    assertThat(isHeld(door(CAP), numbered(Recorded.executor(), 3))).as("cluster mode").isFalse();
    assertThat(isHeld(new Door(CAP, Mode.DISABLED), numbered(Recorded.clientExecutor(), 3)))
        .as("with nobody to release it")
        .isFalse();
    assertThat(door(CAP).mutate(numbered(Recorded.clientExecutor(), 3), "warned").has("patch"))
        .isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "rules: {client-volume-cap: warn}|false",
        "rules: {dra-block-storage-at-scale: ignore}|false",
        "rules: {dra-block-storage-at-scale: ignore, client-volume-cap: deny}|true",
        "exceptions: [{rules: [client-volume-cap], reason: r, expires: 2999-01-01}]|false",
        "exceptions: [{rules: [dra-block-storage-at-scale], reason: r, expires: 2999-01-01}]|false",
        "exceptions: [{rules: [client-volume-cap], reason: r, expires: 2020-01-01}]|true"
      })
  void overridesAndExceptionsLiftTheCap(String policy, boolean isHeld) {
    assertThat(isHeld(door(CAP + ", " + policy), numbered(Recorded.clientExecutor(), 3)))
        .isEqualTo(isHeld);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "/metadata/labels|kueue.x-k8s.io/queue-name: q|Kueue",
        "/spec|schedulingGates: [{name: kueue.x-k8s.io/admission}]|Kueue",
        "/spec|schedulerName: volcano|Volcano",
        "/metadata/annotations|scheduling.k8s.io/group-name: g|Volcano",
        "/spec|schedulerName: yunikorn|YuniKorn",
        "/metadata/annotations|yunikorn.apache.org/task-group-name: g|YuniKorn",
        "/metadata/labels|scheduling.x-k8s.io/pod-group: g|a pod group",
        "/metadata/annotations|gang.scheduling.koordinator.sh/name: g|Koordinator"
      })
  void anExecutorInAGangGetsAWarningAndIsNotHeld(String parent, String field, String owner) {
    ObjectNode executor = numbered(Recorded.clientExecutor(), 3);
    ObjectNode heldBefore = (ObjectNode) door(CAP).stored(executor);
    executor.withObject(parent).setAll(Trees.yaml(field));
    assertThat(isHeld(door(CAP), executor)).isFalse();
    assertThat(door(CAP).validate(executor, "analytics").path("warnings").toString())
        .contains("[client-volume-cap]", "they belong to " + owner);

    heldBefore.withObject(parent).setAll(Trees.yaml(field));
    assertThat(isHeld(door(CAP), heldBefore)).as("when a later webhook adds it").isFalse();
  }

  @ParameterizedTest
  @CsvSource({
    "2999-01-01, allowed by exception until 2999-01-01 (agreed)",
    "2020-01-01, exception expired on 2020-01-01"
  })
  void theWarningCitesTheCapsException(String expires, String cited) {
    Door door =
        door(
            CAP
                + ", exceptions: [{rules: [client-volume-cap], reason: agreed, expires: "
                + expires
                + "}]");
    ObjectNode executor = numbered(Recorded.clientExecutor(), 3);
    executor.withObject("/spec").put("schedulerName", "volcano");
    assertThat(door.validate(executor, "analytics").path("warnings").toString()).contains(cited);
  }

  @Test
  void anExecutorWhoseOwnerIsMissingFromStaleFactsIsHeld() {
    Door door = door(CAP);
    door.store().setComplete(List.of(FactKind.values()), false);
    ObjectNode executor = numbered(Recorded.executor(), 3);
    executor.withObject("/metadata/ownerReferences/0").put("name", "notebook-0");
    executor.withObject("/metadata/annotations").put(Note.STORAGE, "spark-local-dir-1=shared");
    assertThat(isHeld(door, executor)).isTrue();
  }

  @Test
  void aSchedulerOfAnotherNameDoesNotLiftTheCap() {
    ObjectNode executor = numbered(Recorded.clientExecutor(), 3);
    executor.withObject("/spec").put("schedulerName", "bin-packing");
    assertThat(isHeld(door(CAP), executor)).isTrue();
  }

  @Test
  void nothingThatAClientModeJobWritesOnItsExecutorsLiftsIt() {
    ObjectNode executor = numbered(Recorded.clientExecutor(), 3);
    executor.withObject("/metadata/labels").put(Hold.LABEL, "999");
    executor
        .withObject("/metadata/annotations")
        .put(Note.STORAGE, "spark-local-dir-1=shared")
        .put(Note.MAX_EXECUTORS, "1")
        .put(Note.INJECT, "false");
    assertThat(isHeld(door(CAP), executor)).isTrue();
    assertThat(door(CAP).stored(executor).at("/metadata/labels").path(Hold.LABEL).asText())
        .isEqualTo("2");
  }

  private static boolean holdsThirdExecutorOf(TestJob job) {
    Door door = door(CAP);
    return isHeld(
        door, Example.executorOf(door.stored(job.configMap()), numbered(Recorded.executor(), 3)));
  }

  @Test
  void aJobThatScalesIsCappedWhereItsClaimsOrItsBoundWereNotSeen() {
    String template = Role.EXECUTOR.templateKey();
    assertThat(holdsThirdExecutorOf(aJob().dynamic(500).set(template, "t.yaml"))).isTrue();
    assertThat(holdsThirdExecutorOf(onEbs().dynamic(1).set(SparkKey.MAX_EXECUTORS, "${env:MAX}")))
        .isTrue();
    assertThat(
            holdsThirdExecutorOf(
                onEbs().set(SparkKey.DYNAMIC, "${env:ON}").set(Note.confKey(Note.CAPPED), "")))
        .isTrue();
    assertThat(holdsThirdExecutorOf(aJob().set(SparkKey.INSTANCES, 500).set(template, "t.yaml")))
        .isFalse();
    assertThat(holdsThirdExecutorOf(onEbs().dynamic(50).set(template, "t.yaml"))).isFalse();
    assertThat(holdsThirdExecutorOf(onEbs().set(SparkKey.INSTANCES, "${env:N}"))).isFalse();
  }

  @Test
  void anAuthorsNotesAreOverwrittenOrStruckOut() {
    TestJob job = onEbs().version("3.4.4");
    Note.OURS.forEach(note -> job.set(Note.confKey(note), "true"));
    Door door = door("");
    JsonNode stored = door.stored(job.configMap());
    assertThat(SparkConf.of(DriverConfigMap.conf(stored)).under(Note.confKey(Note.PREFIX)))
        .containsEntry("storage", "spark-local-dir-1=block")
        .containsEntry("max-executors", "2")
        .containsEntry("recovery-path", "")
        .doesNotContainValue("true");
    assertThat(door.stored(stored)).isEqualTo(stored);
    assertThat(
            DriverConfigMap.conf(
                door.stored(aJob().set(Role.EXECUTOR.templateKey(), "t.yaml").configMap())))
        .as("those that a template could bring")
        .containsEntry(Note.confKey(Note.STORAGE), "");
  }

  @Test
  void aPolicyCanForbidDecliningInjections() {
    Door door = door("allowOptOut: false");
    JsonNode conf = door.stored(onEbs().optedOut().configMap());
    assertThat(DriverConfigMap.conf(conf)).containsKey(SparkKey.REUSE_CLAIMS);
    ObjectNode executor = Example.executorOf(conf, Recorded.executor());
    executor.withObject("/metadata/annotations").put(Note.INJECT, "false");
    assertThat(door.stored(executor).at("/spec/affinity").isObject()).isTrue();
  }

  @Test
  void aConfigMapThatIsUpdatedIntoAConfIsJudged() {
    ObjectNode unsafe = onEbs().dynamic(500).configMap();
    ObjectNode review = Reviews.ofCreating(unsafe, "analytics");
    review
        .withObject("/request")
        .put("operation", "UPDATE")
        .set("oldObject", Trees.yaml("data: {a: b}"));
    assertThat(door("").respond(Admission.Route.VALIDATE, review).path("allowed").asBoolean())
        .isFalse();
    review.withObject("/request").set("oldObject", unsafe);
    assertThat(door("").respond(Admission.Route.VALIDATE, review).path("allowed").asBoolean())
        .isTrue();
  }
}
