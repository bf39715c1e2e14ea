package io.shuffleguard.audit;

import static org.assertj.core.api.Assertions.assertThat;

import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.testing.Audited;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Trees;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** No refusal and no edit without evidence that the job runs on Kubernetes. */
class EvidenceTest {
  private static final String SERVICE = SparkKey.SHUFFLE_SERVICE;

  @TempDir Path folder;

  private Path file(String name, String text) {
    return Trees.write(folder.resolve(name), text.replace("@", SERVICE).replace("¶", "\n"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a.sh        | spark-submit --deploy-mode cluster --conf @=true a.py
          a.sh        | spark-submit --master $MASTER --conf @=true a.py
          a.sh        | pyspark --conf @=true
          a.sh        | spark-submit --master ${M:-yarn} --conf spark.kubernetes.namespace=n --conf @=true a.py
          a.sh        | spark-submit --master "${M-local[4]}" --conf spark.kubernetes.namespace=n --conf @=true a.py
          a.sh        | : "${M:=yarn}"¶spark-submit --master $M --conf spark.kubernetes.namespace=n --conf @=true a.py
          a.sh        | M=yarn¶if $1; then M=k8s://k; fi¶spark-submit --master $M --conf spark.kubernetes.namespace=n --conf @=true a.py
          a.sh        | D='local[2]'¶M=${1:-$D}¶spark-submit --master $M --conf spark.kubernetes.namespace=n --conf @=true a.py
          a.conf      | @ true
          a.conf      | @ true¶spark.yarn.queue q¶spark.kubernetes.namespace n
          values.yaml | sparkConf:¶  @: true
          a.yaml      | kind: Job¶spec: {command: [spark-submit, --conf, @=true, a.py]}
          """)
  void aJobThatCouldRunAnywhereIsUnknownUntilTheUserSays(String name, String text) {
    Path file = file(name, text);
    String before = Trees.text(file);
    Audited audit = Audited.of(file, "--fix");
    assertThat(audit.findings()).containsExactly("external-shuffle-service=unknown");
    assertThat(audit.report().at("/results/0/findings/0/set")).isEmpty();
    assertThat(audit.report().path("notChecked").toString()).contains("--assume-kubernetes");
    assertThat(audit.status()).isZero();
    assertThat(file).hasContent(before);
    assertThat(Audited.of(file, "--assume-kubernetes").findings())
        .containsExactly("external-shuffle-service=deny");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a.sh   | spark-submit --master k8s://$HOST --conf @=true a.py
          a.sh   | spark-submit --master k8s://c --queue q --conf @=true a.py
          a.sh   | J=local:///a.py¶spark-submit --master $M --conf spark.kubernetes.namespace=n --conf @=true $J
          a.conf | @ true¶spark.kubernetes.namespace n
          a.yaml | {apiVersion: spark.apache.org/v1, kind: SparkApplication, spec: {sparkConf: {@: true}}}
          a.yaml | jobDriver: {sparkSubmitJobDriver: {sparkSubmitParameters: --conf @=true}}
          """)
  void eachKindOfEvidenceIsEnough(String name, String text) {
    assertThat(Audited.of(file(name, text)).findings())
        .containsExactly("external-shuffle-service=deny");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a.yaml | - Classification: spark-defaults¶  Properties: {@: true}
          a.yaml | config: {gceClusterConfig: {}, properties: {@: true}}
          a.yaml | job: {pysparkJob: {mainPythonFileUri: a.py, properties: {@: true}}}
          a.yaml | spark_job: {main_class: A, jar_file_uris: [a.jar], properties: {@: true}}
          a.yaml | new_cluster: {node_type_id: i3.xlarge, spark_conf: {@: true}}
          a.conf | @ true¶spark.worker.cleanup.enabled true
          a.conf | @ true¶spark.dataproc.enhanced.optimizer.enabled true
          a.sh   | spark-submit --master yarn --conf @=true a.py
          """)
  void aJobOfAnotherPlatformIsSkippedWhateverTheUserSays(String name, String text) {
    file(name, text);
    assertThat(Audited.of(folder, "--assume-kubernetes").gist()).isEqualTo("jobs=0");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a.sh   | C=(--conf @=true)¶spark-submit --master yarn ${C[*]} a.py¶spark-submit --master k8s://k ${C[*]} a.py
          a.sh   | C="--conf @=true"¶spark-submit --master k8s://k $C a.py¶spark-submit --master spark://m $C a.py
          a.sh   | cat >c <<E¶@ true¶E¶for a in 1; do spark-submit --master yarn --properties-file c a.py; done¶spark-submit --master k8s://k --properties-file c a.py
          a.yaml | a: {spark.master: yarn, @: &on true}¶b: {spark.master: 'k8s://k', @: *on}
          a.yaml | a: &a¶  spark.master: k8s://k¶  @: true¶b: {<<: *a, spark.master: yarn}
          """)
  void noEditReachesAJobOfAnotherPlatform(String name, String text) {
    Path file = file(name, text);
    String before = Trees.text(file);
    assertThat(Audited.of(file, "--fix").gist()).isEqualTo("jobs=1 external-shuffle-service");
    assertThat(file).hasContent(before);
  }

  @Test
  void theShuffleServiceStaysOnWhereTheMasterIsSetElsewhere() {
    Path file =
        file(
            "a.sh",
            "source env.sh¶spark-submit --master $M --conf spark.kubernetes.namespace=n --conf"
                + " @=true a.py");
    String before = Trees.text(file);
    assertThat(Audited.of(file, "--fix").findings()).contains("external-shuffle-service=deny");
    assertThat(file).hasContent(before);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          job.conf            | b.sh     | gcloud dataproc jobs submit spark --properties-file job.conf
          job.conf            | Makefile | run:¶\tspark-submit --master yarn --properties-file=$(DIR)/job.conf a.py
          job.conf            | dag.py   | run(["spark-submit", "--properties-file", "conf/job.conf"])
          spark-defaults.conf | b.sh     | spark-submit --master yarn a.py
          """)
  void noEditReachesAFileThatAnotherLauncherMayUse(String conf, String other, String text) {
    Path file = file(conf, "@ true¶spark.kubernetes.namespace n¶");
    String before = Trees.text(file);
    file("a.sh", "spark-submit --master k8s://k --properties-file " + conf + " a.py");
    file(other, text);
    assertThat(Audited.of(folder, "--fix").findings()).contains("external-shuffle-service=deny");
    assertThat(file).hasContent(before);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "4,spark.a.password=hunter2",
        "'4 spark.a.key hunter2'",
        "'4 --conf spark.a=hunter2'"
      })
  void aSettingThatRanIntoAWrongValueIsNotPrinted(String value) {
    file(
        "a.sh", "spark-submit --master k8s://k --conf spark.executor.instances=" + value + " a.py");
    Audited audit = Audited.of(folder);
    assertThat(audit.findings()).contains("invalid-value=deny");
    assertThat(audit.report().toString())
        .contains("spark.executor.instances is \\\"4")
        .doesNotContain("hunter2");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sed -i s/true/false/ job.conf",
        "sed -E -i.bak s/true/false/ job.conf",
        "perl -pi -e s/true/false/ job.conf",
        "echo @ false >> job.conf",
        "cat >>job.conf <<E¶@ false¶E",
        "cp $1 job.conf",
        "envsubst <t >job.conf"
      })
  void aFileThatTheScriptChangesIsNotKnown(String change) {
    String conf = "spark.master k8s://k¶@ true¶";
    String rest = change + "¶spark-submit --master k8s://k --properties-file job.conf a.py";
    file("a.sh", "cat >job.conf <<E¶" + conf + "E¶" + rest);
    assertThat(Audited.of(folder).gist()).isEqualTo("jobs=1 not-read");
    file("a.sh", rest);
    file("job.conf", conf);
    assertThat(Audited.of(folder).gist()).isEqualTo("jobs=1 not-read");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"@EXECUTORS@", "@spark.executors@", "%N_EXEC%", "%%COUNT%%", "__EXECUTORS__"})
  void aTemplatesTokenIsAPlaceholder(String token) {
    Trees.write(
        folder.resolve("a.conf"), "spark.master k8s://k\nspark.executor.instances " + token);
    assertThat(Audited.of(folder).gist()).isEqualTo("jobs=1");
  }

  @Test
  void aSharedClaimServesAnyNumberOfExecutors(@TempDir Path project) {
    String claim = "spark.kubernetes.executor.volumes.persistentVolumeClaim.data.";
    Trees.write(
        project.resolve("a.conf"),
        "spark.master k8s://x\nspark.executor.instances $N\n%soptions.claimName data\n%<smount.path /d"
            .formatted(claim));
    Trees.write(
        project.resolve("claim.yaml"),
        "{apiVersion: v1, kind: PersistentVolumeClaim, metadata: {name: data}, spec: {accessModes:"
            + " [ReadOnlyMany]}}");

    assertThat(Audited.of(project).findings()).doesNotContain("shared-single-attach-claim=unknown");
  }

  @ParameterizedTest
  @CsvSource({
    "spark-submit, jobs=1 incomplete-on-demand-claim",
    "spark-shell, jobs=1",
    "spark-submit --deploy-mode client, jobs=1"
  })
  void aDriversVolumesCountOnlyWhereSparkMakesItsPod(
      String launcher, String gist, @TempDir Path project) {
    Trees.write(
        project.resolve("a.sh"),
        "%s --master k8s://x -c %soptions.claimName=OnDemand -c %<smount.path=/d a.py"
            .formatted(launcher, "spark.kubernetes.driver.volumes.persistentVolumeClaim.data."));

    assertThat(Audited.of(project).gist()).isEqualTo(gist);
  }

  @ParameterizedTest
  @CsvSource({
    "sparkoperator.k8s.io/v1beta2, cluster, jobs=1 incomplete-on-demand-claim",
    "sparkoperator.k8s.io/v1beta2, client, jobs=1",
    "spark.apache.org/v1, cluster, jobs=1 incomplete-on-demand-claim"
  })
  void anOperatorsModeWinsOverTheConfs(
      String api, String mode, String gist, @TempDir Path project) {
    Trees.write(
        project.resolve("a.yaml"),
        """
        apiVersion: %s
        kind: SparkApplication
        spec:
          mode: %s
          sparkConf: {spark.submit.deployMode: client, %soptions.claimName: OnDemand, %<smount.path: /d}
        """
            .formatted(api, mode, "spark.kubernetes.driver.volumes.persistentVolumeClaim.data."));

    assertThat(Audited.of(project).gist()).isEqualTo(gist);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a.sh    | spark-shell --master k8s://x -c @=true | true
          a.sh    | spark-submit --master k8s://x --deploy-mode client -c @=true a.py | true
          a.sh    | spark-submit --master k8s://x --deploy-mode cluster -c @=true a.py | false
          a.jsonl | {"Event":"SparkListenerLogStart","Spark Version":"3.5.1"}¶{"Event":"SparkListenerEnvironmentUpdate","Spark Properties":{"spark.master":"k8s://x","@":"true"}}¶ | true
          a.conf  | spark.master k8s://x¶spark.submit.deployMode client¶@ true | true
          a.conf  | spark.master k8s://x¶@ true | false
          a.yaml  | {apiVersion: sparkoperator.k8s.io/v1beta2, kind: SparkApplication, spec: {mode: client, sparkConf: {@: "true"}}} | false
          """)
  void aRefusalThatTheWebhookCannotMakeSaysSo(String name, String text, boolean saysSo) {
    Audited audited = Audited.of(file(name, text));

    assertThat(audited.findings()).contains("external-shuffle-service=deny");
    assertThat(audited.report().toString().contains("only the audit refuses")).isEqualTo(saysSo);
  }

  @ParameterizedTest
  @CsvSource({
    "spark-shell, 101, gp3, true",
    "spark-shell, 100, gp3, false",
    "spark-shell, 101, efs-sc, false",
    "spark-shell, $N, gp3, false",
    "spark-submit --deploy-mode cluster, 101, gp3, false"
  })
  void aClientModeJobOfAFixedSizeIsToldOfItsCap(
      String launcher, String executors, String storageClass, boolean isTold) {
    String volume =
        " -c spark.kubernetes.executor.volumes.persistentVolumeClaim.spark-local-dir-1.";
    file(".shuffleguard.yaml", "storageClasses: {gp3: ebs.csi.aws.com, efs-sc: efs.csi.aws.com}");
    file(
        "a.sh",
        String.join(
            volume,
            launcher + " --master k8s://x -c spark.executor.instances=" + executors,
            "mount.path=/d",
            "options.claimName=OnDemand",
            "options.sizeLimit=9Gi",
            "options.storageClass=" + storageClass));

    assertThat(Audited.of(folder).findings())
        .filteredOn(finding -> finding.startsWith("client-volume-cap"))
        .isEqualTo(isTold ? List.of("client-volume-cap=warn") : List.of());
  }

  @Test
  void aDriverThatIsNoPodSharesNoClaim(@TempDir Path project) {
    String mount = " -c spark.kubernetes.%s.volumes.persistentVolumeClaim.spark-local-dir-1.";
    mount = mount + "options.claimName=c" + mount.replace("%s", "%<s") + "mount.path=/d";
    Trees.write(
        project.resolve("a.sh"),
        "spark-shell --master k8s://x --num-executors 1"
            + mount.formatted("driver")
            + mount.formatted("executor"));
    Trees.write(
        project.resolve("claim.yaml"),
        "{apiVersion: v1, kind: PersistentVolumeClaim, metadata: {name: c}, spec: {accessModes:"
            + " [ReadWriteOncePod]}}");

    assertThat(Audited.of(project).gist()).isEqualTo("jobs=1");
  }

  @Test
  void settingsThatAreWrappedInObjectsAreUnread(@TempDir Path project) {
    Trees.write(
        project.resolve("interpreter.yaml"),
        "properties: {spark.master: {name: spark.master, value: 'k8s://x'}}");
    Trees.write(project.resolve("schema.yaml"), "properties: {spark.master: {type: string}}");

    assertThat(Audited.of(project).gist()).isEqualTo("jobs=0 unread");
  }

  @ParameterizedTest
  @CsvSource({
    "spark-submit, persistentVolumeClaim, jobs=1 invalid-value",
    "pyspark, persistentVolumeClaim, jobs=1",
    "spark-submit, ebs, jobs=1 invalid-value",
    "spark-submit --deploy-mode client, ebs, jobs=1"
  })
  void aDriversVolumeKeysAreCheckedOnlyWhereSparkReadsThem(
      String launcher, String type, String gist) {
    file(
        "a.sh",
        "%s --master k8s://x -c spark.kubernetes.driver.volumes.%s.data.mount.path=/d a.py"
            .formatted(launcher, type));

    assertThat(Audited.of(folder).gist()).isEqualTo(gist);
  }

  @ParameterizedTest
  @CsvSource({
    "disk, own, true",
    "disk, scratch, false",
    "files, own, false",
    "undeclared, own, false"
  })
  void aFixedClaimIsSplitOnlyIfNothingSuggestsThatItIsShared(
      String storageClass, String driversClaim, boolean isEdited) {
    file(".shuffleguard.yaml", "storageClasses: {disk: ebs.csi.aws.com, files: efs.csi.aws.com}");
    String claim = "spark.kubernetes.%s.volumes.persistentVolumeClaim.spark-local-dir-1.";
    file(
        "a.conf",
        "spark.master k8s://x¶"
            + "%soptions.claimName scratch¶%<smount.path /d¶%<soptions.sizeLimit 50Gi¶%<soptions.storageClass %s¶"
                .formatted(claim.formatted("executor"), storageClass)
            + "%soptions.claimName %s¶%1$smount.path /d"
                .formatted(claim.formatted("driver"), driversClaim));

    assertThat(Audited.of(folder).gist()).contains("fixed-claim-name");
    assertThat(Ran.cli("audit", folder, "--diff", "--unsafe-fixes").out().contains("OnDemand"))
        .isEqualTo(isEdited);
  }
}
