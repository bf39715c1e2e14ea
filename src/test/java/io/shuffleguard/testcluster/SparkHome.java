package io.shuffleguard.testcluster;

import io.shuffleguard.testing.Child;
import io.shuffleguard.testing.Ran;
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

  private static final Map<String, SparkHome> HOMES = new HashMap<>();

  /** Before 3.5 the jars are those of PyPI's {@code pyspark}, which are for Scala 2.12. */
  public static synchronized SparkHome of(String version) {
    if (!HOMES.containsKey(version)) {
      Path folder = Path.of("target/spark", version).toAbsolutePath();
      Path archive = Tools.CACHE.resolve("spark-" + version + ".jsa");
      if (version.compareTo("3.5") < 0) {
        HOMES.put(version, new SparkHome(fromPyPi(version), of("3.5.10").jobs, archive));
      } else {
        Path jars = Tools.CACHE.resolve("spark-" + version);
        Ran.command(
                "mvn",
                "-B",
                "-q",
                "-f",
                "src/test/spark/pom.xml",
                "-Dspark.version=" + version,
                "-Dspark.jars=" + jars)
            .ok();
        HOMES.put(version, new SparkHome(jars, folder.resolve("job.jar"), archive));
      }
    }
    return HOMES.get(version);
  }

  /** Runs a program of {@code src/test/spark/job} outside any cluster. */
  public Ran run(String program, Object... arguments) {
    return Ran.command(
        Ran.JAVA, FLAGS, "-cp", jars + "/*:" + jobs, "job." + program, List.of(arguments));
  }

  /**
   * The command that starts a JVM, up to its main class. Most of a short job's time goes into
   * loading classes, so they are mapped from an archive, which needs Spark's jars first on the
   * class path.
   */
  List<String> java(String moreClassPath) {
    archiveOnce();
    List<String> words = new ArrayList<>(List.of(Ran.JAVA, "-XX:SharedArchiveFile=" + archive));
    words.addAll(FLAGS);
    words.addAll(List.of("-cp", jars + "/*" + moreClassPath));
    return words;
  }

  private synchronized void archiveOnce() {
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

  private static Path fromPyPi(String version) {
    String name = "pyspark-" + version;
    Path jars = Tools.CACHE.resolve(name + "/deps/jars");
    if (!Files.isDirectory(jars)) {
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
              name + "/deps/jars")
          .ok();
    }
    return jars;
  }
}
