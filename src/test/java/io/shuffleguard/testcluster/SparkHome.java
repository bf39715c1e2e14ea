package io.shuffleguard.testcluster;

import static java.util.stream.Collectors.joining;

import io.shuffleguard.testing.Child;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Trees;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** One Spark version's jars, the test jobs, and the JVM that runs them. */
public record SparkHome(Path jars, Path jobs, Path archive) {
  /** Small, short-lived JVMs, with the modules that Spark's own launcher opens. */
  private static final List<String> FLAGS =
      Stream.concat(
              Stream.of(
                  "-XX:TieredStopAtLevel=1",
                  "-XX:+UseSerialGC",
                  "-Xmx512m",
                  "-Djava.net.preferIPv4Stack=true"),
              Stream.of(
                      "java.lang",
                      "java.lang.invoke",
                      "java.io",
                      "java.net",
                      "java.nio",
                      "java.util",
                      "java.util.concurrent",
                      "sun.nio.ch",
                      "sun.util.calendar")
                  .map(name -> "--add-opens=java.base/" + name + "=ALL-UNNAMED"))
          .toList();

  private static final Path PROJECT = Path.of("src/test/spark");
  static final Path PYTHON_JOBS = PROJECT.resolve("python").toAbsolutePath();
  private static final Map<String, SparkHome> HOMES = new HashMap<>();

  /** Before 3.5 the jars are those of PyPI's {@code pyspark}, which are for Scala 2.12. */
  public static synchronized SparkHome of(String version) {
    return HOMES.computeIfAbsent(
        version,
        absent ->
            new SparkHome(
                version.compareTo("3.5") < 0 ? fromPyPi(version) : fromMaven(version),
                compileJobs(),
                Tools.CACHE.resolve("spark-" + version + ".jsa")));
  }

  /** PySpark's libraries, which only the versions from PyPI have. */
  Path python() {
    return python(jars);
  }

  private static Path python(Path jars) {
    return jars.resolve("../../lib").normalize();
  }

  /** Runs a program of {@code src/test/spark/job} outside any cluster. */
  public Ran run(String program, Object... arguments) {
    return Ran.command(
        Ran.JAVA, FLAGS, "-cp", jars + "/*:" + jobs, "job." + program, List.of(arguments));
  }

  /**
   * The command that starts a JVM, up to its main class. Most of a short job's time goes into
   * loading classes, so they are mapped from an archive, which needs Spark's jars first on the
   * class path. It yields to the API server and the webhook, so that a busy machine causes no
   * timeout.
   */
  public List<String> java(String moreClassPath) {
    archiveOnce();
    List<String> words =
        new ArrayList<>(List.of("nice", Ran.JAVA, "-XX:SharedArchiveFile=" + archive));
    words.addAll(FLAGS);
    words.addAll(List.of("-cp", jars + "/*" + moreClassPath));
    return words;
  }

  synchronized void archiveOnce() {
    if (Files.exists(archive)) {
      return;
    }
    ProcessBuilder builder =
        Ran.builder(
            Ran.JAVA,
            "-XX:ArchiveClassesAtExit=" + archive,
            "-Xlog:disable",
            FLAGS,
            "-cp",
            jars + "/*",
            "org.apache.spark.deploy.SparkSubmit",
            "--master",
            "local[1]",
            "--conf",
            "spark.ui.enabled=false",
            "--class",
            "job.LoadClasses",
            jobs,
            Child.freePort());
    builder.environment().put("SPARK_LOCAL_IP", "127.0.0.1");
    Ran.of(builder.directory(jobs.getParent().toFile()), "").ok();
  }

  /** One jar serves every version. */
  private static Path compileJobs() {
    String sources =
        Stream.of(PROJECT.resolve("job").toFile().listFiles())
            .sorted()
            .map(file -> Trees.text(file.toPath()))
            .collect(joining());
    Path folder = Tools.cached("jobs", sources);
    if (!Files.exists(folder.resolve("job.jar"))) {
      maven("3.5.10", folder, "package");
    }
    return folder.resolve("job.jar");
  }

  private static Path fromMaven(String version) {
    Path folder = Tools.CACHE.resolve("spark-" + version);
    if (!Files.exists(folder.resolve("complete"))) {
      maven(version, folder, "dependency:copy-dependencies");
      Trees.write(folder.resolve("complete"), "");
    }
    return folder;
  }

  private static void maven(String version, Path output, String goal) {
    Ran.command(
            "mvn",
            "-B",
            "-q",
            "-f",
            PROJECT.resolve("pom.xml"),
            "-Dspark.version=" + version,
            "-Dspark.output=" + output,
            goal)
        .ok();
  }

  private static Path fromPyPi(String version) {
    String name = "pyspark-" + version;
    Path jars = Tools.CACHE.resolve(name + "/deps/jars");
    if (!Files.isDirectory(python(jars))) {
      Ran.command(
              "python3",
              "-m",
              "pip",
              "download",
              "-q",
              "--no-deps",
              "-d",
              Tools.CACHE,
              "pyspark==" + version)
          .ok();
      Ran.command(
              "tar",
              "-xzf",
              Tools.CACHE.resolve(name + ".tar.gz"),
              "-C",
              Tools.CACHE,
              name + "/deps/jars",
              name + "/lib")
          .ok();
    }
    return jars;
  }
}
