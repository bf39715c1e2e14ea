package io.shuffleguard.judge;

import static org.assertj.core.api.Assertions.assertThat;

import io.shuffleguard.testing.TestJob;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExceptionsTest {
  private static final String RULE = "dra-block-storage-at-scale";

  /** The test's day is 2027-01-15. */
  private static Finding under(String exception) {
    return TestJob.onEbs()
        .dynamic(500)
        .policy("exceptions: [{rules: [" + RULE + "], reason: backfill, " + exception + "}]")
        .finding(RULE)
        .orElseThrow();
  }

  @Test
  void anExceptionHoldsThroughItsLastDayAndIsCited() {
    Finding finding = under("namespace: 'ana*', appName: 'daily-jo?n', expires: 2027-01-15");
    assertThat(finding.severity()).isEqualTo(Finding.Severity.WARN);
    assertThat(finding.message()).startsWith("allowed by exception until 2027-01-15 (backfill)");
  }

  @Test
  void anExpiredOneIsNamedInTheRefusal() {
    assertThat(under("expires: 2027-01-14"))
        .matches(Finding::refuses)
        .extracting(Finding::message)
        .asString()
        .endsWith("exception expired on 2027-01-14");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "appName: daily",
        "appName: daily.join",
        "appName: '*-joins'",
        "namespace: analytic"
      })
  void aNearMissIsNotCovered(String scope) {
    assertThat(under(scope + ", expires: 2030-01-01"))
        .matches(Finding::refuses)
        .extracting(Finding::message)
        .asString()
        .doesNotContain("exception");
  }

  @Test
  void overridesGoBothWays() {
    assertThat(
            TestJob.onEbs().dynamic(500).policy("rules: {" + RULE + ": warn}").verdict().refuses())
        .isFalse();
    assertThat(TestJob.onEbs().dynamic(500).policy("rules: {" + RULE + ": ignore}").finding(RULE))
        .isEmpty();
    assertThat(
            TestJob.onEbs()
                .dynamic(10)
                .policy("rules: {dra-block-storage: deny}")
                .verdict()
                .refuses())
        .isTrue();
  }
}
