package io.shuffleguard.testcluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Trees;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;

/** The programs of {@code src/test/tools} and the Spark versions, built when first needed. */
public final class Tools {

  private static final Path MODULES = Path.of("src/test/tools").toAbsolutePath();
  private static final Path CACHE =
      Path.of(
          System.getenv()
              .getOrDefault("XDG_CACHE_HOME", System.getProperty("user.home") + "/.cache"),
          "shuffleguard");
  private static final Map<String, Path> SPARK = new HashMap<>();

  private Tools() {}

  public static Path etcd() {
    return asset("etcd", "go.etcd.io/etcd/server/v3");
  }

  public static Path apiServer() {
    return asset("kube-apiserver", "k8s.io/kubernetes/cmd/kube-apiserver");
  }

  public static Path kubectl() {
    return asset("kubectl", "k8s.io/kubernetes/cmd/kubectl");
  }

  public static Path helm() {
    return built("helm", "helm", "helm.sh/helm/v4/cmd/helm");
  }

  public static Path kustomize() {
    return built("kustomize", "kustomize", "sigs.k8s.io/kustomize/kustomize/v5");
  }

  public static Path opa() {
    return built("opa", "opa", "github.com/open-policy-agent/opa");
  }

  public static Path certcheck() {
    return built("certcheck", "certcheck", ".");
  }

  /** A folder with {@code job.jar}, and that version's jars in {@code dependency}. */
  public static synchronized Path spark(String version) {
    return SPARK.computeIfAbsent(
        version,
        absent -> {
          Ran.command(
                  "mvn", "-B", "-q", "-f", "src/test/spark/pom.xml", "-Dspark.version=" + version)
              .ok();
          return Path.of("target/spark", version).toAbsolutePath();
        });
  }

  private static Path asset(String name, String goPackage) {
    String assets = System.getenv("KUBEBUILDER_ASSETS");
    return assets != null && Files.isExecutable(Path.of(assets, name))
        ? Path.of(assets, name)
        : built("cluster", name, goPackage);
  }

  private static synchronized Path built(String module, String name, String goPackage) {
    Path source = MODULES.resolve(module);
    String inputs =
        Stream.of("go.mod", "go.sum", "main.go")
            .map(file -> Trees.text(source.resolve(file)))
            .collect(joining());
    Path binary =
        CACHE.resolve(module + "-" + UUID.nameUUIDFromBytes(inputs.getBytes(UTF_8))).resolve(name);
    if (!Files.isExecutable(binary)) {
      System.out.println("Building " + name + ", once. That can take several minutes.");
      Ran.command("go", "-C", source, "build", "-buildvcs=false", "-o", binary, goPackage).ok();
    }
    return binary;
  }
}
