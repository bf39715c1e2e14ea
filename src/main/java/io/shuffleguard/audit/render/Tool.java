package io.shuffleguard.audit.render;

import io.shuffleguard.document.Decoding;
import io.shuffleguard.document.Excerpt;
import io.shuffleguard.document.Printable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;

/** Runs Helm or Kustomize in an empty folder of its own. */
final class Tool {
  private static final int MAX_SECONDS = 120;
  private static final int MAX_OUTPUT = 64 * 1024 * 1024;

  interface Arguments {
    List<String> in(Path scratch) throws IOException;
  }

  /** The folder is gone, but paths in the text may start there. */
  record Output(String text, Path scratch) {}

  private Tool() {}

  static Output run(String program, Arguments arguments) throws NotRendered {
    try {
      Path scratch = Files.createTempDirectory("shuffleguard").toRealPath();
      try {
        return new Output(run(program, arguments.in(scratch), scratch), scratch);
      } finally {
        FileUtils.deleteQuietly(scratch.toFile());
      }
    } catch (IOException | InterruptedException e) {
      throw new NotRendered(program + " could not be run: " + e.getMessage(), true);
    }
  }

  private static String run(String program, List<String> arguments, Path scratch)
      throws NotRendered, IOException, InterruptedException {
    Path out = scratch.resolve("out");
    Path err = scratch.resolve("err");
    ProcessBuilder builder =
        new ProcessBuilder(Stream.concat(Stream.of(program), arguments.stream()).toList());
    Map<String, String> environment = builder.environment();
    environment.keySet().removeIf(name -> name.matches("(HELM|KUSTOMIZE)_.*"));
    environment.put("HELM_NO_PLUGINS", "1");
    environment.put("HELM_PLUGINS", scratch.resolve("none").toString());
    environment.put("KUBECONFIG", scratch.resolve("none").toString());
    // Kustomize leaves a remote base to git.
    environment.put("GIT_ALLOW_PROTOCOL", "none");
    Process process;
    try {
      process = builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
    } catch (IOException e) {
      throw new NotRendered("--render needs " + program + ", which is not on the PATH", true);
    }
    process.getOutputStream().close();
    if (!process.waitFor(MAX_SECONDS, TimeUnit.SECONDS) || Files.size(out) > MAX_OUTPUT) {
      process.destroyForcibly();
      throw new NotRendered(program + " ran for over 2 minutes, or printed over 64 MiB", false);
    }
    if (process.exitValue() != 0) {
      String message = Decoding.text(Files.readAllBytes(err)).replaceFirst("(?ms).*?^Error: ", "");
      String cause =
          message.replaceFirst("(?s)\n+Use --debug.*", "").strip().replaceAll("\\s+", " ");
      throw new NotRendered(
          program + " failed: " + Printable.clip(Excerpt.ofPhrase(cause), 500), false);
    }
    return Decoding.text(Files.readAllBytes(out));
  }
}
