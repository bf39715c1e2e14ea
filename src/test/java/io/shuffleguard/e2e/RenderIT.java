package io.shuffleguard.e2e;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import io.shuffleguard.testcluster.Tools;
import io.shuffleguard.testing.Audited;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Trees;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code audit --render} with the real Helm and Kustomize. */
@Tag("install")
class RenderIT {
  private static final String JOB =
      """
      apiVersion: sparkoperator.k8s.io/v1beta2
      kind: SparkApplication
      metadata:
        name: etl
      spec:
        sparkVersion: 3.5.6
        sparkConf:
          spark.shuffle.service.enabled: "%s"
      """;
  private static final String CHART = "apiVersion: v2\nname: etl\nversion: 1.0.0\n";
  private static final String PATCH = "patches: [{path: patch.yaml}]\n";

  private final AtomicInteger requests = new AtomicInteger();
  private final Map<String, String> environment = new HashMap<>();
  private HttpServer server;
  @TempDir Path folder;

  @BeforeEach
  void listen() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        call -> {
          requests.incrementAndGet();
          call.sendResponseHeaders(404, -1);
          call.close();
        });
    server.start();
    environment.put(
        "PATH", Tools.helm().getParent() + ":" + Tools.kustomize().getParent() + ":/usr/bin:/bin");
  }

  @AfterEach
  void nothingWasFetchedOrRun() {
    server.stop(0);
    assertThat(requests).hasValue(0);
    assertThat(folder.resolve("ran")).doesNotExist();
  }

  private Path file(String name, String text) {
    return Trees.write(
        folder.resolve(name),
        text.replace("URL", "http://127.0.0.1:" + server.getAddress().getPort()));
  }

  private void program(String name) {
    assertThat(file(name, "#!/bin/sh\ntouch " + folder.resolve("ran")).toFile().setExecutable(true))
        .isTrue();
  }

  private Ran run(Object... command) {
    ProcessBuilder builder = Ran.builder(command).directory(folder.toFile());
    builder.environment().putAll(environment);
    return Ran.of(builder, "");
  }

  private Audited audit(Object... more) {
    Ran ran =
        run(
            Ran.JAVA,
            "-XX:TieredStopAtLevel=1",
            "-jar",
            Ran.JAR,
            "audit",
            ".",
            "--render",
            "-o",
            "json",
            List.of(more));
    return new Audited(ran.status(), ran.json());
  }

  private static List<String> results(Audited audited) {
    return audited
        .report()
        .path("results")
        .valueStream()
        .map(
            job ->
                Stream.of("file", "namespace", "verdict")
                    .map(key -> job.path(key).asText())
                    .collect(joining(" ")))
        .toList();
  }

  private void chart(String name) {
    file(name + "/Chart.yaml", CHART);
    file(name + "/values.yaml", "service: false\nsparkConf: {spark.executor.instances: '2'}");
    file(name + "/templates/job.yaml", JOB.formatted("{{ .Values.service }}"));
  }

  @Test
  void eachReleaseOfAChartIsJudgedAtItsTemplate() {
    chart("my chart");
    file(
        "my chart/templates/off.yaml",
        "{{- if .Values.nightly }}\n" + JOB.formatted(true) + "{{- end }}");
    file("prod,eu.yaml", "service: true");
    file(
        ".shuffleguard.yaml",
        "charts: [{path: my chart}, {path: my chart, values: ['prod,eu.yaml'], namespace: prod}]");

    Audited audited = audit();
    assertThat(results(audited))
        .containsExactly(
            "./my chart/templates/job.yaml default allow",
            "./my chart/templates/job.yaml prod deny");
    assertThat(audited.report().path("skipped").findValuesAsText("file"))
        .containsExactly("./my chart/templates/off.yaml");
  }

  @Test
  void eachReleaseSeesItsOwnClassAndPodTemplate() {
    file("Chart.yaml", CHART);
    file("values.yaml", "provisioner: ebs.csi.aws.com\nreadOnly: false");
    file("local.yaml", "provisioner: rancher.io/local-path");
    file("read-only.yaml", "provisioner: rancher.io/local-path\nreadOnly: true");
    file(
        ".shuffleguard.yaml",
        "charts: [{path: ., namespace: ebs}, {path: ., values: read-only.yaml, namespace: ro},"
            + " {path: ., values: local.yaml, namespace: local}]");
    file(
        "templates/class.yaml",
        """
        apiVersion: storage.k8s.io/v1
        kind: StorageClass
        metadata: {name: scratch}
        provisioner: {{ .Values.provisioner }}
        ---
        apiVersion: v1
        kind: ConfigMap
        metadata: {name: pods}
        data:
          pod.yaml: |
            kind: Pod
            spec:
              volumes: [{name: spark-local-dir-2, emptyDir: {}}]
              containers:
                - name: spark-kubernetes-executor
                  volumeMounts: [{name: spark-local-dir-2, mountPath: /2, readOnly: {{ .Values.readOnly }} }]
        """);
    file(
        "templates/job.yaml",
        JOB.formatted(false)
            + """
            spark.dynamicAllocation.enabled: "true"
            spark.dynamicAllocation.maxExecutors: "500"
            spark.kubernetes.executor.podTemplateFile: /conf/pod.yaml
            @options.claimName: OnDemand
            @options.storageClass: scratch
            @options.sizeLimit: 50Gi
            @mount.path: /1
            """
                .replace(
                    "@",
                    "spark.kubernetes.executor.volumes.persistentVolumeClaim.spark-local-dir-1.")
                .indent(4));

    Audited audited = audit();
    assertThat(audited.findings()).containsOnlyOnce("read-only-local-dir=warn");
    assertThat(results(audited))
        .filteredOn(job -> job.contains("job.yaml"))
        .containsExactly(
            "./templates/job.yaml ebs deny",
            "./templates/job.yaml ro allow",
            "./templates/job.yaml local allow");
  }

  @Test
  void aLibraryChartsJobIsJudged() {
    file("Chart.yaml", CHART);
    file("templates/job.yaml", "{{ include \"lib.sparkapplication\" . }}");
    file("charts/lib/Chart.yaml", CHART.replace("etl", "lib") + "type: library");
    file(
        "charts/lib/templates/_job.tpl",
        "{{- define \"lib.sparkapplication\" -}}\n" + JOB.formatted(true) + "{{- end }}");

    Audited audited = audit("--fix");
    assertThat(results(audited)).containsExactly("./templates/job.yaml default deny");
    assertThat(audited.report().path("skipped")).isEmpty();
  }

  @Test
  void eachOverlayIsJudgedInThePlaceOfItsBase() {
    file("base/kustomization.yaml", "resources: [job.yaml]");
    file(
        "base/job.yaml",
        "# shuffleguard: ignore[misspelt-key]\n"
            + JOB.formatted(false)
            + "    spark.executor.instance: '2'");
    file("dev/kustomization.yaml", "resources: [../base]\nnamespace: dev");
    file("prod/kustomization.yaml", "resources: [../base]\nnamespace: prod\n" + PATCH);
    file("prod/patch.yaml", JOB.formatted(true));

    Audited audited = audit();
    assertThat(results(audited))
        .containsExactly(
            "./dev/kustomization.yaml dev allow", "./prod/kustomization.yaml prod deny");
    assertThat(audited.findings()).containsExactly("external-shuffle-service=deny");
    assertThat(audited.report().path("skipped")).isEmpty();
  }

  @Test
  void aMissingToolIsAnError() {
    chart("chart");
    environment.put("PATH", folder.toString());

    Audited audited = audit();
    assertThat(audited.status()).isEqualTo(2);
    assertThat(audited.report().at("/errors/0/message").asText()).contains("needs helm");
  }

  @Test
  void helmFetchesNoDependencySchemaOrAddressAndRunsNoPlugin() {
    chart("needy");
    file(
        "needy/Chart.yaml",
        CHART + "dependencies: [{name: lib, version: 1.0.0, repository: 'URL'}]");
    chart("schema");
    file("schema/values.schema.json", "{\"$ref\": \"URL/schema.json\"}");
    file("schema/templates/job.yaml", JOB.formatted("{{ ne (getHostByName `localhost`) `` }}"));
    file("plugins/p/plugin.yaml", "name: template\nversion: 1.0.0\ncommand: $HELM_PLUGIN_DIR/run");
    program("plugins/p/run");
    environment.put("HELM_PLUGINS", folder.resolve("plugins").toString());

    Audited audited = audit();
    assertThat(results(audited)).contains("./schema/templates/job.yaml default allow");
    assertThat(audited.report().at("/skipped/0/reason").asText()).contains("helm dependency build");
    assertThat(requests).hasValue(0);

    run(Tools.helm(), "template", "schema");
    assertThat(requests.getAndSet(0)).as("requests of Helm by itself").isPositive();
  }

  @Test
  void kustomizeIsNotRunOnAnOverlayThatNamesAUrl() {
    String inline =
        "'{apiVersion: builtin, kind: PatchTransformer, metadata: {name: p}, path: \"URL/p\"}'";
    List<String> remote =
        List.of(
            "resources: ['URL/job.yaml']",
            "Resources: ['URL/job.yaml']",
            "resources: [../0]",
            "bases: ['URL/team/repo.git//base']",
            "components: ['URL/team/repo.git//part']",
            "patches: [{path: 'URL/p'}]",
            "patchesStrategicMerge: ['URL/p']",
            "configMapGenerator: [{name: a, files: ['a=URL/a']}]",
            "secretGenerator: [{name: a, envs: ['URL/a']}]",
            "crds: ['URL/c']",
            "configurations: ['URL/c']",
            "openapi: {path: 'URL/o'}",
            "replacements: [{path: 'URL/r'}]",
            "transformers: [" + inline + "]",
            "transformers: [config.yaml]");
    for (int i = 0; i < remote.size(); i++) {
      file(i + "/kustomization.yaml", remote.get(i));
      file(i + "/config.yaml", inline.replace("'", ""));
    }

    // The first is a base of the third.
    assertThat(audit().report().path("skipped").findValuesAsText("reason"))
        .hasSize(remote.size() - 1)
        .allMatch(reason -> reason.contains("no local file"));
    assertThat(requests).hasValue(0);

    for (int i = 0; i < remote.size(); i++) {
      run(Tools.kustomize(), "build", i);
      assertThat(requests.getAndSet(0)).as("requests for " + remote.get(i)).isPositive();
    }
  }

  @Test
  void kustomizeRunsNeitherHelmNorAFunction() {
    file("chart/kustomization.yaml", "helmCharts: [{name: etl, repo: 'URL'}]");
    file("exec/kustomization.yaml", "resources: [job.yaml]\ntransformers: [function.yaml]");
    file("exec/job.yaml", JOB.formatted(true));
    file(
        "exec/function.yaml",
        "{apiVersion: a/v1, kind: F, metadata: {name: f, annotations:"
            + " {config.kubernetes.io/function: 'exec: {path: ./run}'}}}");
    program("exec/run");

    Audited audited = audit();
    assertThat(audited.report().path("skipped").findValuesAsText("reason"))
        .satisfiesExactly(
            reason -> assertThat(reason).contains("helmCharts"),
            reason -> assertThat(reason).contains("external plugins disabled"));
    assertThat(results(audited)).containsExactly("./exec/job.yaml default deny");
  }

  @Test
  void aNamedReleaseThatFailsToRenderIsAnErrorThatNoCommentHides() {
    chart("etl");
    file("etl/Chart.yaml", "# shuffleguard: ignore[not-read]\n" + CHART);
    file("prod.yaml", "service: \"true\"\n  x: 1");
    file(".shuffleguard.yaml", "charts: [{path: etl, values: prod.yaml}]");

    Audited audited = audit();
    assertThat(audited.status()).isEqualTo(2);
    assertThat(audited.report().path("errors").toString()).contains("not rendered", "prod.yaml");
  }

  @Test
  void anOverlayUnderAnotherIsNamedUntilTheProjectFileListsIt() {
    file("base/kustomization.yaml", "resources: [job.yaml]");
    file("base/job.yaml", JOB.formatted(false));
    file("prod/kustomization.yaml", "resources: [../base]\nnamespace: prod\n" + PATCH);
    file("prod/patch.yaml", JOB.formatted(true));
    file("canary/kustomization.yaml", "resources: [../prod]\nnamespace: canary\n" + PATCH);
    file("canary/patch.yaml", JOB.formatted(false));

    assertThat(audit().report().path("skipped").toString())
        .contains("prod/kustomization.yaml", "only through ./canary")
        .doesNotContain("base/");

    file(".shuffleguard.yaml", "overlays: [prod]");
    Audited audited = audit();
    assertThat(results(audited))
        .containsExactly(
            "./canary/kustomization.yaml canary allow", "./prod/kustomization.yaml prod deny");
    assertThat(audited.report().path("skipped")).isEmpty();
  }

  @Test
  void aJobThatIsSwitchedOffIsNamedWhateverElseItsTemplateMakes() {
    String off = "{{ if .Values.on }}\n%s{{ end }}\n";
    file("etl/Chart.yaml", CHART);
    file(
        "etl/templates/a.yaml",
        "# Nightly\n" + off.formatted("{{ include \"lib.spark-app\" . }}\n"));
    file(
        "etl/templates/b.yaml",
        "kind: Service\napiVersion: v1\n---\n" + off.formatted(JOB.formatted(true)));

    assertThat(audit().gist()).isEqualTo("jobs=0 unread unread");
  }

  @Test
  void theProjectsNamespaceIsThatOfAReleaseWhichNamesNone() {
    file(".shuffleguard.yaml", "namespace: team");
    file("etl/Chart.yaml", CHART);
    file(
        "etl/templates/a.yaml",
        JOB.formatted(false)
            .replace("name: etl", "name: etl\n  namespace: {{ .Release.Namespace }}"));

    assertThat(audit().report().at("/results/0/namespace").asText()).isEqualTo("team");
  }

  @Test
  void aJobThatIsSwitchedOffIsNamedBesideOneThatIsOn() {
    file("Chart.yaml", CHART);
    file(
        "templates/jobs.yaml",
        JOB.formatted(false) + "{{ if .Values.more }}\n---\n" + JOB.formatted(true) + "{{ end }}");
    assertThat(audit().gist()).isEqualTo("jobs=1 unread");

    file("values.yaml", "more: true");
    assertThat(audit().gist()).isEqualTo("jobs=2 external-shuffle-service");
  }
}
