package io.shuffleguard.admission;

import static io.shuffleguard.testing.TestJob.onEbs;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.policy.Mode;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.testing.InProcessWebhook;
import io.shuffleguard.testing.Recorded;
import io.shuffleguard.testing.TestJob;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The mutator fails open, so the validator may meet an object that nobody has changed. */
class StoredObjectTest {

  private static final String BOUND = "sparkDefaults: {" + SparkKey.MAX_EXECUTORS + ": '40'}";

  private final InProcessWebhook webhook = new InProcessWebhook(BOUND, Mode.DISABLED);
  private final TestJob unbounded = onEbs().set(SparkKey.DYNAMIC, true);

  @Test
  void aConfThatMissedItsDefaultsIsRefused() {
    assertThat(webhook.validate(unbounded.configMap(), "analytics").at("/status/message").asText())
        .contains("[dra-block-storage-at-scale]", "any number of");
  }

  @Test
  void theSameConfIsAdmittedOnceItHasThem() {
    JsonNode response = webhook.validate(webhook.stored(unbounded.configMap()), "analytics");
    assertThat(response.at("/auditAnnotations/findings").asText())
        .isEqualTo("dra-block-storage=warn");
  }

  @Test
  void warnModeAndOperatorsResourcesAreJudgedAsEnforcementWouldLeaveThem() {
    assertThat(
            List.of(
                webhook.validate(unbounded.configMap(), "warned"),
                webhook.validate(unbounded.resource(), "analytics")))
        .extracting(response -> response.at("/auditAnnotations/verdict").asText())
        .containsOnly("allow");
  }

  @Test
  void aPodThatMissedItsInjectionsIsJudgedWithoutThem() {
    InProcessWebhook strict =
        new InProcessWebhook(
            "rules: {short-grace-period: deny, oversized-node: deny}", Mode.DISABLED);
    ObjectNode driver = Recorded.driver();
    driver.withObject("/spec").put("terminationGracePeriodSeconds", 0);
    for (ObjectNode pod : List.of(driver, Recorded.clientExecutor())) {
      assertThat(strict.validate(pod, "analytics").path("allowed").asBoolean()).isFalse();
      assertThat(strict.validate(strict.stored(pod), "analytics").path("allowed").asBoolean())
          .isTrue();
    }
  }
}
