package io.shuffleguard.diagnose;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.cluster.events.PodEvent;
import java.time.Instant;
import java.util.Comparator;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * A Kubernetes Event.
 *
 * @param uid of the object that it is about; may be empty
 * @param node empty unless a kubelet wrote it
 */
record Event(
    String reason, String uid, String node, boolean isOurs, Instant firstTime, Evidence evidence) {
  static Event of(JsonNode event) {
    JsonNode about = event.path("involvedObject");
    String kind = about.path("kind").asText().toLowerCase(Locale.ROOT);
    // Each of the two Events APIs has its own fields for the time.
    Instant time =
        Stream.of("/metadata/creationTimestamp", "/lastTimestamp", "/series/lastObservedTime")
            .map(field -> Evidence.time(event.at(field)))
            .max(Comparator.naturalOrder())
            .orElseThrow();
    return new Event(
        event.path("reason").asText(),
        about.path("uid").asText(),
        event.at("/source/host").asText(),
        event.at("/source/component").asText().equals("shuffleguard"),
        Evidence.time(event.at("/metadata/creationTimestamp")),
        new Evidence(
            kind.replace("persistentvolumeclaim", "pvc") + "/" + about.path("name").asText(),
            time,
            event.path("message").asText()));
  }

  boolean isOurRefusal() {
    return isOurs() && reason.equals(PodEvent.Reason.REFUSED.label);
  }
}
