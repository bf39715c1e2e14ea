package io.shuffleguard.eventlog;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdOutputStream;
import com.ning.compress.lzf.LZFOutputStream;
import io.shuffleguard.testing.Audited;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.TestLog;
import io.shuffleguard.testing.Trees;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPOutputStream;
import net.jpountz.lz4.LZ4BlockOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.xerial.snappy.SnappyOutputStream;

/** The forms that a log comes in, and what can be wrong with one. */
class LogFormsTest {
  private static final String TEXT = TestLog.exampleText();
  private static final byte[] BYTES = TEXT.getBytes(UTF_8);
  private static final JsonNode EXPECTED = figures(TestLog.EXAMPLE);

  @TempDir Path folder;

  @ParameterizedTest
  @EnumSource
  void aCodecMakesNoDifferenceWhateverTheFileIsCalled(Codec codec) throws IOException {
    assertThat(figures(write("download", compressed(codec, BYTES)))).isEqualTo(EXPECTED);
  }

  @ParameterizedTest
  @EnumSource
  void aLogThatIsCutShortGivesTheFiguresSoFar(Codec codec) throws IOException {
    byte[] whole = compressed(codec, BYTES);
    for (int percent = 50; percent < 80; percent += 7) {
      JsonNode advice =
          figures(write("app.inprogress", Arrays.copyOf(whole, whole.length * percent / 100)));
      assertThat(advice.path("caveats")).extracting(JsonNode::asText).containsExactly("unfinished");
      assertThat(advice.path("shuffleBytesWritten").asLong())
          .isBetween(1L, EXPECTED.path("shuffleBytesWritten").asLong());
    }
    assertThat(Ran.cli("advise", folder).ok()).contains("these are the figures so far");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void aByteOrderMarkAndWindowsLineEndsMakeNoDifference(String charset) throws IOException {
    write("saved", ("\uFEFF" + TEXT.replace("\n", "\r\n") + "\r\n").getBytes(charset));
    assertThat(figures(folder)).isEqualTo(EXPECTED);
  }

  @Test
  void unknownEventsAndAnotherLayoutMakeNoDifference() throws IOException {
    StringBuilder text = new StringBuilder("{\"Event\":\"com.example.Hello\",\"Stage ID\":[]}\n");
    for (String line : TEXT.lines().toList()) {
      text.append(
              Trees.JSON
                  .writer()
                  .with(SerializationFeature.ORDER_MAP_ENTRIES_BY_KEYS)
                  .writeValueAsString(Trees.JSON.readValue(line, Map.class)))
          .append("\n{ \"x\": 1, \"Event\": \"SparkListenerFromTheFuture\" }\n");
    }
    assertThat(figures(write("sorted", text.toString().getBytes(UTF_8)))).isEqualTo(EXPECTED);
  }

  @Test
  void aRollingLogIsReadInTheOrderOfItsNumbers() throws IOException {
    rolling(folder);
    assertThat(figures(folder)).isEqualTo(EXPECTED);
    assertThat(Audited.of(folder).gist()).isEqualTo("jobs=1");

    Files.delete(folder.resolve("eventlog_v2_app/events_7_app.zstd"));
    assertThat(figures(folder).path("caveats"))
        .extracting(JsonNode::asText)
        .containsExactly("events-missing");
  }

  @Test
  void aCompactedFileStandsInForThoseBeforeIt() throws IOException {
    write("eventlog_v2_app/events_1_app", BYTES);
    write("eventlog_v2_app/events_2_app", BYTES);
    write("eventlog_v2_app/events_2_app.compact", BYTES);
    JsonNode advice = figures(folder);
    assertThat(advice.path("shuffleBytesWritten")).isEqualTo(EXPECTED.path("shuffleBytesWritten"));
    assertThat(advice.path("caveats"))
        .extracting(JsonNode::asText)
        .containsExactly("events-missing");
  }

  @Test
  void aHistoryServersZipMayHoldSeveralAttempts() throws IOException {
    Path zip = folder.resolve("eventLogs-app.zip");
    try (FileSystem entries = FileSystems.newFileSystem(zip, Map.of("create", "true"))) {
      rolling(entries.getPath("/"));
      String earlier =
          TEXT.replaceFirst("(ApplicationStart.*\"Timestamp\":)[0-9]+", "$11700000000000");
      Files.write(entries.getPath("/app_2.lz4"), compressed(Codec.LZ4, earlier.getBytes(UTF_8)));
    }
    assertThat(TestLog.adviceOn(folder).path("runs"))
        .hasSize(2)
        .allMatch(
            run -> run.path("shuffleBytesWritten").equals(EXPECTED.path("shuffleBytesWritten")));
    assertThat(Audited.of(zip).gist()).isEqualTo("jobs=2");

    assertThat(error(write("cut.zip", Arrays.copyOf(Files.readAllBytes(zip), 2000))))
        .contains("cut.zip", "the zip is damaged or cut short");
  }

  @Test
  void whatIsNoEventLogIsNamedAsSuch() throws IOException {
    assertThat(error(folder)).contains("holds no Spark event log");
    for (String text :
        List.of(
            "",
            "kind: Pod\n",
            "{\"kind\": \"Pod\"}",
            "[1]\n",
            "{\"Event\": \"click\"}\n",
            "\0\0\0\1\2")) {
      assertThat(error(write("other", text.getBytes(UTF_8))))
          .contains("other", "is not a Spark event log");
    }
    assertThat(error(folder.resolve("absent"))).contains("absent: no such file");
    assertThat(error("s3://bucket/log")).contains("must be local files");
  }

  @Test
  void aDamagedLineIsNamedAndNotQuoted() throws IOException {
    assertThat(
            errorInLineTwo(
                "{\"Event\":\"SparkListenerEnvironmentUpdate\",\"Spark"
                    + " Properties\":{\"k\":hunter2}}"))
        .endsWith("log:2: the line is not valid JSON\n");
    assertThat(errorInLineTwo("{\"Event\":\"SparkListenerTaskEnd\",\"Stage ID\":\"one\"}"))
        .contains("log:2: the field \"Stage ID\" is not a whole number");
    assertThat(errorInLineTwo("{\"Event\":\"SparkListenerApplicationEnd\"}"))
        .contains("\"Timestamp\" is missing");
    assertThat(
            errorInLineTwo(
                "{\"Event\":\"SparkListenerApplicationEnd\",\"Timestamp\":1"
                    + "0".repeat(30)
                    + "}"))
        .contains("out of range");
    assertThat(errorInLineTwo("{\"Event\":\"SparkListenerJobStart\",\"x\":" + "[".repeat(100_000)))
        .contains("nested more than 200 deep");
  }

  @Test
  void eventsWithoutLineFeedsAreNotTakenForOne() throws IOException {
    assertThat(error(write("log", TEXT.replace('\n', '\r').getBytes(UTF_8))))
        .contains("log:1:", "a line feed must follow each event");
  }

  @Test
  void damageInsideACompressedFileIsNotTakenForItsEnd() throws IOException {
    byte[] bytes = compressed(Codec.LZ4, BYTES);
    Arrays.fill(bytes, bytes.length / 2, bytes.length / 2 + 50, (byte) 0xff);
    assertThat(error(write("log", bytes))).contains("its lz4 data is damaged");
  }

  @Test
  void aLogPastALimitIsRefused() throws IOException {
    assertThat(error(TestLog.EXAMPLE, "--max-size=100Ki")).contains("larger than the limit");
    assertThat(error(TestLog.EXAMPLE, "--max-line=1Ki"))
        .containsPattern("zstd:\\d+: the line is longer than the limit");
    assertThat(error(bomb("x"))).contains("bomb:1: the line is longer than the limit of 64Mi");
    assertThat(error(bomb("{\"Event\":\"SparkListenerTaskStart\"}\n")))
        .contains("expands to more than the limit of 500 times");
  }

  @Test
  void oneBadLogHidesNoOther() throws IOException {
    write("a", "{\"Event\":\"SparkListenerLogStart\"}\nnonsense\n".getBytes(UTF_8));
    write("b", BYTES);
    write("notes.txt", "hello".getBytes(UTF_8));
    Ran ran = Ran.cli("advise", "-o", "json", folder);
    assertThat(ran.status()).isEqualTo(2);
    assertThat(List.of("jobs", "errors", "skipped"))
        .allMatch(list -> ran.json().path(list).size() == 1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "spark-0123456789abcdef0123456789abcdef",
        "application_1700000000000_0001_1.gz",
        "nightly.zstd",
        "nightly.lz4.inprogress",
        "eventLogs-nightly.zip"
      })
  void aFileWithALogsNameIsNotSkippedForBeingCutBeforeItsFirstEvent(String name)
      throws IOException {
    write(name, Arrays.copyOf(Zstd.compress(BYTES), 100));
    write("just-started.inprogress", new byte[0]);
    write("whole", BYTES);
    Ran ran = Ran.cli("advise", "-o", "json", folder);
    assertThat(ran.json().path("errors")).singleElement().asString().contains(name);
    assertThat(ran.json().path("skipped")).singleElement().asString().contains("just-started");
  }

  /** A thousand frames of at least a MiB each. */
  private Path bomb(String text) throws IOException {
    byte[] frame = Zstd.compress(text.repeat((1 << 20) / text.length() + 1).getBytes(UTF_8));
    ByteArrayOutputStream frames = new ByteArrayOutputStream();
    Collections.nCopies(1000, frame).forEach(frames::writeBytes);
    return write("bomb", frames.toByteArray());
  }

  private static void rolling(Path parent) throws IOException {
    Path log = Files.createDirectory(parent.resolve("eventlog_v2_app"));
    Files.createFile(log.resolve("appstatus_app"));
    List<String> lines = TEXT.lines().toList();
    for (int part = 0; part < 12; part++) {
      String text =
          String.join("\n", lines.subList(lines.size() * part / 12, lines.size() * (part + 1) / 12))
              + "\n";
      Files.write(
          log.resolve("events_" + (part + 1) + "_app.zstd"),
          compressed(Codec.ZSTD, text.getBytes(UTF_8)));
    }
  }

  /** Spark flushes its log often, which ends a block. */
  private static byte[] compressed(Codec codec, byte[] bytes) throws IOException {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    try (OutputStream out =
        switch (codec) {
          case ZSTD -> new ZstdOutputStream(file);
          case LZ4 -> new LZ4BlockOutputStream(file, 1 << 15);
          case SNAPPY -> new SnappyOutputStream(file);
          case LZF -> new LZFOutputStream(file).setFinishBlockOnFlush(true);
          case GZIP -> new GZIPOutputStream(file);
          case NONE -> file;
        }) {
      for (int at = 0; at < bytes.length; at += 10_000) {
        out.write(bytes, at, Math.min(10_000, bytes.length - at));
        out.flush();
      }
    }
    return file.toByteArray();
  }

  private Path write(String name, byte[] bytes) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    return Files.write(folder.resolve(name), bytes);
  }

  private static JsonNode figures(Path log) {
    return ((ObjectNode) TestLog.adviceOn(log)).remove(List.of("log", "runs"));
  }

  private String errorInLineTwo(String line) throws IOException {
    return error(
        write("log", ("{\"Event\":\"SparkListenerLogStart\"}\n" + line + "\n").getBytes(UTF_8)));
  }

  private static String error(Object... arguments) {
    Ran ran = Ran.cli("advise", List.of(arguments));
    assertThat(ran.status()).as(ran.out()).isEqualTo(2);
    assertThat(ran.err()).doesNotContain("a fault in Shuffleguard");
    return ran.err();
  }
}
