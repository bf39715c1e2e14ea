package io.shuffleguard.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.admission.Admission;
import io.shuffleguard.admission.ReviewParser;
import io.shuffleguard.context.Context;
import io.shuffleguard.document.BadInput;
import io.shuffleguard.document.Quantities;
import io.shuffleguard.document.Text;
import io.shuffleguard.judge.Judge;
import io.shuffleguard.policy.Policy;
import io.shuffleguard.read.file.JobFile;
import io.shuffleguard.read.file.Reading;
import io.shuffleguard.spark.PropertiesText;
import io.shuffleguard.spark.Setting;
import io.shuffleguard.spark.SparkVersion;
import io.shuffleguard.spark.Unknown;
import io.shuffleguard.testing.InProcessWebhook;
import io.shuffleguard.testing.Trees;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.LocalDate;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Jazzer's entry point. A parser may reject its input in its own way; anything else is a find. */
public enum FuzzTarget {
  /** A key, a value and a conf, separated by zero bytes. */
  CONF {
    @Override
    void run(String input) {
      String[] parts = input.split("\0", 3);
      if (parts.length < 3 || parts[0].isEmpty()) {
        return;
      }
      Map<String, String> expected;
      try {
        expected = PropertiesText.parse(parts[2]);
      } catch (IllegalArgumentException malformedEscape) {
        return;
      }
      expected.put(parts[0], parts[1]);
      assertThat(PropertiesText.parse(PropertiesText.edit(parts[2], Map.of(parts[0], parts[1]))))
          .isEqualTo(expected);
    }
  },
  /** Sizes, times, numbers and versions. */
  VALUES {
    @Override
    void run(String input) {
      Setting setting = new Setting("key", input);
      Stream.<Supplier<Optional<?>>>of(
              setting::flag,
              setting::integer,
              setting::decimal,
              setting::milliCpu,
              () -> setting.seconds(TimeUnit.SECONDS))
          .forEach(reader -> Unknown.orElse(reader, Optional.empty()));
      Quantities.units(input)
          .ifPresent(
              bytes -> assertThat(Quantities.units(Quantities.ofBytes(bytes))).contains(bytes));
      Stream.of(SparkVersion.parse(input), SparkVersion.ofImage(input))
          .flatMap(Optional::stream)
          .forEach(version -> assertThat(SparkVersion.parse(version.toString())).contains(version));
    }
  },
  SCRIPT {
    @Override
    void run(String input) {
      audit("a.sh", input);
    }
  },
  MANIFEST {
    @Override
    void run(String input) {
      audit("a.yaml", input);
    }
  },
  MARKDOWN {
    @Override
    void run(String input) {
      audit("a.md", input);
    }
  },

  REVIEW {
    @Override
    void run(String input) {
      try {
        ReviewParser.parse(input.getBytes(UTF_8));
      } catch (ReviewParser.NotAReview e) {
        return;
      }
      ObjectNode review = (ObjectNode) Trees.json(input);
      JsonNode object = review.at("/request/object");
      if (!object.isObject() || object.toString().contains("\\\\u")) {
        return;
      }
      JsonNode stored =
          InProcessWebhook.patched(object, DOOR.respond(Admission.Route.MUTATE, review));
      review.withObject("/request").put("dryRun", true).set("object", stored);
      assertThat(DOOR.respond(Admission.Route.MUTATE, review).fieldNames())
          .toIterable()
          .containsExactly("uid", "allowed");
      assertThat(DOOR.respond(Admission.Route.VALIDATE, review).path("warnings").toString())
          .doesNotContain("\"[not-judged]");
      DOOR.log.clear();
    }
  };

  private static final InProcessWebhook DOOR = new InProcessWebhook();

  abstract void run(String input);

  public static void fuzzerTestOneInput(byte[] input) {
    valueOf(System.getProperty("fuzz.target")).run(new String(input, UTF_8));
  }

  private static void audit(String name, String input) {
    Context context = new Context(Policy.BUILT_IN, DOOR.store(), LocalDate.EPOCH);
    Reading reading = new Reading("", path -> new Text(path, 1, input), object -> {});
    try {
      new JobFile(name, true, reading).read(new ByteArrayInputStream(input.getBytes(UTF_8)));
      reading.found.forEach(
          found ->
              found
                  .workload()
                  .apply(DOOR.store())
                  .ifPresent(workload -> Judge.predict(workload, context)));
      assertThat(reading.errors).allMatch(error -> error.line() > 0);
    } catch (BadInput e) {
      assertThat(e.line()).as(e.getMessage()).isPositive();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
