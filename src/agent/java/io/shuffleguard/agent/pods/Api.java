package io.shuffleguard.agent.pods;

import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodBuilder;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.shuffleguard.agent.Internals;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.deploy.k8s.KubernetesConf$;
import org.apache.spark.deploy.k8s.SparkPod;
import org.apache.spark.scheduler.cluster.k8s.ExecutorPodsAllocator;
import org.apache.spark.scheduler.cluster.k8s.KubernetesExecutorBuilder;

/** The agent's calls to the API server, with the driver's own client. Each of them may throw. */
final class Api {
  private static final String APP_LABEL = "spark-app-selector";

  private final SparkContext context;
  private final ExecutorPodsAllocator spark;
  private final KubernetesClient client;
  private final String namespace;

  Api(SparkContext context, ExecutorPodsAllocator spark) {
    this.context = context;
    this.spark = spark;
    this.client = (KubernetesClient) Internals.get(spark, "kubernetesClient");
    this.namespace = context.conf().get("spark.kubernetes.namespace", "default");
  }

  /** The pod that Spark would create for this executor id, with the lost pod's claims. */
  Pod build(String executor, ExecutorPod lost) {
    SparkPod built =
        ((KubernetesExecutorBuilder) Internals.get(spark, "executorBuilder"))
            .buildFromFeatures(
                KubernetesConf$.MODULE$.createExecutorConf(
                    (SparkConf) Internals.get(spark, "conf"),
                    executor,
                    context.applicationId(),
                    spark.driverPod(),
                    lost.profile),
                context.env().securityManager(),
                client,
                context.resourceProfileManager().resourceProfileFromId(lost.profile))
            .pod();
    Pod pod = new PodBuilder(built.pod()).build();
    List<Container> containers = new ArrayList<>(pod.getSpec().getContainers());
    containers.add(built.container());
    pod.getSpec().setContainers(containers);
    for (Volume volume : pod.getSpec().getVolumes()) {
      if (volume.getPersistentVolumeClaim() != null && lost.claims.containsKey(volume.getName())) {
        volume.getPersistentVolumeClaim().setClaimName(lost.claims.get(volume.getName()));
      }
    }
    // Spark lists the local dirs in a random order, which decides the volume that a file is on.
    ExecutorPod.variable(lost.pod, ExecutorPod.LOCAL_DIRS)
        .ifPresent(
            old ->
                ExecutorPod.variable(pod, ExecutorPod.LOCAL_DIRS)
                    .ifPresent(variable -> variable.setValue(old.getValue())));
    return pod;
  }

  Pod create(Pod pod) {
    return client.pods().inNamespace(namespace).resource(pod).create();
  }

  void deletePod(String name) {
    client.pods().inNamespace(namespace).withName(name).delete();
  }

  /** Empty also for a claim that belongs to another application. */
  Optional<PersistentVolumeClaim> claim(String name) {
    return read(name)
        .filter(claim -> claim.getMetadata().getLabels() != null)
        .filter(
            claim ->
                context.applicationId().equals(claim.getMetadata().getLabels().get(APP_LABEL)));
  }

  void deleteClaim(String name) {
    client.persistentVolumeClaims().inNamespace(namespace).withName(name).delete();
  }

  /** A driver may have only one of the rights {@code get} and {@code list}. */
  private Optional<PersistentVolumeClaim> read(String name) {
    try {
      return Optional.ofNullable(
          client.persistentVolumeClaims().inNamespace(namespace).withName(name).get());
    } catch (KubernetesClientException e) {
      return client
          .persistentVolumeClaims()
          .inNamespace(namespace)
          .withLabel(APP_LABEL, context.applicationId())
          .list()
          .getItems()
          .stream()
          .filter(claim -> claim.getMetadata().getName().equals(name))
          .findFirst();
    }
  }
}
