package io.shuffleguard.rules.claims;

import static io.shuffleguard.testing.TestJob.aJob;
import static io.shuffleguard.testing.TestJob.claimKey;
import static io.shuffleguard.testing.TestJob.ofPod;
import static io.shuffleguard.testing.TestJob.onEbs;

import io.shuffleguard.rules.RuleCases;
import io.shuffleguard.spark.ConfVolume;
import io.shuffleguard.spark.Role;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.storage.ClusterState;
import io.shuffleguard.testing.Recorded;
import io.shuffleguard.testing.TestJob;
import io.shuffleguard.testing.Trees;
import java.util.List;

public final class ClaimsCases extends RuleCases {
  private static final String OTHER_DRIVER =
      "volumes: [{name: certs, ephemeral: {volumeClaimTemplate: {spec: {storageClassName: %s,"
          + " resources: {requests: {storage: 1}}}}}}], containers: [{volumeMounts: [{name:"
          + " certs, mountPath: /c}]}]";
  private static final String MOUNT = "containers: [{volumeMounts: [{name: %s, mountPath: /a}]}]";
  private static final ConfVolume SCRATCH =
      new ConfVolume(Role.EXECUTOR, "emptyDir", "spark-local-dir-1");

  public ClaimsCases() {
    claimMissing();
    claimPermissions();
    fixedClaimName();
    immediateBinding();
    incompleteOnDemandClaim();
    localDirHidesVolume();
    localDirMisnamed();
    mountPathClash();
    mountWithoutVolume();
    readOnlyLocalDir();
    resizeCannotExpand();
    retainLeaksVolumes();
    sharedSingleAttachClaim();
    sizeWithoutUnit();
    slowShuffleStorage();
    storageClassMissing();
    unprovisionableClaim();
    unsupportedLocalDir();
    unusedClaim();
    volumeOwnership();
  }

  private void claimMissing() {
    rule("claim-missing");
    warns("a typo", aJob().mounting("fsx-mny"), "fsx-mny does not exist in namespace analytics");
    passes("it exists", aJob().mounting("fsx-many"));
    passes("a live executor's claim comes after it", ofPod(Recorded.executor()));
  }

  private void claimPermissions() {
    rule("claim-permissions");
    warns(
        "an operator's resource, whose RoleBinding may come with it",
        onEbs().permission("create", ClusterState.Permission.DENIED),
        "may not create");
    denies(
        "no create",
        onEbs()
            .submitted()
            .set(SparkKey.SERVICE_ACCOUNT, "etl")
            .permission("create", ClusterState.Permission.DENIED),
        "etl may not create");
    warns(
        "no delete",
        onEbs().permission("delete", ClusterState.Permission.DENIED),
        "default may not delete");
    warns(
        "no deletion by label",
        onEbs().permission("deletecollection", ClusterState.Permission.DENIED),
        "grant it deletecollection");
    passes("allowed", onEbs());
    passes(
        "no claim to create",
        aJob().mounting("fsx-many").permission("create", ClusterState.Permission.DENIED));
    cannotTell(
        "no answer", onEbs().permission("create", ClusterState.Permission.UNKNOWN), "in time");
    cannotTell(
        "other credentials",
        onEbs()
            .set("spark.kubernetes.authenticate.driver.oauthToken", "x")
            .permission("create", ClusterState.Permission.DENIED),
        "account");
    cannotTell(
        "an unseen template",
        onEbs()
            .set(Role.DRIVER.templateKey(), "s3://t")
            .permission("create", ClusterState.Permission.DENIED),
        "account");
  }

  private void fixedClaimName() {
    rule("fixed-claim-name");
    denies("two executors", onEbs().set(claimKey(1, ConfVolume.CLAIM_NAME), "mine"), "claim mine");
    denies(
        "a claim that exists",
        onEbs().set(claimKey(1, ConfVolume.CLAIM_NAME), "fsx-many"),
        "Fix: remove storageClass");
    passes(
        "one executor",
        onEbs().set(claimKey(1, ConfVolume.CLAIM_NAME), "mine").set(SparkKey.INSTANCES, 1));
    passes(
        "a name for each executor",
        onEbs().set(claimKey(1, ConfVolume.CLAIM_NAME), "mine-SPARK_EXECUTOR_ID"));
    passes(
        "a class without a size",
        aJob().mounting("fsx-many").set(claimKey(9, ConfVolume.STORAGE_CLASS), "fsx"));
    passes(
        "a StatefulSet makes a template of it",
        onEbs()
            .set(claimKey(1, ConfVolume.CLAIM_NAME), "mine")
            .set(SparkKey.ALLOCATOR, "statefulset"));
  }

  private void immediateBinding() {
    rule("immediate-binding");
    denies("any zone", aJob().onDemand(1, "immediate", "1Gi"), "WaitForFirstConsumer");
    denies(
        "one zone with dynamic allocation",
        aJob().onDemand(1, "zonal", "1Gi").dynamic(10),
        "never start");
    passes("one zone", aJob().onDemand(1, "zonal", "1Gi"));
    passes("one zone, by its id", aJob().onDemand(1, "zonal-by-id", "1Gi"));
    passes("EFS has no zone", aJob().onDemand(1, "efs", "1Gi"));
  }

  private void incompleteOnDemandClaim() {
    rule("incomplete-on-demand-claim");
    denies(
        "no size",
        onEbs().unset(claimKey(1, ConfVolume.SIZE_LIMIT)),
        "set " + claimKey(1, ConfVolume.SIZE_LIMIT));
    denies(
        "the driver's",
        aJob().claim(Role.DRIVER, "data", "OnDemand", null, null),
        "driver.volumes");
    passes("complete", onEbs());
    passes("completed by policy", aJob().mounting("OnDemand").policy("provision: {}"));
    passes("claims made beforehand for each executor", aJob().mounting("disk-SPARK_EXECUTOR_ID"));
  }

  private void localDirHidesVolume() {
    rule("local-dir-hides-volume");
    String above =
        "sparkConf: {spark.local.dir: /a/tmp}, volumes: [{name: scratch, emptyDir: {%s}}],"
            + " executor: {volumeMounts: [{name: scratch, mountPath: /a}]}";
    warns(
        "an emptyDir with a size",
        application(above.formatted("sizeLimit: 200Gi")),
        "over volume scratch");
    warns(
        "a template's emptyDir with a size",
        aJob()
            .set(SparkKey.LOCAL_DIR, "/a/tmp")
            .template(
                "volumes: [{name: scratch, emptyDir: {sizeLimit: 9Gi}}], containers:"
                    + " [{volumeMounts: [{name: scratch, mountPath: /a}]}]"),
        "over volume scratch");
    passes("an emptyDir like Spark's own", application(above.formatted("")));
    TestJob onClaim = aJob().claim(Role.EXECUTOR, "disk1", "OnDemand", "gp3", "9Gi");
    warns(
        "under a claim",
        onClaim.set(SparkKey.LOCAL_DIR, "/tmp,/data1/spark"),
        "rename the executor's volume disk1");
    warns(
        "under a template's hostPath",
        aJob()
            .set(SparkKey.LOCAL_DIR, "/a/b")
            .template(
                "volumes: [{name: nvme, hostPath: {path: /m}}], containers: [{volumeMounts: [{name:"
                    + " nvme, mountPath: /a}]}]"),
        "over volume nvme");
    passes(
        "beside it",
        aJob()
            .claim(Role.EXECUTOR, "disk1", "OnDemand", "gp3", "9Gi")
            .set(SparkKey.LOCAL_DIR, "/data10"));
    passes("under a local dir", onEbs().set(SparkKey.LOCAL_DIR, "/data1/spark"));
  }

  private void localDirMisnamed() {
    rule("local-dir-misnamed");
    warns("no last dash", disk("spark-local-dir"), "to spark-local-dir-1");
    warns(
        "beside a real one",
        disk("spark-localdir-2").onDemand(1, "gp3", "9Gi"),
        "to spark-local-dir-2");
    passes("a data volume", disk("spark-logs"));
  }

  private void mountPathClash() {
    rule("mount-path-clash");
    denies(
        "a volume in both the conf and the template",
        onEbs().template("volumes: [{name: spark-local-dir-1, emptyDir: {}}]"),
        "two volumes named spark-local-dir-1");
    warns(
        "a volume in both the conf and kubeflow's fields",
        application(
            "sparkConf: {spark.kubernetes.driver.volumes.emptyDir.d.mount.path: /a}, volumes:"
                + " [{name: d, emptyDir: {}}], driver: {volumeMounts: [{name: d, mountPath: /b}]}"),
        "the driver has two volumes named d");
    denies(
        "a template that repeats the conf's mount",
        onEbs()
            .template(
                "containers: [{volumeMounts: [{name: spark-local-dir-1, mountPath: /data1}]}]"),
        "at /data1");
    passes(
        "one volume at two paths",
        application(
            "volumes: [{name: d, emptyDir: {}}], driver: {volumeMounts: [{name: d, mountPath: /a},"
                + " {name: d, mountPath: /b}]}"));
    passes(
        "one of Stackable's at two paths",
        TestJob.ofPod(
            Trees.yaml(
                "{apiVersion: spark.stackable.tech/v1alpha1, kind: SparkApplication, spec:"
                    + " {volumes: [{name: d, emptyDir: {}}], executor: {config: {volumeMounts:"
                    + " [{name: d, mountPath: /a}, {name: d, mountPath: /b}]}}}}")));
    warns(
        "a template's local dir that is not mounted",
        aJob().template("volumes: [{name: spark-local-dir-1, emptyDir: {}}]"),
        "adds a second volume");
    denies(
        "at spark.local.dir",
        disk("nvme").set(SparkKey.LOCAL_DIR, "/tmp,/scratch"),
        "rename the executor's volume nvme");
    denies(
        "two volumes",
        disk("nvme").onDemand(1, "gp3", "9Gi").set(claimKey(1, ConfVolume.MOUNT_PATH), "/scratch"),
        "mounts both");
    warns(
        "a template might hold a local dir",
        disk("nvme").set(SparkKey.LOCAL_DIR, "/scratch").set(Role.EXECUTOR.templateKey(), "t.yaml"),
        "emptyDir");
    passes("a local dir there", disk("spark-local-dir-1").set(SparkKey.LOCAL_DIR, "/scratch"));
    passes(
        "a local dir elsewhere",
        disk("nvme").onDemand(1, "gp3", "9Gi").set(SparkKey.LOCAL_DIR, "/scratch"));
    passes("a folder below it", disk("nvme").set(SparkKey.LOCAL_DIR, "/scratch/spark"));
  }

  private void mountWithoutVolume() {
    rule("mount-without-volume");
    for (Role role : Role.values()) {
      warns(
          "a mount of kubeflow's " + role + " that is dropped",
          application(
              "volumes: [{name: spark-local-dir-1, hostPath: {path: /mnt}}], %s: {volumeMounts: [{name: scratch, mountPath: /s}]}"
                  .formatted(role)),
          "drops the mount of scratch");
    }
    passes(
        "a dropped mount that the conf makes up for",
        application(
            "sparkConf: {spark.kubernetes.executor.volumes.emptyDir.scratch.mount.path: /s},"
                + " executor: {volumeMounts: [{name: scratch, mountPath: /s}]}"));
    for (Role role : Role.values()) {
      denies(
          "kubeflow's " + role,
          TestJob.ofPod(
              Trees.yaml(
                  "{apiVersion: sparkoperator.k8s.io/v1beta2, kind: SparkApplication, spec: {%s: {volumeMounts: [{name: spark-local-dir-2, mountPath: /a}]}}}"
                      .formatted(role))),
          "spec.volumes lacks");
    }
    denies(
        "Stackable's executor",
        TestJob.ofPod(
            Trees.yaml(
                "{apiVersion: spark.stackable.tech/v1alpha1, kind: SparkApplication, spec:"
                    + " {executor: {config: {volumeMounts: [{name: spark-local-dir-2, mountPath:"
                    + " /a}]}}}}")),
        "no such volume");
    denies("a template", aJob().template(MOUNT.formatted("spark-local-dir-1")), "no such volume");
    passes("a volume that a launcher may add", aJob().template(MOUNT.formatted("temp-data-dir")));
    passes("declared in the conf", onEbs().template(MOUNT.formatted("spark-local-dir-1")));
  }

  private void readOnlyLocalDir() {
    rule("read-only-local-dir");
    String mounted =
        "volumes: [{name: spark-local-dir-1, hostPath: {path: /mnt}}], %s: {volumeMounts: [{name:"
            + " spark-local-dir-1, mountPath: /a, readOnly: %s}]}";
    for (Role role : Role.values()) {
      denies(
          "kubeflow's " + role,
          application(mounted.formatted(role, true)),
          "spec." + role + ".volumeMounts[spark-local-dir-1].readOnly to false");
    }
    passes("writable in kubeflow's fields", application(mounted.formatted("executor", false)));
    denies(
        "the only one", onEbs().set(claimKey(1, ConfVolume.READ_ONLY), true), "readOnly to false");
    warns(
        "one of two",
        onEbs().withHostPath().set(claimKey(1, ConfVolume.READ_ONLY), true),
        "spark-local-dir-1");
    passes(
        "a read-only data volume",
        aJob()
            .template(
                "volumes: [{name: data, hostPath: {}}], containers: [{volumeMounts: [{name: data,"
                    + " mountPath: /d, readOnly: true}]}]"));
  }

  private void resizeCannotExpand() {
    rule("resize-cannot-expand");
    warns("EBS", resizing("gp3"), "allowVolumeExpansion");
    warns("Persistent Disk", resizing("gke"), "allowVolumeExpansion");
    passes("a class that allows it", resizing("grows"));
    passes("turned off", resizing("gp3").set(SparkKey.RESIZE_INTERVAL, "0"));
    passes("no plugin", onEbs());
  }

  private void retainLeaksVolumes() {
    rule("retain-leaks-volumes");
    warns("Retain", aJob().onDemand(1, "retained", "1Gi"), "reclaimPolicy: Delete");
    passes("Delete", onEbs());
  }

  private void sharedSingleAttachClaim() {
    rule("shared-single-attach-claim");
    denies("EBS under two executors", aJob().mounting("ebs-once"), "claim ebs-once");
    denies("ReadWriteOncePod even on EFS", aJob().mounting("efs-one-pod"), "OnDemand");
    denies("no class, and an EBS volume", aJob().mounting("classless"), "classless");
    denies(
        "one executor and the driver",
        aJob()
            .mounting("ebs-once")
            .set(SparkKey.INSTANCES, 1)
            .claim(Role.DRIVER, "spark-local-dir-1", "ebs-once", null, null),
        "several");
    denies(
        "a second client-mode executor",
        ofPod(Recorded.mounting(Recorded.clientExecutor(), "ebs-once", 2)),
        "max-executors=1");
    warns(
        "a cluster-mode executor is never refused",
        ofPod(Recorded.mounting(Recorded.executor(), "ebs-once", 2)),
        "ebs-once");
    warns("a data volume", aJob().claim(Role.EXECUTOR, "data", "ebs-once", null, null), "as data");
    passes(
        "the first client-mode executor",
        ofPod(Recorded.mounting(Recorded.clientExecutor(), "ebs-once", 1)));
    String claim =
        "{kind: PersistentVolumeClaim, metadata: {name: c, namespace: analytics}, spec:"
            + " {storageClassName: %s, accessModes: [%s]}}";
    denies(
        "ReadWriteMany on EBS",
        aJob().mounting("c").state(claim.formatted("gp3", "ReadWriteMany")),
        "claim c");
    warns(
        "an unlisted provisioner",
        aJob().mounting("c").state(claim.formatted("odd", "ReadWriteOnce")),
        "probably");
    warns(
        "executors that are held to one node",
        aJob().mounting("ebs-once").set(SparkKey.NODE_SELECTOR + "kubernetes.io/hostname", "a"),
        "ebs-once");
    warns(
        "a local volume, which draws its pods to its node",
        aJob()
            .mounting("c")
            .state(claim.formatted("odd", "ReadWriteOnce"))
            .policy("provisioners: {example.csi.io: local}"),
        "claim c");
    denies(
        "ReadWriteOncePod even on one node",
        aJob().mounting("efs-one-pod").set(SparkKey.NODE_SELECTOR + "kubernetes.io/hostname", "a"),
        "efs-one-pod");
    passes(
        "ReadOnlyMany on a disk",
        aJob().mounting("c").state(claim.formatted("gke", "ReadOnlyMany")));
    passes(
        "ReadWriteMany on a policy's block storage",
        aJob()
            .mounting("c")
            .state(claim.formatted("odd", "ReadWriteMany"))
            .policy("provisioners: {example.csi.io: block}"));
    passes("one executor", aJob().mounting("ebs-once").set(SparkKey.INSTANCES, 1));
    passes("ReadWriteOnce on EFS", aJob().mounting("efs-once"));
    passes("ReadWriteMany", aJob().mounting("fsx-many"));
    passes(
        "the driver alone", aJob().claim(Role.DRIVER, "spark-local-dir-1", "ebs-once", null, null));
    String volume = "volumes: [{name: %1$s, %2$s}], " + MOUNT.replace("%s", "%1$s");
    for (String disk :
        List.of(
            "awsElasticBlockStore: {volumeID: v}",
            "gcePersistentDisk: {pdName: d}",
            "azureDisk: {diskName: d}")) {
      denies(
          "a local dir on " + disk,
          aJob().template(volume.formatted("spark-local-dir-1", disk)),
          "one disk");
      warns("data on " + disk, aJob().template(volume.formatted("data", disk)), "ReadWriteMany");
      passes(
          "one executor on " + disk,
          aJob().set(SparkKey.INSTANCES, 1).template(volume.formatted("spark-local-dir-1", disk)));
    }
    passes(
        "a read-only Persistent Disk",
        aJob()
            .template(volume.formatted("data", "gcePersistentDisk: {pdName: d, readOnly: true}")));
  }

  private void sizeWithoutUnit() {
    rule("size-without-unit");
    denies("bytes", aJob().onDemand(1, "gp3", "200"), "200Gi");
    denies("thousandths", scratch("500m"), "500m");
    denies(
        "an ephemeral volume",
        aJob()
            .template(
                "volumes: [{name: spark-local-dir-1, ephemeral: {volumeClaimTemplate: {spec:"
                    + " {resources: {requests: {storage: 80}}}}}}], containers: [{volumeMounts:"
                    + " [{name: spark-local-dir-1, mountPath: /a}]}]"),
        "volume spark-local-dir-1");
    passes("a whole size in bytes", aJob().onDemand(1, "gp3", "21474836480"));
    passes(
        "a sidecar's tiny emptyDir",
        aJob().template("volumes: [{name: socket, emptyDir: {sizeLimit: 1024}}]"));
    passes("a small size with its unit", scratch("512Ki"));
    passes("no limit", scratch("0"));
    passes(
        "a size that Spark would not use",
        aJob().mounting("fsx-many").set(claimKey(9, ConfVolume.SIZE_LIMIT), "200"));
    passes(
        "a volume of secrets", aJob().template(OTHER_DRIVER.formatted("secrets.stackable.tech")));
    warns(
        "a claim for data",
        aJob().claim(Role.EXECUTOR, "data", "OnDemand", "gp3", "200"),
        "volume data");
  }

  private void slowShuffleStorage() {
    rule("slow-shuffle-storage");
    warns("EFS", aJob().mounting("efs-once"), "on EFS");
    passes("Lustre", aJob().mounting("fsx-many"));
    passes("data on EFS", aJob().claim(Role.EXECUTOR, "data", "efs-once", null, null));
  }

  private void storageClassMissing() {
    rule("storage-class-missing");
    denies("a typo", aJob().onDemand(1, "gp33", "1Gi"), "gp33 does not exist");
    passes("it exists", onEbs());
    passes(
        "a class that Spark would not use",
        aJob().mounting("fsx-many").set(claimKey(9, ConfVolume.STORAGE_CLASS), "gone"));
    cannotTell("a placeholder", aJob().onDemand(1, "<CLASS>", "1Gi"), "placeholder");
  }

  private void unprovisionableClaim() {
    rule("unprovisionable-claim");
    denies("Lustre", aJob().onDemand(1, "fsx", "1Gi"), "file system");
    denies("a bucket", aJob().onDemand(1, "s3", "1Gi"), "bucket");
    denies("a small io2", aJob().onDemand(1, "io2", "3Gi"), "4Gi or more");
    passes("a size that rounds up to the minimum", aJob().onDemand(1, "io2", "4G"));
    passes("a static Lustre claim", aJob().mounting("fsx-many"));
    passes(
        "a bucket for data",
        aJob()
            .template(OTHER_DRIVER.formatted("bucket"))
            .state(
                "{kind: StorageClass, metadata: {name: bucket}, provisioner: blob.csi.azure.com}"));
  }

  private void unsupportedLocalDir() {
    rule("unsupported-local-dir");
    denies("an ephemeral volume", kubeflow("ephemeral: {}"), "executor.template");
    passes("NFS", kubeflow("nfs: {server: s, path: /}"));
  }

  private void unusedClaim() {
    rule("unused-claim");
    warns("another name", aJob().claim(Role.EXECUTOR, "data", "OnDemand", "gp3", "1Gi"), "rename");
    passes("beside a local dir", onEbs().claim(Role.EXECUTOR, "data", "OnDemand", "gp3", "1Gi"));
  }

  private void volumeOwnership() {
    rule("volume-ownership");
    warns("non-root", onEbs().template("securityContext: {runAsUser: 185}"), "fsGroup");
    passes("with a group", onEbs().template("securityContext: {runAsUser: 185, fsGroup: 185}"));
    passes(
        "the container is root",
        onEbs()
            .template(
                "securityContext: {runAsUser: 185}, containers: [{securityContext: {runAsUser:"
                    + " 0}}]"));
    passes(
        "an init container prepares it",
        onEbs()
            .template(
                "securityContext: {runAsNonRoot: true}, initContainers: [{volumeMounts: [{name:"
                    + " spark-local-dir-1}]}]"));
  }

  private static TestJob disk(String name) {
    ConfVolume keys = new ConfVolume(Role.EXECUTOR, "hostPath", name);
    return aJob()
        .set(keys.key(ConfVolume.MOUNT_PATH), "/scratch")
        .set(keys.key("options.path"), "/mnt");
  }

  private static TestJob scratch(String size) {
    return aJob()
        .set(SCRATCH.key(ConfVolume.MOUNT_PATH), "/scratch")
        .set(SCRATCH.key(ConfVolume.SIZE_LIMIT), size);
  }

  private static TestJob kubeflow(String source) {
    return ofPod(
        Trees.yaml(
            "{apiVersion: sparkoperator.k8s.io/v1beta2, kind: SparkApplication, spec: {volumes: [{name: spark-local-dir-1, %s}], executor: {volumeMounts: [{name: spark-local-dir-1, mountPath: /d}]}}}"
                .formatted(source)));
  }

  private static TestJob resizing(String storageClass) {
    return aJob()
        .version("4.2.0")
        .onDemand(1, storageClass, "9Gi")
        .set(SparkKey.PLUGINS, "org.apache.spark.scheduler.cluster.k8s.ExecutorPVCResizePlugin")
        .state(
            "{kind: StorageClass, metadata: {name: grows}, provisioner: ebs.csi.aws.com,"
                + " allowVolumeExpansion: true}");
  }
}
