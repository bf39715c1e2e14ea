package io.shuffleguard.cluster;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.document.Printable;
import io.shuffleguard.policy.Mode;
import io.shuffleguard.spark.Hold;
import io.shuffleguard.storage.Namespace;
import java.time.Duration;
import java.time.Instant;
import org.jboss.logging.Logger;

/** Removes our scheduling gate from held executors. It is the one write to pods that we make. */
final class Releaser {
  private static final Logger LOG = Logger.getLogger(Releaser.class);
  private static final ApiResource PODS = new ApiResource("", "v1", "pods", true, Hold.LABEL);
  private static final String OUR_WEBHOOKS =
      "apis/admissionregistration.k8s.io/v1/mutatingwebhookconfigurations/shuffleguard";
  private static final Duration RIGHTS_LAST = Duration.ofMinutes(1);

  private final Api api;
  private final FactStore store;
  private final Mode defaultMode;
  private final Watch watch;
  private Instant rightsExpire = Instant.EPOCH;

  Releaser(Api api, FactStore store, Mode defaultMode) {
    this.api = api;
    this.store = store;
    this.defaultMode = defaultMode;
    CappedExecutors capped = store.capped();
    this.watch = new Watch(api, PODS, new Watch.Sink(capped::put, capped::remove, capped.keys()));
  }

  Watch watch() {
    return watch;
  }

  /** Called again and again, from one thread. */
  void release() {
    if (!watch.hasSynced()) {
      return;
    }
    if (Instant.now().isAfter(rightsExpire)) {
      checkRights();
    }
    if (store.capped().held() == 0) {
      return;
    }
    // Once Shuffleguard is switched off, nobody may be left waiting for it.
    boolean isOff = api.get(OUR_WEBHOOKS).join().isMissing();
    store.capped().due(namespace -> !isOff && isEnforced(namespace)).forEach(this::removeGate);
  }

  /**
   * An executor is held only while its gate can be removed, which an earlier release's role
   * forbids.
   */
  private void checkRights() {
    ObjectNode review =
        JsonNodeFactory.instance
            .objectNode()
            .put("apiVersion", "authorization.k8s.io/v1")
            .put("kind", "SelfSubjectAccessReview");
    review
        .putObject("spec")
        .putObject("resourceAttributes")
        .put("verb", "patch")
        .put("resource", PODS.plural());
    Api.Reply reply =
        api.post("apis/authorization.k8s.io/v1/selfsubjectaccessreviews", review).join();
    if (reply.isOk()) {
      rightsExpire = Instant.now().plus(RIGHTS_LAST);
      store.setReleasesExecutors(reply.body().path("status").path("allowed").asBoolean());
      if (!store.releasesExecutors()) {
        LOG.warn("the role may not patch pods, so no executor is held");
      }
    }
  }

  private boolean isEnforced(String namespace) {
    return store
        .namespace(namespace)
        .value()
        .map(Namespace::mode)
        .map(Mode.ENFORCE.toString()::equals)
        .orElse(defaultMode == Mode.ENFORCE);
  }

  private void removeGate(CappedExecutors.Executor executor) {
    String gate = "/spec/schedulingGates/" + executor.gate();
    ArrayNode patch = JsonNodeFactory.instance.arrayNode();
    patch.addObject().put("op", "test").put("path", gate + "/name").put("value", Hold.GATE);
    patch.addObject().put("op", "remove").put("path", gate);
    Api.Reply reply = api.patch(PODS.path(executor.namespace(), executor.name()), patch).join();
    // The test fails, with 422, where another replica came first.
    if (!reply.isOk() && !reply.isMissing() && reply.status() != 422) {
      LOG.warn(
          Printable.line(
              "cannot release %s/%s: %s"
                  .formatted(executor.namespace(), executor.name(), reply.reason())));
    }
  }
}
