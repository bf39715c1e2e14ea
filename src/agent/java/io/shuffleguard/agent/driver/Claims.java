package io.shuffleguard.agent.driver;

import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.shuffleguard.agent.Log;
import java.util.Collection;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The agent's calls to the API server, with the driver's own client. None of them must succeed. */
final class Claims {
  private static final String APP_LABEL = "spark-app-selector";

  private final KubernetesClient client;
  private final String namespace;
  private final String appId;

  Claims(KubernetesClient client, String namespace, String appId) {
    this.client = client;
    this.namespace = namespace;
    this.appId = appId;
  }

  /** Whether all of them exist and are not being deleted; empty if the API server does not say. */
  Optional<Boolean> exist(Collection<String> names) {
    try {
      return Optional.of(
          names.stream()
              .map(this::read)
              .allMatch(
                  claim -> claim != null && claim.getMetadata().getDeletionTimestamp() == null));
    } catch (KubernetesClientException e) {
      return Optional.empty();
    }
  }

  boolean isGone(Pod pod) {
    try {
      return client.pods().inNamespace(namespace).withName(pod.getMetadata().getName()).get()
          == null;
    } catch (KubernetesClientException e) {
      return false;
    }
  }

  /** Deletes a pod that never started, and the claims that were made for this job's executors. */
  void discard(ExecutorPod pod, Set<String> onDemandVolumes) {
    try {
      client.pods().inNamespace(namespace).withName(pod.name).delete();
      pod.claims.forEach(
          (volume, claim) -> {
            if (onDemandVolumes.contains(volume)) {
              client.persistentVolumeClaims().inNamespace(namespace).withName(claim).delete();
            }
          });
    } catch (KubernetesClientException e) {
      Log.warn("could not delete " + pod.name + " and its claims: status " + e.getCode());
    }
  }

  /** Spark itself needs only one of the two rights. */
  private @Nullable PersistentVolumeClaim read(String name) {
    try {
      return client.persistentVolumeClaims().inNamespace(namespace).withName(name).get();
    } catch (KubernetesClientException e) {
      return client
          .persistentVolumeClaims()
          .inNamespace(namespace)
          .withLabel(APP_LABEL, appId)
          .list()
          .getItems()
          .stream()
          .filter(claim -> claim.getMetadata().getName().equals(name))
          .findFirst()
          .orElse(null);
    }
  }
}
