package io.shuffleguard.audit;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.storage.Namespace;
import io.shuffleguard.testing.Audited;
import io.shuffleguard.testing.Recorded;
import io.shuffleguard.testing.TestJob;
import io.shuffleguard.testing.Trees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Jobs as repositories hold them. A job that was not read must never look like one that passed. */
class JobsAsKeptTest {
  static final Path KEPT = Path.of("src/test/resources/kept");

  @TempDir Path folder;

  /** Fills in an unsafe job's conf, in the syntax that each mark names. */
  static String filled(String text) {
    Map<String, String> conf = new TreeMap<>(TestJob.onEbs().dynamic(500).conf());
    BiFunction<String, String, String> as =
        (format, separator) ->
            conf.entrySet().stream()
                .map(entry -> format.formatted(entry.getKey(), entry.getValue()))
                .collect(joining(separator));
    return text.replace(
            "@RESOURCE",
            "{\"apiVersion\": \"sparkoperator.k8s.io/v1beta2\", \"kind\": \"SparkApplication\","
                + " \"spec\": {\"sparkConf\": {@MAP}}}")
        .replace(
            "@REQUEST",
            "{\"jobDriver\": {\"sparkSubmitJobDriver\": {\"sparkSubmitParameters\":"
                + " \"@OPTIONS\"}}}")
        .replace("@OPTIONS", as.apply("--conf %s=%s", " "))
        .replace("@LIST", as.apply("--conf, %s=%s", ", "))
        .replace("@MAP", as.apply("\"%s\": \"%s\"", ", "))
        .replace("@LINES", as.apply("%s %s", "\n    "))
        .replace("¶", "\n");
  }

  private Path file(String name, String text) {
    return Trees.write(folder.resolve(name), filled(text));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          attach-limit-small-job                   | jobs=1
          captured-job-id                          | jobs=1 unsafe
          claim-namespace                          | jobs=1 shared-single-attach-claim
          helm-skip-noise                          | jobs=0
          helm-skip-noise/values.yaml              | jobs=0
          heredoc                                  | jobs=1 unsafe
          inside-manifest                          | jobs=2 unsafe unsafe
          kustomize-patch                          | jobs=1 unread
          kustomize-patch/false-refusal/prod/patch.yaml | jobs=0 unread
          not-kubernetes                           | jobs=0
          other-launchers                          | jobs=1 not-read
          other-resources                          | jobs=2 unsafe unsafe
          pasted-text                              | jobs=0 error:4 error:2
          python-and-values                        | jobs=1 unsafe unread
          python-and-values/airflow-dag.py         | jobs=0 unread
          same-name-facts                          | jobs=1
          script-variables                         | jobs=1 reuse-needs-spark-3-4
          templated-job                            | jobs=1 unsafe unread
          unread-conf-passes                       | jobs=1 unsafe error:15
          unrelated-file-error/hides-refusal       | jobs=1 unsafe
          unrelated-file-error/terraform-template  | jobs=1
          """)
  void eachReportedInputGetsItsAnswer(String path, String gist) {
    Audited audit = Audited.of(KEPT.resolve(path));
    assertThat(audit.gist()).isEqualTo(gist);
    assertThat(audit.findings()).doesNotContain("attach-limit=warn");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " ¦ ",
      quoteCharacter = '§',
      textBlock =
          """
              a.sh ¦ cat <<-'END' | kubectl apply -f -¶@RESOURCE¶END ¦ jobs=1 unsafe
              a.sh ¦ kubectl create -f - <<EOF¶@RESOURCE¶EOF ¦ jobs=1 unsafe
              a.sh ¦ tee r.json <<EOF >/dev/null¶@REQUEST¶EOF¶aws emr-containers start-job-run --cli-input-json=file://./r.json ¦ jobs=1 unsafe
              a.sh ¦ R=$(cat <<EOF¶@REQUEST¶EOF¶)¶aws emr-containers start-job-run --cli-input-json "$R" ¦ jobs=1 unsafe
              a.sh ¦ cat >c <<EOF¶    @LINES¶EOF¶spark-submit --properties-file c a.py ¦ jobs=1 unsafe
              a.sh ¦ go() {¶  local id="$(spark-submit @OPTIONS a.py | grep "id")"¶}¶go ¦ jobs=1 unsafe
              a.sh ¦ id=`spark-submit @OPTIONS a.py` ¦ jobs=1 unsafe
              a.sh ¦ case $1 in a) spark-submit @OPTIONS a.py;; esac; echo $((1<<n)) ¦ jobs=1 unsafe
              a.sh ¦ ssh edge bash <<EOF¶spark-submit @OPTIONS a.py¶EOF ¦ jobs=1 unsafe
              a.sh ¦ export O="@OPTIONS"; S=/opt/bin/spark-submit; $S $O a.py ¦ jobs=1 unsafe
              a.sh ¦ $SPARK_HOME/sbin/start-thriftserver.sh @OPTIONS ¦ jobs=1 unsafe
              a.sh ¦ pyspark @OPTIONS; pip install pyspark --upgrade ¦ jobs=1 unsafe
              a.sh ¦ O="@OPTIONS"; O="$O --name b"; spark-submit $O a.py ¦ jobs=1 not-read
              a.sh ¦ if [ -z "$O" ]; then O="@OPTIONS"; fi; spark-submit $O a.py ¦ jobs=1 not-read
              a.sh ¦ C=(--name a); C+=(@OPTIONS); spark-submit "${C[@]}" a.py ¦ jobs=1 not-read
              a.sh ¦ spark-submit --master k8s://c "$@" ¦ jobs=1 not-read
              a.sh ¦ aws emr-containers start-job-run --cli-input-json file://missing.json ¦ jobs=1 not-read
              a.sh ¦ kubectl apply -f - <<EOF¶{"kind": "SparkApplication", $MORE}¶EOF ¦ jobs=0 unread
              a.sh ¦ curl -d '{"conf": {@MAP}}' livy/batches ¦ jobs=0 unread
              a.sh ¦ true¶kubectl apply -f - <<EOF¶@RESOURCE ¦ jobs=0 error:2
              a.sh ¦ spark-submit –conf spark.a=b a.py ¦ jobs=0 error:1
              a.sh ¦ spark-submit --master $M --queue q --conf spark.shuffle.service.enabled=true a.py ¦ jobs=0
              a.sh ¦ cat <<EOF¶never closed, and no business of ours: Namespace ¦ jobs=0
              a.yaml ¦ {kind: Job, spec: {template: {spec: {containers: [{command: [spark-submit], args: [@LIST, a.py]}]}}}} ¦ jobs=1 unsafe
              a.yaml ¦ kind: Workflow¶spec:¶  script:¶    source: |¶      spark-submit @OPTIONS a.py ¦ jobs=1 unsafe
              a.yaml ¦ kind: ConfigMap¶data:¶  spark-defaults.conf: |¶    @LINES ¦ jobs=1 unsafe
              values.yaml ¦ gateway: {sparkConf: {@MAP}}¶extraObjects: [@RESOURCE] ¦ jobs=2 unsafe unsafe
              a.yaml ¦ kind: ConfigMap¶data: {spark-defaults.conf: spark.history.ui.port 1} ¦ jobs=0
              a.yaml ¦ kind: HorizontalPodAutoscaler¶ref: {apiVersion: sparkoperator.k8s.io/v1beta2, kind: SparkApplication} ¦ jobs=0
              a.yaml ¦ kind: ConfigMap¶data: {run.py: 'builder.master("k8s://c").config("a", 1)'} ¦ jobs=0 unread
              a.yaml ¦ kind: Job¶container: {args: [@LIST]} ¦ jobs=0 unread
          values.yaml ¦ conf: |¶    spark.pyspark.python python3¶    @LINES ¦ jobs=1 unsafe
          values.yaml ¦ spark.example.com/team: a¶job: @RESOURCE ¦ jobs=1 unsafe
          a.yaml.tftpl ¦ kind: SparkApplication¶%{ if x }¶a: b¶%{ endif } ¦ jobs=0 unread
              a.py ¦ SparkSession.builder.config("spark.kubernetes.namespace", "a") ¦ jobs=0 unread
              a.py ¦ SparkSession.builder.master("local") ¦ jobs=0
              a.py ¦ KEY = "spark.kubernetes.namespace"¶if master.startswith("k8s://"): pass ¦ jobs=0
          a.py ¦ name = conf.get("spark.kubernetes.namespace", "default") ¦ jobs=0
          a.go ¦ ref := Owner{Kind: "SparkApplication"}; kind = "SparkApplication" ¦ jobs=0
          a.py ¦ job = {"kind": "SparkApplication", "spec": {"mainClass": main}} ¦ jobs=0 unread
          a.scala ¦ val conf = Map("spark.kubernetes.namespace" -> ns) ¦ jobs=0 unread
          a_test.go ¦ conf["spark.kubernetes.namespace"] = "a" ¦ jobs=0
          ab_test.py ¦ conf["spark.kubernetes.namespace"] = "a" ¦ jobs=0 unread
          test_accounts.py ¦ conf["spark.kubernetes.namespace"] = "a" ¦ jobs=0 unread
          AbTest.scala ¦ conf["spark.kubernetes.namespace"] = "a" ¦ jobs=0 unread
          test_a.py ¦ import pytest¶conf["spark.kubernetes.namespace"] = "a" ¦ jobs=0
          a_test.py ¦ from unittest import mock¶conf["spark.kubernetes.namespace"] = "a" ¦ jobs=0
          ATest.java ¦ import org.junit.Test;¶conf["spark.kubernetes.namespace"] = "a" ¦ jobs=0
          tests/unit/test_a.py ¦ conf["spark.kubernetes.namespace"] = "a" ¦ jobs=0
          a.yaml.j2 ¦ kind: SparkHistoryServer¶{% if a %}¶sparkConf: {}¶{% endif %} ¦ jobs=0
          a.conf ¦ spark {¶  kubernetes { namespace = a }¶} ¦ jobs=0 unread
          a.conf ¦ spark { master = "k8s://c", shuffle.service.enabled = true } ¦ jobs=0 unread
          a.conf ¦ spark {¶  master = yarn¶  spark.shuffle.service.enabled = true¶} ¦ jobs=0
          a.yaml ¦ spark: {master: "k8s://c", shuffle: {service: {enabled: true}}} ¦ jobs=0 unread
          a.conf ¦ spark.app.name a¶spark.master "k8s://c" ¦ jobs=0 error:2
          a.properties ¦ spark.master='k8s://c' ¦ jobs=0 error:1
          a.conf ¦ spark.kubernetes.operator.namespace a ¦ jobs=0
          a.yaml ¦ {apiVersion: spark.apache.org/v1, kind: SparkCluster, spec: {sparkConf: {@MAP}}} ¦ jobs=0
          a.yaml ¦ {apiVersion: spark.apache.org/v1, kind: SparkApplication, status: {phase: Done}} ¦ jobs=0
          a.yaml ¦ kind: ConfigMap¶data:¶  a: |¶    {{- range .Alerts }}¶---¶@RESOURCE ¦ jobs=1 unsafe
          a.yaml ¦ kind: ConfigMap¶data:¶  a: >-¶    {% if x %}¶---¶@RESOURCE ¦ jobs=1 unsafe
          a.yaml ¦ kind: AlertmanagerConfig¶title: '{{ template "slack.title" . }}'¶---¶@RESOURCE ¦ jobs=1 unsafe
          a.yaml ¦ # Source: a/b.yaml¶kind: ConfigMap¶data:¶  a: |¶    {{ .Values.a }}¶---¶@RESOURCE ¦ jobs=1 unsafe
          a.yaml ¦ kind: ConfigMap¶data:¶  a.conf: |¶    {% if x %}¶    @LINES¶---¶@RESOURCE ¦ jobs=1 unsafe unread
          a.yaml ¦ kind: ConfigMap¶data:¶  a: |¶    b¶{{- if .Values.a }}¶---¶@RESOURCE ¦ jobs=0 unread
          .github/workflows/a.yml ¦ jobs: {a: {steps: [{run: spark-submit @OPTIONS a.py}]}} ¦ jobs=1 unsafe
          .circleci/config.yml ¦ steps: [{run: spark-submit @OPTIONS a.py}] ¦ jobs=1 unsafe
          .venv/a.sh ¦ spark-submit @OPTIONS a.py ¦ jobs=0
          kyuubi.conf ¦ @LINES¶spark.dynamicAllocation.maxExecutors 5¶___ana___.spark.dynamicAllocation.maxExecutors 600 ¦ jobs=2 unsafe
          values.yaml ¦ conf: {@MAP, ___bo___.spark.dynamicAllocation.maxExecutors: 5} ¦ jobs=2 unsafe
          a.md ¦ ```¶spark-submit @OPTIONS a.py¶``` ¦ jobs=0
          """)
  void soDoOthersOfTheirKind(String name, String text, String gist) {
    file(name, text);
    assertThat(Audited.of(folder).gist()).isEqualTo(gist);
  }

  @Test
  void aDagIsUnreadOnlyIfTheManifestThatItSubmitsIsNotReported() {
    file("dags/a.py", "SparkKubernetesOperator(task_id='a', application_file='jobs/etl.json')");
    assertThat(Audited.of(folder).gist()).isEqualTo("jobs=0 unread");
    file("dags/jobs/etl.json", "@RESOURCE");
    assertThat(Audited.of(folder).gist()).isEqualTo("jobs=1 unsafe");
  }

  @ParameterizedTest
  @CsvSource({
    "theirs/etl.json, jobs=1 unsafe unread",
    "/opt/other/etl.json, jobs=1 unsafe unread",
    "/opt/airflow/dags/ours/etl.json, jobs=1 unsafe"
  })
  void aManifestOfTheSameNameDoesNotStandForADags(String path, String gist) {
    file("dags/a.py", "SparkKubernetesOperator(application_file='%s')".formatted(path));
    file("dags/ours/etl.json", "@RESOURCE");
    assertThat(Audited.of(folder).gist()).isEqualTo(gist);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a.py   | EmrContainerOperator(job_driver=JOB)
          a.py   | SparkSqlOperator(conf=CONF)
          a.py   | SparkJDBCOperator.partial(spark_conf=CONF)
          a.py   | @task.pyspark(config_kwargs=CONF)
          a.yaml | tasks: {a: {operator: airflow.providers.apache.spark.SparkSubmitOperator}}
          a.yaml | tasks: [{operator: airflow.providers.amazon.EmrContainerOperator}]
          a.yaml | tasks: [{operator: SparkKubernetesOperator, application_file: b.yaml}]
          """)
  void anAirflowTaskWhoseConfIsElsewhereIsUnread(String name, String text) {
    Trees.write(folder.resolve(name), text);
    assertThat(Audited.of(folder).gist()).isEqualTo("jobs=0 unread");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          BashOperator(bash_command="spark-submit --properties-file /etc/job.conf a.py") | jobs=1 unsafe unread
          BashOperator(bash_command=f"spark-sql {OPTIONS}")                              | jobs=1 unsafe unread
          KubernetesPodOperator(cmds=["/opt/spark/bin/spark-submit"], arguments=ARGS)    | jobs=1 unsafe unread
          LivyOperator(file="a.py", conf=CONF)                                           | jobs=1 unsafe unread
          EmptyOperator(task_id="spark-submit", doc="see spark-submit.yaml")             | jobs=1 unsafe
          """)
  void anAuditedManifestDoesNotStandForADagsOtherTask(String task, String gist) {
    file("a.py", "SparkKubernetesOperator(application_file='etl.json')\n" + task);
    file("etl.json", "@RESOURCE");
    assertThat(Audited.of(folder).gist()).isEqualTo(gist);
  }

  @Test
  void aJobFindsTheOneFileThatItsPathCanMean() {
    String template = "{kind: Pod, spec: {containers: [{name: spark-kubernetes-executor}]}}";
    file(
        "bin/a.sh",
        "spark-submit --conf spark.kubernetes.executor.podTemplateFile=s3://b/big/shape.yaml"
            + " --properties-file $DIR/conf/a.conf a.py");
    file("conf/a.conf", "@LINES");
    file("big/shape.yaml", template);
    assertThat(Audited.of(folder).gist()).isEqualTo("jobs=2 unsafe");
    file("small/shape.yaml", template);
    assertThat(Audited.of(folder).gist()).isEqualTo("jobs=3 unsafe");
    file("old/big/shape.yaml", template);
    assertThat(Audited.of(folder).gist()).isEqualTo("jobs=4 unsafe");
  }

  @Test
  void theStatesPoliciesApplyAsInThatCluster() {
    Path job = file("a.json", TestJob.onEbs().dynamic(50).resource().toString());
    String policy =
        "---¶{apiVersion: shuffleguard.io/v1alpha1, kind: ShufflePolicy, metadata: {name: %s},"
            + " spec: {scale: {maxDynamicVolumes: 20}}}¶";
    String label =
        "{kind: Namespace, metadata: {name: analytics, labels: {%s: strict}}}¶"
            .formatted(Namespace.POLICY_LABEL);
    Function<String, String> gist =
        state ->
            Audited.of(
                    job,
                    "--cluster-state",
                    Recorded.STATE,
                    "--cluster-state",
                    file("state.yaml", state))
                .gist();
    assertThat(gist.apply(policy.formatted("default"))).isEqualTo("jobs=1 unsafe");
    assertThat(gist.apply(policy.formatted("strict"))).isEqualTo("jobs=1");
    assertThat(gist.apply(label + policy.formatted("strict"))).isEqualTo("jobs=1 unsafe");
    assertThat(Audited.of(folder).report().path("notChecked").toString())
        .contains("give it with --policy");
  }

  @Test
  void aNamedPagesBlocksShareTheirFiles() {
    Path page =
        file(
            "guide.md",
            "1. Write:¶   ```bash¶   cat >r.json <<EOF¶   @REQUEST¶   EOF¶   ```¶Run:¶~~~¶$ aws"
                + " emr-containers start-job-run --cli-input-json"
                + " file://r.json¶~~~¶```json¶\"spark.kubernetes.a\": \"b\",¶...¶```");
    Audited audit = Audited.of(page);
    assertThat(audit.gist()).isEqualTo("jobs=1 unsafe unread");
    assertThat(audit.report().at("/results/0").findValuesAsText("line")).startsWith("9", "4");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "captured-job-id/unquoted.sh",
        "heredoc/emr-request.sh",
        "inside-manifest/argo-resource.yaml",
        "inside-manifest/cronjob.yaml",
        "python-and-values/gateway-values.yaml",
        "unread-conf-passes/bash-array.sh"
      })
  void aFindingPointsAtTheLineOfItsKey(String name) {
    int line = Audited.of(KEPT.resolve(name)).report().at("/results/0/findings/0/line").asInt();
    assertThat(Trees.text(KEPT.resolve(name)).lines().toList().get(line - 1))
        .contains(SparkKey.MAX_EXECUTORS);
  }

  @Test
  void aFileThatACommandNamesIsPartOfItsJobUnlessItLiesOutside() throws IOException {
    Path request = file("tree/jobs/r.json", "@REQUEST");
    file("tree/bin/a.sh", "aws emr-containers start-job-run --cli-input-json file://jobs/r.json");
    assertThat(Audited.of(folder.resolve("tree")).gist()).isEqualTo("jobs=1 unsafe");
    Files.createSymbolicLink(folder.resolve("tree/bin/link"), request);
    for (String path : List.of("../jobs/r.json", request.toString(), "link")) {
      Audited audit =
          Audited.of(
              file(
                  "tree/bin/a.sh",
                  "aws emr-containers start-job-run --cli-input-json file://" + path));
      assertThat(audit.report().toString())
          .contains("is outside the audited folder")
          .doesNotContain("up to 500");
    }
  }

  @Test
  void whatWasNotReadFailsABuildOnlyIfAsked() {
    for (Path path :
        List.of(
            KEPT.resolve("other-launchers"), KEPT.resolve("python-and-values/airflow-dag.py"))) {
      assertThat(Audited.of(path).status()).isZero();
      assertThat(Audited.of(path, "--fail-on", "unknown").status()).isEqualTo(1);
    }
  }

  @Test
  void aChartGetsOneLineAndOnlyIfItMayHoldAJob() {
    for (String name :
        List.of("etl/templates/a.yaml", "etl/templates/b.yaml", "web/templates/a.yaml")) {
      file(
          name,
          "name: {{ .Values.spark }}¶kind: "
              + (name.startsWith("etl") ? "SparkApplication" : "Service"));
      file(name.substring(0, 4) + "Chart.yaml", "name: any");
    }
    assertThat(Audited.of(folder).report().path("skipped"))
        .singleElement()
        .matches(skip -> skip.path("file").asText().endsWith("/etl"));
  }

  @Test
  void twoClassesEquallyNearAreAmbiguousUntilOneIsExcluded() {
    file("jobs/a.json", "@RESOURCE");
    file(
        "prod/class.yaml",
        "{kind: StorageClass, metadata: {name: gp3}, provisioner: ebs.csi.aws.com}");
    file(
        "test/class.yaml",
        "{kind: StorageClass, metadata: {name: gp3}, provisioner: efs.csi.aws.com}");
    Audited audit = Audited.of(folder);
    assertThat(audit.gist()).isEqualTo("jobs=1");
    assertThat(audit.report().toString())
        .containsPattern("ambiguous: \\S*prod/class.yaml and \\S*test/class.yaml");
    assertThat(Audited.of(folder, "--exclude", "test/").gist()).contains("unsafe");
    file(".gitignore", "/prod");
    assertThat(Audited.of(folder, "--spark-version", "4.0").findings())
        .containsExactly("slow-shuffle-storage=warn");
  }

  @Test
  void aKustomizationsNamespaceBringsAJobToItsClaim() {
    file("base/job.json", TestJob.aJob().mounting("scratch").resource().toString());
    file("base/kustomization.yaml", "resources: [job.json]");
    file(
        "claims/a.yaml",
        "{kind: PersistentVolumeClaim, metadata: {name: scratch, namespace: team}, spec:"
            + " {storageClassName: gp3, accessModes: [ReadWriteOncePod]}}");
    assertThat(Audited.of(folder).gist()).isEqualTo("jobs=1");
    file("prod/kustomization.yaml", "{namespace: team, resources: [../base]}");
    assertThat(Audited.of(folder).gist()).isEqualTo("jobs=1 shared-single-attach-claim");
  }

  @Test
  void nestingLoopsAndRunawayVariablesEachGetAMessage() throws IOException {
    file("a.sh", "spark-submit --name " + "$(".repeat(100_000));
    file(
        "b.sh",
        IntStream.range(0, 9)
                .mapToObj(i -> "V" + (i + 1) + "=" + ("$V" + i).repeat(50))
                .collect(joining("\n"))
            + "\nspark-submit --name $V9");
    file(
        "c.sh",
        IntStream.range(0, 12).mapToObj(i -> "bash <<E" + i + "\n").collect(joining())
            + "spark-submit --name a\n"
            + IntStream.range(0, 12).mapToObj(i -> "E" + (11 - i) + "\n").collect(joining()));
    Files.createSymbolicLink(folder.resolve("loop.yaml"), Path.of("loop.yaml"));
    Files.createSymbolicLink(folder.resolve("up"), folder);
    assertThat(Audited.of(folder).report().toString())
        .contains(
            "nested more than 50 deep",
            "too large to read",
            "nested in text more than 8 deep",
            "in a loop",
            "a link to a folder");
  }

  @ParameterizedTest
  @CsvSource({
    "s3://a/templates/t.yaml,b/t.yaml",
    "s3://a/templates/t.yaml,b/templates/t.yaml",
    "t.yaml,b/t.yaml",
    "t.yaml,t.yaml"
  })
  void anotherFoldersTemplateIsNotTakenForItsName(String named, String other) {
    file(
        "a/run.sh",
        "spark-submit --conf spark.kubernetes.executor.podTemplateFile=" + named + " a.py");
    file(other, "{kind: Pod, spec: {containers: [{name: spark-kubernetes-executor}]}}");
    assertThat(Audited.of(folder).gist()).isEqualTo("jobs=2 not-read");
  }

  @ParameterizedTest
  @CsvSource({"$DIR/a.conf,b/a.conf", "$DIR/conf/a.conf,b/conf/a.conf", "a.conf,a.conf"})
  void anotherFoldersConfIsNotTakenForItsName(String named, String other) {
    file("a/run.sh", "spark-submit --master k8s://c --properties-file " + named + " a.py");
    file(other, "spark.shuffle.service.enabled true");
    assertThat(Audited.of(folder).gist()).isEqualTo("jobs=2 not-read");
  }

  @ParameterizedTest
  @CsvSource({"main, jobs=1 mount-path-clash", "other, jobs=1"})
  void aPlainPodIsTheTemplateOfTheJobThatNamesIt(String container, String gist) {
    file(
        "run.sh",
        "spark-submit --conf spark.kubernetes.executor.podTemplateFile=pod.yaml --conf"
            + " spark.kubernetes.executor.podTemplateContainerName="
            + container
            + " --conf spark.kubernetes.executor.volumes.emptyDir.b.mount.path=/data a.py");
    file(
        "pod.yaml",
        "{kind: Pod, spec: {volumes: [{name: a, emptyDir: {}}], containers: [{name: main,"
            + " volumeMounts: [{name: a, mountPath: /data}]}, {name: other}]}}");
    assertThat(Audited.of(folder).gist()).isEqualTo(gist);
  }
}
