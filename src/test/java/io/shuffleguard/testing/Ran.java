package io.shuffleguard.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.cli.Main;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A command that has run to its end. */
public record Ran(int status, String out, String err) {
  public static final String JAVA =
      Path.of(System.getProperty("java.home"), "bin", "java").toString();
  public static final String JAR = Path.of("target/shuffleguard.jar").toAbsolutePath().toString();

  /** Shuffleguard, in this JVM. */
  public static Ran cli(Object... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status =
        Main.run(
            new PrintWriter(out),
            new PrintWriter(err, true),
            words(arguments).toArray(String[]::new));
    return new Ran(status, out.toString(), err.toString());
  }

  public static Ran command(Object... words) {
    return of(builder(words), "");
  }

  /** A process that cannot find a cluster, or a setting, that the test did not give it. */
  public static ProcessBuilder builder(Object... words) {
    ProcessBuilder builder = new ProcessBuilder(words(words));
    builder
        .environment()
        .keySet()
        .removeIf(
            name ->
                name.startsWith("KUBE")
                    || name.startsWith("SHUFFLEGUARD_")
                    || name.startsWith("SPARK_"));
    builder.environment().put("KUBECONFIG", "/nonexistent");
    return builder;
  }

  public static Ran of(ProcessBuilder builder, String input) {
    try {
      Path folder =
          Files.createTempDirectory(
              Files.createDirectories(Path.of("target/commands").toAbsolutePath()), "");
      Process process =
          builder
              .redirectInput(Trees.write(folder.resolve("in"), input).toFile())
              .redirectOutput(folder.resolve("out").toFile())
              .redirectError(folder.resolve("err").toFile())
              .start();
      if (!process.waitFor(40, TimeUnit.MINUTES)) {
        process.destroyForcibly();
        throw new AssertionError(builder.command() + " did not end");
      }
      return new Ran(
          process.exitValue(),
          Trees.text(folder.resolve("out")),
          Trees.text(folder.resolve("err")));
    } catch (IOException | InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  /** The output of a command that must succeed. */
  public String ok() {
    assertThat(status).as(out + err).isZero();
    return out;
  }

  public JsonNode json() {
    return Trees.json(out);
  }

  /** Collections are spread, so that a list of arguments can stand among single ones. */
  private static List<String> words(Object... words) {
    return Arrays.stream(words)
        .flatMap(
            word ->
                word instanceof Collection<?> many
                    ? words(many.toArray()).stream()
                    : Stream.of(word))
        .map(Object::toString)
        .toList();
  }
}
