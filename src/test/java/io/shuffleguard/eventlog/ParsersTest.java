package io.shuffleguard.eventlog;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.testing.TestLog;
import io.shuffleguard.testing.Trees;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class ParsersTest {
  private static final List<String> LINES = TestLog.exampleText().lines().toList();
  private static final List<String> SUCCESSES =
      LINES.stream().filter(line -> line.contains("{\"Reason\":\"Success\"}")).toList();

  @Property(seed = "1", tries = 300)
  void theQuickWayReadsWhatTheJsonParserReads(
      @ForAll @IntRange(max = 999) int which,
      @ForAll @Size(5) List<@LongRange(max = 999_999_999_999_999L) Long> sizes,
      @ForAll String accumulator)
      throws IOException {
    ObjectNode event = (ObjectNode) Trees.json(SUCCESSES.get(which % SUCCESSES.size()));
    event
        .withObject("/Task Info/Accumulables/0")
        .put("Name", accumulator + "\"Shuffle Bytes Written\":7,");
    event.withObject("/Task Metrics").put("Disk Bytes Spilled", sizes.get(0));
    event
        .withObject("/Task Metrics/Shuffle Write Metrics")
        .put("Shuffle Bytes Written", sizes.get(1));
    event
        .withObject("/Task Metrics/Shuffle Read Metrics")
        .put("Remote Bytes Read", sizes.get(2))
        .put("Local Bytes Read", sizes.get(3))
        .put("Remote Bytes Read To Disk", sizes.get(4));
    byte[] line = event.toString().getBytes(UTF_8);

    Optional<Event> quick = new UsualTaskEnd().read(line, 0, line.length);

    assertThat(quick).isEqualTo(EventParser.read("SparkListenerTaskEnd", line, 0, line.length));
    assertThat(((Event.TaskEnd) quick.orElseThrow()).bytes())
        .isEqualTo(
            new Event.Bytes(sizes.get(1), sizes.get(2) + sizes.get(3), sizes.get(0), sizes.get(4)));
  }

  @Test
  void noPartOfALineIsTakenForAllOfIt() {
    byte[] line = SUCCESSES.get(0).getBytes(UTF_8);
    assertThat(
            IntStream.rangeClosed(0, line.length)
                .filter(end -> new UsualTaskEnd().read(line, 0, end).isPresent()))
        .containsExactly(line.length);
  }

  @Property(seed = "2", tries = 3000)
  void aDamagedLineGivesAnEventOrAnError(@ForAll Random random) {
    byte[] line = LINES.get(random.nextInt(LINES.size())).getBytes(UTF_8);
    byte[] marks = "\"{}[]:,-0e\\n ".getBytes(UTF_8);
    for (int i = random.nextInt(3); i >= 0; i--) {
      line[random.nextInt(Math.min(line.length, random.nextBoolean() ? 400 : line.length))] =
          marks[random.nextInt(marks.length)];
    }
    Throwable thrown =
        catchThrowable(
            () -> {
              if (new UsualTaskEnd().read(line, 0, line.length).isEmpty()) {
                EventParser.read(
                    String.valueOf(EventParser.name(line, 0, line.length)), line, 0, line.length);
              }
            });
    assertThat(Stream.ofNullable(thrown)).allMatch(IOException.class::isInstance);
  }

  @Property(seed = "3", tries = 100)
  void linesOfAnyLengthComeBackWhole(
      @ForAll @Size(max = 8) List<@IntRange(max = 700_000) Integer> lengths) throws IOException {
    String text = lengths.stream().map(length -> "x".repeat(length) + "\n").collect(joining());
    Lines lines =
        new Lines(new ByteArrayInputStream(text.getBytes(UTF_8)), "log", 700_000, count -> {});
    List<Integer> read = new ArrayList<>();
    while (lines.next()) {
      read.add(lines.end() - lines.start());
    }
    assertThat(read).isEqualTo(lengths);
  }
}
