package io.shuffleguard.audit;

import static org.assertj.core.api.Assertions.assertThat;

import io.shuffleguard.testing.Audited;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Trees;
import java.nio.file.Path;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ProjectFileTest {
  private static final String SERVICE = "spark.shuffle.service.enabled true\n";
  private static final String CLAIM =
      "spark.kubernetes.executor.volumes.persistentVolumeClaim.spark-local-dir-1.";
  static final String ON_OWN_CLASS =
      """
      spark.master k8s://cluster
      spark.kubernetes.container.image apache/spark:3.5.6
      spark.dynamicAllocation.enabled true
      spark.dynamicAllocation.maxExecutors 500
      @options.claimName OnDemand
      @options.storageClass scratch
      @options.sizeLimit 50Gi
      @mount.path /data1
      """
          .replace("@", CLAIM);

  @TempDir Path folder;

  private void file(String name, String text) {
    Trees.write(folder.resolve(name), text);
  }

  private void project(String text) {
    file(".shuffleguard.yaml", text);
  }

  @Test
  void itIsFoundFromTheAuditedFolderUpwardsButNotAboveTheRepository() {
    project("assumeKubernetes: true");
    file("jobs/a/job.conf", SERVICE);
    file("other/job.conf", SERVICE);
    file("other/.git/HEAD", "");

    assertThat(Audited.of(folder.resolve("jobs/a")).status()).isOne();
    assertThat(Audited.of(folder.resolve("jobs/a/job.conf")).status()).isOne();
    assertThat(Audited.of(folder.resolve("other")).status()).isZero();
  }

  @Test
  void flagsWinOverIt() {
    project(
        "{assumeKubernetes: true, failOn: never, exclude: [/jobs/old.conf], failOnEmpty: true}");
    file("jobs/new.conf", SERVICE);
    file("jobs/old.conf", SERVICE);
    Path jobs = folder.resolve("jobs");

    assertThat(Audited.of(jobs).gist()).isEqualTo("jobs=1 external-shuffle-service");
    assertThat(Audited.of(jobs).status()).isZero();
    assertThat(Audited.of(jobs, "--fail-on", "deny").status()).isOne();
    assertThat(Audited.of(jobs, "--assume-kubernetes=false").gist()).isEqualTo("jobs=1");
    assertThat(Audited.of(jobs, "--exclude", "none").gist()).startsWith("jobs=2");
    assertThat(Audited.of(jobs, "--exclude", "*").status()).isOne();
    assertThat(Audited.of(jobs, "--exclude", "*", "--fail-on-empty=false").status()).isZero();
  }

  @Test
  void itsPolicyAndClusterStateAreRelativeToIt() {
    project("policy: platform/policy.yaml\nclusterState: [platform/state]");
    file(
        "platform/policy.yaml",
        "{apiVersion: shuffleguard.io/v1alpha1, kind: ShufflePolicy, metadata: {name: ours},"
            + " spec: {rules: {dra-block-storage-at-scale: warn}}}");
    file(
        "platform/state/class.yaml",
        "{apiVersion: storage.k8s.io/v1, kind: StorageClass, metadata: {name: scratch},"
            + " provisioner: ebs.csi.aws.com}");
    file("job.conf", ON_OWN_CLASS);

    Audited audited = Audited.of(folder);
    assertThat(audited.findings()).contains("dra-block-storage-at-scale=warn");
    assertThat(audited.report().path("notChecked")).isEmpty();
  }

  @Test
  void anUnknownClassGetsTheLineToAddAndItsTerraformFile() {
    file("job.conf", ON_OWN_CLASS);
    file("z/use.tf", "module \"db\" { storage = \"scratch\" }");
    file("other.tf", "resource \"kubernetes_storage_class\" \"b\" { name = \"scratch-2\" }");
    file("storage.tf", "resource \"kubernetes_storage_class_v1\" \"a\" { name = \"scratch\" }");

    assertThat(Ran.cli("audit", folder).ok())
        .contains("\"storageClasses: {scratch: PROVISIONER}\"", "storage.tf mentions");
  }

  @ParameterizedTest
  @CsvSource({
    "ebs.csi.aws.com,1",
    "pd.csi.storage.gke.io,1",
    "disk.csi.azure.com,1",
    "rancher.io/local-path,0"
  })
  void aDeclaredClassIsJudgedByItsProvisioner(String provisioner, int status) {
    project("storageClasses: {scratch: " + provisioner + "}");
    file("job.conf", ON_OWN_CLASS);

    assertThat(Audited.of(folder).status()).isEqualTo(status);
    assertThat(Audited.of(folder).findings()).noneMatch(each -> each.endsWith("=unknown"));
  }

  @Test
  void aManifestWinsOverADeclaredClass() {
    project("storageClasses: {scratch: rancher.io/local-path}");
    file(
        "class.yaml",
        "{apiVersion: storage.k8s.io/v1, kind: StorageClass, metadata: {name: scratch},"
            + " provisioner: ebs.csi.aws.com}");
    file("job.conf", ON_OWN_CLASS);

    assertThat(Audited.of(folder).status()).isOne();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "assumeKubernets: true",
        "failOn: sometimes",
        "failOnEmpty: false",
        "exclude: a, b",
        "policy: missing.yaml",
        "sparkVersion: new",
        "storageClasses: {gp3: ebs}",
        "storageClasses: {efs-sc: PROVISIONER}",
        "charts: [{path: .}]",
        "overlays: [.]",
        "files: {/a.conf: missing.conf}",
        "files: {/a.conf: .}",
        "files: [a.conf]",
        "namespace: My Team",
        "charts: [{paths: .}]",
        "--- {failOn: warn}"
      })
  void aMistakeIsAnErrorThatNamesItsLine(String line) {
    project("failOnEmpty: true\n" + line);

    Ran ran = Ran.cli("audit", folder);
    assertThat(ran.status()).isEqualTo(2);
    assertThat(ran.err()).contains(".shuffleguard.yaml:2: ");
  }

  @Test
  void twoProjectsAreNotAuditedAsOne() {
    file("a/.shuffleguard.yaml", "");
    file("b/.shuffleguard.yml", "");

    assertThat(Ran.cli("audit", folder.resolve("a"), folder.resolve("b")).err())
        .contains("one project at a time");
  }

  @ParameterizedTest
  @CsvSource({"'', etl", "'{{ params.namespace }}', etl", "'', ''", "etl, ''", "${NS}, ${NS}"})
  void itsNamespaceIsThatOfJobsAndClaimsWhichStateNone(String ofJob, String ofClaim) {
    project("namespace: etl");
    Function<String, String> field = name -> name.isEmpty() ? "" : ", namespace: '" + name + "'";
    file(
        "storage/claim.yaml",
        "{apiVersion: v1, kind: PersistentVolumeClaim, metadata: {name: scratch%s}, spec: {accessModes: [ReadWriteOncePod]}}"
            .formatted(field.apply(ofClaim)));
    file(
        "dags/job.yaml",
        """
        apiVersion: sparkoperator.k8s.io/v1beta2
        kind: SparkApplication
        metadata: {name: a%s}
        spec:
          executor: {instances: 2}
          sparkConf: {%soptions.claimName: scratch, %<smount.path: /data1}
        """
            .formatted(field.apply(ofJob), CLAIM));

    Audited audited = Audited.of(folder);
    assertThat(audited.gist()).isEqualTo("jobs=1 shared-single-attach-claim");
    assertThat(audited.report().at("/results/0/namespace").asText()).isEqualTo("etl");
  }

  @Test
  void aJobsOwnNamespaceWinsOverIts() {
    project("namespace: etl");
    file("a.conf", "spark.master k8s://x\nspark.kubernetes.namespace own");

    assertThat(Audited.of(folder).report().at("/results/0/namespace").asText()).isEqualTo("own");
  }

  @Test
  void itsNamespaceIsAlsoThatOfTheClusterStatesClaims() {
    project("namespace: etl\nclusterState: [storage]");
    file(
        "storage/claim.yaml",
        "{apiVersion: v1, kind: PersistentVolumeClaim, metadata: {name: scratch}, spec:"
            + " {accessModes: [ReadWriteOncePod]}}");
    file(
        "jobs/a.conf",
        "spark.master k8s://x\n%soptions.claimName scratch\n%<smount.path /d".formatted(CLAIM));

    assertThat(Audited.of(folder.resolve("jobs")).gist())
        .isEqualTo("jobs=1 shared-single-attach-claim");
  }
}
