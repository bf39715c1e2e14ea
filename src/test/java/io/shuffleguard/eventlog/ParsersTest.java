package io.shuffleguard.eventlog;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.shuffleguard.testing.TestLog;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;

class ParsersTest {
  private static final List<String> LINES = TestLog.exampleText().lines().toList();

  @Property(seed = "2", tries = 3000)
  void aDamagedLineGivesAnEventOrAnError(@ForAll Random random) {
    byte[] line = LINES.get(random.nextInt(LINES.size())).getBytes(UTF_8);
    byte[] marks = "\"{}[]:,-0e\\n ".getBytes(UTF_8);
    for (int i = random.nextInt(3); i >= 0; i--) {
      line[random.nextInt(Math.min(line.length, random.nextBoolean() ? 400 : line.length))] =
          marks[random.nextInt(marks.length)];
    }
    EventJson json = new EventJson(ByteBuffer.wrap(line));
    Throwable thrown = catchThrowable(() -> EventParser.read(String.valueOf(json.name()), json));
    assertThat(Stream.ofNullable(thrown))
        .allMatch(e -> e instanceof IOException || e instanceof EventField.InvalidException);
  }

  @Property(seed = "3", tries = 100)
  void linesOfAnyLengthComeBackWhole(
      @ForAll @Size(max = 8) List<@IntRange(max = 700_000) Integer> lengths) throws IOException {
    String text = lengths.stream().map(length -> "x".repeat(length) + "\n").collect(joining());
    LineReader lines =
        new LineReader(new ByteArrayInputStream(text.getBytes(UTF_8)), "log", 700_000, count -> {});
    List<Integer> read = new ArrayList<>();
    for (List<LineReader.Line> batch = lines.next(); !batch.isEmpty(); batch = lines.next()) {
      for (LineReader.Line line : batch) {
        read.add(line.json().line().remaining());
        assertThat(line.number()).isEqualTo(read.size());
      }
    }
    assertThat(read).isEqualTo(lengths);
  }
}
