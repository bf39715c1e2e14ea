package io.shuffleguard.admission;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.micrometer.core.instrument.Counter;
import io.shuffleguard.server.example.Example;
import io.shuffleguard.testing.InProcessWebhook;
import io.shuffleguard.testing.Recorded;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * A cluster-mode executor's only call says what the validator would have said of the patched pod.
 */
class OneCallTest {
  @Test
  void itsWarningsAnnotationsEventsAndCountsStay() {
    ObjectNode warned = Recorded.executor();
    warned.withObject("/spec/nodeSelector").put("node.kubernetes.io/instance-type", "r5.24xlarge");
    List<ObjectNode> executors =
        Stream.concat(
                Stream.of(warned),
                Recorded.ALL.stream().map(recording -> Example.objects(recording).get(2)))
            .toList();
    for (ObjectNode executor : executors) {
      InProcessWebhook one = new InProcessWebhook();
      InProcessWebhook two = new InProcessWebhook();
      JsonNode only = one.mutate(executor, Example.NAMESPACE);
      JsonNode stored = InProcessWebhook.patched(executor, only);
      JsonNode second = two.validate(stored, Example.NAMESPACE);
      assertThat(only.path("warnings")).isEqualTo(second.path("warnings"));
      assertThat(only.path("auditAnnotations"))
          .isNotEmpty()
          .isEqualTo(second.path("auditAnnotations"));
      assertThat(one.events).isEqualTo(two.events);
      assertThat(counts(one)).isNotEmpty().isEqualTo(counts(two));
    }
    assertThat(new InProcessWebhook().mutate(warned, Example.NAMESPACE).path("warnings").toString())
        .contains("[oversized-node]");
  }

  @Test
  void aReinvocationIsNotCountedAgain() {
    InProcessWebhook webhook = new InProcessWebhook();
    JsonNode stored = webhook.stored(Recorded.executor());
    Map<String, Double> once = counts(webhook);
    webhook.mutate(stored, Example.NAMESPACE);
    assertThat(counts(webhook)).isEqualTo(once);
  }

  private static Map<String, Double> counts(InProcessWebhook webhook) {
    return webhook.meters.getMeters().stream()
        .filter(Counter.class::isInstance)
        .map(Counter.class::cast)
        .filter(
            counter ->
                counter.count() > 0
                    && counter.getId().toString().matches(".*(findings|validate).*"))
        .collect(Collectors.toMap(counter -> counter.getId().toString(), Counter::count));
  }
}
