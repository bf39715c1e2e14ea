package io.shuffleguard.realcluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.shuffleguard.testcluster.Tools;
import io.shuffleguard.testing.Child;
import io.shuffleguard.testing.Ran;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Private Linux namespaces. Every process in them ends with their first, or with the test JVM. */
final class Namespaces implements AutoCloseable {
  static final Path SCRIPTS = Path.of("src/test/tools/nodes").toAbsolutePath();

  private static final List<String> KINDS = List.of("--mount", "--pid", "--uts", "--ipc");
  private static final List<Object> UNSHARE =
      List.of("unshare", KINDS, "--net", "--fork", "--kill-child", "--mount-proc");

  private final Child child;
  private final ProcessHandle init;
  private final Path folder;

  private Namespaces(Child child, Path folder) {
    this.child = child;
    this.folder = folder;
    child.awaitWhileAlive("the namespaces are ready", () -> child.log().contains("ready\n"));
    init =
        child
            .process()
            .descendants()
            .filter(process -> process.children().findAny().isEmpty())
            .findFirst()
            .orElseThrow();
  }

  /** Containers run as many users, and only root may map more users than itself. */
  static Namespaces withOwnUsers(Path folder, String script, Object... arguments) {
    assertThat(System.getProperty("user.name")).as("the user of real nodes").isEqualTo("root");
    Child child =
        new Child(
            Ran.builder(
                UNSHARE,
                "--user",
                "sh",
                "-c",
                "echo unmapped && read -r line && exec \"$0\" \"$@\"",
                SCRIPTS.resolve(script),
                List.of(arguments)),
            folder.resolve("init.log"));
    child.awaitWhileAlive("a user namespace", () -> child.log().contains("unmapped"));
    try {
      for (String map : List.of("uid_map", "gid_map")) {
        Files.writeString(Path.of("/proc/" + child.process().pid(), map), "0 0 65536");
      }
      child.process().outputWriter().append('\n').flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return new Namespaces(child, folder);
  }

  /** Namespaces within these, with the same users. */
  Namespaces nest(Path innerFolder, String script, Object... arguments) {
    return new Namespaces(
        new Child(
            command(UNSHARE, SCRIPTS.resolve(script), List.of(arguments)),
            innerFolder.resolve("init.log")),
        innerFolder);
  }

  /** It gets none of this machine's variables, such as its proxy. Variables may lead the words. */
  ProcessBuilder command(Object... words) {
    return enter(List.of(KINDS, "--net"), words);
  }

  /** The same, but in this machine's network. */
  ProcessBuilder commandOnMachinesNetwork(Object... words) {
    return enter(KINDS, words);
  }

  private ProcessBuilder enter(List<?> kinds, Object... words) {
    return Ran.builder(
        List.of("nsenter", "--target", init.pid(), "--user", kinds),
        List.of("env", "--ignore-environment", "--chdir", folder),
        "PATH=%s:%s:/usr/sbin:/usr/bin:/sbin:/bin"
            .formatted(Tools.fromDebian("usr/bin"), Tools.fromDebian("usr/sbin")),
        List.of(words));
  }

  String run(Object... words) {
    return Ran.of(command(words), "").ok();
  }

  /** Starts a server, whose log has this name. */
  Child start(String name, Object... words) {
    return new Child(command(words), folder.resolve(name + ".log"));
  }

  /** The kernel kills all the other processes before it lets the first one end. */
  @Override
  public void close() {
    init.destroyForcibly();
    child.process().onExit().join();
  }
}
