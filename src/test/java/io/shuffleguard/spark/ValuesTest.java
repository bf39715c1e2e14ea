package io.shuffleguard.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fabric8.kubernetes.api.model.Quantity;
import io.shuffleguard.document.Quantities;
import java.math.RoundingMode;
import java.util.HashMap;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ValuesTest {
  @Test
  void aChainOfReferencesEndsAtItsLimitAndABombAtOnce() {
    Map<String, String> conf = new HashMap<>(Map.of("k0", "7", "b0", "x"));
    for (int i = 1; i <= 17; i++) {
      conf.put("k" + i, "${k" + (i - 1) + "}");
      conf.put("b" + i, ("${b" + (i - 1) + "}").repeat(100));
    }
    assertThat(SparkConf.of(conf).get("k16").integer()).contains(7);
    assertThatThrownBy(SparkConf.of(conf).get("k17")::integer)
        .isInstanceOf(Unknown.Invalid.class)
        .hasMessageContaining("more than 16");
    assertThatThrownBy(SparkConf.of(conf).get("b15")::text).isInstanceOf(Unknown.Invalid.class);
  }

  @ParameterizedTest
  @CsvSource({
    "apache/spark:4.3.0,4.3.0",
    "host:5000/spark-py:v3.5.1-java17@sha256:1.2,3.5.1",
    "x/spark/emr-7.12.0:latest,3.5.6",
    "x/spark/emr-spark-8.0.0:latest,4.0.2",
    "x/job:emr6.10_test,3.3",
    "x/spark-bench:tpcds-4-spark-3.5.8-comet-0.15.0,3.5.8",
    "x/etl:3.1.2,",
    "spark:latest,",
    "spark-job:1.4.0,",
    "spark-job:3.9.1,",
    "spark:2024.11.3,",
    "spark.host:3000/job,",
    "spark:{{SPARK_VERSION}},"
  })
  void versionOfImage(String image, String version) {
    assertThat(SparkVersion.ofImage(image).map(Object::toString).orElse(null)).isEqualTo(version);
  }

  @ParameterizedTest
  @CsvSource({
    "6.2,3.0",
    "6.5,3.1",
    "6.7,3.2",
    "6.11,3.3",
    "6.12,3.4.0",
    "6.15,3.4.1",
    "7.1,3.5.0",
    "7.3,3.5.1",
    "7.5,3.5.2",
    "7.6,3.5.3",
    "7.8,3.5.4",
    "7.10,3.5.5",
    "7.13,3.5.6"
  })
  void versionOfEmrRelease(String release, String version) {
    assertThat(SparkVersion.parse("emr-" + release + ".0-latest").orElseThrow())
        .hasToString(version);
  }

  @ParameterizedTest
  @CsvSource({
    "${X},true",
    "$(X),true",
    "$X,true",
    "<S3_BUCKET>,true",
    "a{{ x }},true",
    "5$,false",
    "a<b,false",
    "{x},false"
  })
  void placeholders(String text, boolean expected) {
    assertThat(Setting.isPlaceholder(text)).isEqualTo(expected);
  }

  @Property(seed = "2", tries = 500)
  void quantitiesAgreeWithTheKubernetesClient(@ForAll("quantities") String text) {
    assertThat(Quantities.units(text))
        .contains(
            new Quantity(text)
                .getNumericalAmount()
                .setScale(0, RoundingMode.CEILING)
                .longValueExact());
  }

  @Provide
  Arbitrary<String> quantities() {
    return Combinators.combine(
            Arbitraries.integers().between(0, 9999),
            Arbitraries.of("", ".5", ".25"),
            Arbitraries.of("", "m", "k", "M", "G", "T", "Ki", "Mi", "Gi", "Ti", "e3"))
        .as((a, b, c) -> a + b + c);
  }

  @Property(seed = "3", tries = 500)
  void aSizeReadsBack(@ForAll long any) {
    assertThat(Quantities.units(Quantities.ofBytes(any >>> 24 << 20))).contains(any >>> 24 << 20);
  }
}
