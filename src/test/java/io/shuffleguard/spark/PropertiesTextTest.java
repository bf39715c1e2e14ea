package io.shuffleguard.spark;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.StringReader;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class PropertiesTextTest {
  @Provide
  Arbitrary<String> confs() {
    return Arbitraries.of(
            "a", "b", "k", "=", ":", " ", "\t", "\\", "\\\\", "\n", "\n", "\r", "\r\n", "#", "!",
            "\\n", "\\u00e9", "é", "k=old\n", "\f")
        .list()
        .ofMaxSize(25)
        .map(parts -> String.join("", parts))
        .filter(text -> !text.matches("(?s).*\\\\u(?!00e9).*"));
  }

  @Provide
  Arbitrary<String> keys() {
    return Arbitraries.of("k", "a", "new", "a b", "#x", "é=:", "\n");
  }

  @Property(seed = "1", tries = 5000)
  void anEditedConfReadsBackWithEveryOtherValueIntact(
      @ForAll("confs") String conf, @ForAll("keys") String key, @ForAll String value)
      throws IOException {
    Properties expected = load(conf);
    expected.put(key, value);
    assertThat(load(PropertiesText.edit(conf, Map.of(key, value)))).isEqualTo(expected);
  }

  @Test
  void otherLinesStayByteForByte() {
    String head = "#made by Spark\r\nk=first\n  url = k8s\\://x \n";
    String tail = "\n! note\\\nz:é\n";
    assertThat(
            PropertiesText.edit(
                head + "k=two\\\n  lines" + tail,
                new TreeMap<>(Map.of("k", "v", "n", "1\nevil=2"))))
        .isEqualTo(head + "k=v" + tail + "n=1\\u000aevil=2\n");
  }

  private static Properties load(String text) throws IOException {
    Properties properties = new Properties();
    properties.load(new StringReader(text));
    // No setting has the empty key.
    properties.remove("");
    return properties;
  }
}
