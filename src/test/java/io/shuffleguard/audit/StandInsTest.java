package io.shuffleguard.audit;

import static org.assertj.core.api.Assertions.assertThat;

import io.shuffleguard.testing.Audited;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Trees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The project file says which file is meant by a path that exists only where the job runs. */
class StandInsTest {
  private static final String CLASHING_POD =
      "{kind: Pod, spec: {volumes: [{name: a, emptyDir: {}}], containers: [{name: spark,"
          + " volumeMounts: [{name: a, mountPath: /data}]}]}}";
  private static final String NAMES_TEMPLATE =
      "spark-submit --master k8s://x --conf spark.kubernetes.executor.podTemplateFile=%s"
          + " --conf spark.kubernetes.executor.volumes.emptyDir.b.mount.path=/data a.py";

  @TempDir Path folder;

  private void file(String name, String text) {
    Trees.write(folder.resolve(name), text);
  }

  private String gist() {
    return Audited.of(folder).gist();
  }

  @Test
  void aPropertiesFileThatAScriptFillsInIsReadFromItsSource() {
    file(
        "bin/run.sh",
        "envsubst <$1 >/tmp/a.conf\n"
            + "spark-submit --master k8s://x --properties-file /tmp/a.conf a.py");
    file("image/job.conf.in", "spark.shuffle.service.enabled true");
    assertThat(gist()).isEqualTo("jobs=2 not-read");

    file(".shuffleguard.yaml", "files: {/tmp/a.conf: image/job.conf.in}");
    assertThat(gist()).isEqualTo("jobs=1 external-shuffle-service");
  }

  @Test
  void aPodTemplateInABucketIsReadFromTheRepository() {
    file("bin/run.sh", NAMES_TEMPLATE.formatted("s3://b/shape.yaml"));
    file("pods/large.yaml", CLASHING_POD);
    assertThat(Ran.cli("audit", folder).ok()).contains("files: {PATH: FILE}");

    file(".shuffleguard.yaml", "files: {'s3://b/shape.yaml': pods/large.yaml}");
    assertThat(gist()).isEqualTo("jobs=1 mount-path-clash");
  }

  @Test
  void whatAnInitContainerCopiesIsReadFromItsConfigMap() {
    file(
        "a.yaml",
        """
        kind: Pod
        spec:
          containers:
            - command: [spark-submit, --master, 'k8s://x', --properties-file, /tmp/a.conf, a.py]
              volumeMounts: [{name: conf, mountPath: /in}]
          volumes: [{name: conf, configMap: {name: settings}}]
        ---
        kind: ConfigMap
        metadata: {name: settings}
        data:
          job.conf.in: |
            spark.kubernetes.executor.podTemplateFile /tmp/pod.yaml
            spark.kubernetes.executor.volumes.emptyDir.b.mount.path /data
          pod.yaml.in: '%s'
        """
            .formatted(CLASHING_POD));
    assertThat(gist()).isEqualTo("jobs=2 not-read not-read");

    file(
        ".shuffleguard.yaml",
        "files: {/tmp/a.conf: /in/job.conf.in, /tmp/pod.yaml: /in/pod.yaml.in}");
    assertThat(gist()).isEqualTo("jobs=1 mount-path-clash");
  }

  @Test
  void aPlainPodInAConfigMapBesideTheJobNeedsNoEntry() {
    file("a/run.sh", NAMES_TEMPLATE.formatted("/conf/pod.yaml"));
    String map = "{kind: ConfigMap, metadata: {name: %s}, data: {pod.yaml: '%s'}}";
    file("b/map.yaml", map.formatted("theirs", CLASHING_POD));
    assertThat(gist()).isEqualTo("jobs=1 not-read");

    file("a/map.yaml", map.formatted("ours", CLASHING_POD));
    assertThat(gist()).isEqualTo("jobs=1 mount-path-clash");

    file("a/second.yaml", map.formatted("other", CLASHING_POD.replace("/data", "/x")));
    assertThat(gist()).isEqualTo("jobs=1 not-read");
  }

  @Test
  void aFileOutsideTheProjectIsAnError() throws IOException {
    file("secret.conf", "spark.executor.cores 1");
    file("project/.shuffleguard.yaml", "files:\n  /a.conf: link.conf");
    Files.createSymbolicLink(folder.resolve("project/link.conf"), folder.resolve("secret.conf"));

    assertThat(Ran.cli("audit", folder.resolve("project")).err())
        .contains(".shuffleguard.yaml:2: ", "inside the project");
  }

  @Test
  void aStandInIsNotEditedSinceOtherLaunchersMayUseItsPath() {
    file("run.sh", "spark-submit --master k8s://x --properties-file /etc/job.conf a.py");
    file("base.conf", "spark.shuffle.service.enabled true");
    file(".shuffleguard.yaml", "files: {/etc/job.conf: base.conf}");

    assertThat(gist()).isEqualTo("jobs=1 external-shuffle-service");
    assertThat(Ran.cli("audit", folder, "--diff", "--unsafe-fixes").out()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"sed -i s/true/false/ /tmp/a.conf", "echo spark.a 1 >>/tmp/a.conf"})
  void aStandInDoesNotShowWhatTheScriptThenChanges(String change) {
    file(
        "run.sh",
        "cp $1 /tmp/a.conf\n%s\nspark-submit --master k8s://x --properties-file /tmp/a.conf a.py"
            .formatted(change));
    file("base.conf", "spark.shuffle.service.enabled true");
    file(".shuffleguard.yaml", "files: {/tmp/a.conf: base.conf}");

    assertThat(gist()).isEqualTo("jobs=1 not-read");
  }

  @Test
  void theConfigMapNeedOnlyBeMountedInTheInitContainer() {
    file(
        "a.yaml",
        """
        kind: Pod
        spec:
          initContainers: [{volumeMounts: [{name: conf, mountPath: /in}, {name: tmp, mountPath: /tmp}]}]
          containers:
            - command: [spark-submit, --master, 'k8s://x', --properties-file, /tmp/a.conf, a.py]
              volumeMounts: [{name: tmp, mountPath: /tmp}]
          volumes: [{name: conf, configMap: {name: settings}}, {name: tmp, emptyDir: {}}]
        ---
        kind: ConfigMap
        metadata: {name: settings}
        data: {job.in: spark.shuffle.service.enabled true}
        """);
    file(".shuffleguard.yaml", "files: {/tmp/a.conf: /in/job.in}");
    assertThat(gist()).isEqualTo("jobs=1 external-shuffle-service");

    file(".shuffleguard.yaml", "files: {/tmp/a.conf: /conf/job.in}");
    assertThat(Ran.cli("audit", folder).out()).contains("no ConfigMap", "/conf/job.in");
  }
}
