package io.shuffleguard.testcluster;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.testing.Child;
import io.shuffleguard.testing.Ran;
import java.time.Instant;
import java.util.Collections;
import java.util.Set;
import java.util.stream.Collectors;

/** The process of one pod. */
final class Container {
  private final Set<String> claims;
  private final Child child;
  private Instant deadline;

  Container(JsonNode pod, Child child) {
    this.claims = claims(pod);
    this.child = child;
  }

  boolean isAlive() {
    return child.process().isAlive();
  }

  int exitCode() {
    return child.process().exitValue();
  }

  boolean holdsClaimOf(JsonNode pod) {
    return isAlive() && !Collections.disjoint(claims, claims(pod));
  }

  /**
   * Signals the JVM once, and kills it after the grace period. The only {@code preStop} hook here
   * is Spark's, which sends SIGPWR and waits for the exit.
   */
  void shutDown(JsonNode pod) {
    if (deadline == null) {
      deadline = Instant.now().plusSeconds(pod.at("/metadata/deletionGracePeriodSeconds").asLong());
      String signal = pod.at("/spec/containers/0/lifecycle").has("preStop") ? "PWR" : "TERM";
      child
          .process()
          .children()
          .forEach(jvm -> Ran.command("bash", "-c", "kill -" + signal + " " + jvm.pid()));
    } else if (Instant.now().isAfter(deadline)) {
      kill();
    }
  }

  void kill() {
    child.close();
  }

  private static Set<String> claims(JsonNode pod) {
    return pod.at("/spec/volumes").findValuesAsText("claimName").stream()
        .map(name -> pod.at("/metadata/namespace").asText() + "/" + name)
        .collect(Collectors.toSet());
  }
}
