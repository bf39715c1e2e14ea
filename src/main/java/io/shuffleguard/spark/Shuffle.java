package io.shuffleguard.spark;

import java.util.Locale;
import java.util.regex.Pattern;

/** Where a job's shuffle data goes, and what recovers it. */
public record Shuffle(SparkConf conf) {
  public static final String KRYO = "org.apache.spark.serializer.KryoSerializer";
  public static final String RECOVERY_PLUGIN =
      "org.apache.spark.shuffle.KubernetesLocalDiskShuffleDataIO";

  /** The plugin looks two levels above each local dir for folders named like this. */
  public static final String RECOVERY_SUFFIX = "/spark-x/executor-x";

  private static final Pattern RECOVERABLE = Pattern.compile("/spark-[^/]*+/++[^/]++/*+$");
  private static final Pattern REMOTE =
      Pattern.compile("celeborn|uniffle|rssshuffle", Pattern.CASE_INSENSITIVE);
  private static final Pattern UNIFFLE =
      Pattern.compile("uniffle|rssshuffle", Pattern.CASE_INSENSITIVE);
  private static final Pattern BUILT_IN =
      Pattern.compile(
          "sort|tungsten-sort|org\\.apache\\.spark\\.shuffle\\.sort\\.SortShuffleManager",
          Pattern.CASE_INSENSITIVE);

  /** Comet, Gluten and RAPIDS replace the manager, and still write to local dirs. */
  private static final Pattern LOCAL =
      Pattern.compile("comet|gluten|ColumnarShuffleManager|rapids", Pattern.CASE_INSENSITIVE);

  public static boolean isRecoverable(String localDir) {
    return RECOVERABLE.matcher(localDir).find();
  }

  public boolean hasCustomManager() {
    return !BUILT_IN.matcher(manager()).matches();
  }

  public boolean usesRecoveryPlugin() {
    return plugin().equals(RECOVERY_PLUGIN);
  }

  public boolean hasRemotePlugin() {
    return REMOTE.matcher(plugin()).find();
  }

  public boolean isCeleborn() {
    return manager().toLowerCase(Locale.ROOT).contains("celeborn");
  }

  /** Uber's service has a manager of the same name as Uniffle's, and keys of its own. */
  public boolean isUniffle() {
    return UNIFFLE.matcher(manager()).find() && conf.under("spark.shuffle.rss.").isEmpty();
  }

  /**
   * Uniffle's manager turns off the shuffle service, and from 0.9 shuffle tracking, whatever the
   * conf says. Its delegating manager does so only if it gets to use Uniffle.
   */
  public boolean overridesSwitches() {
    return isUniffle() && !manager().contains("Delegation");
  }

  /**
   * Whether the manager is Spark's own, or one that is known to write to local dirs as that does.
   */
  public boolean hasLocalManager() {
    return !hasCustomManager()
        || (LOCAL.matcher(manager()).find() && !REMOTE.matcher(manager()).find());
  }

  /** The plugin by which the remote service tells Spark 3.5 and later that its data is safe. */
  public String remotePlugin() {
    return isUniffle()
        ? "org.apache.spark.shuffle.RssShuffleDataIo"
        : "org.apache.spark.shuffle.celeborn.CelebornShuffleDataIO";
  }

  public boolean isRemote() {
    String manager = manager();
    if (REMOTE.matcher(manager).find()) {
      return true;
    }
    if (hasCustomManager() && !LOCAL.matcher(manager).find()) {
      throw unfamiliar(SparkKey.SHUFFLE_MANAGER);
    }
    String plugin = plugin();
    if (!plugin.isEmpty() && !plugin.endsWith("LocalDiskShuffleDataIO")) {
      throw unfamiliar(SparkKey.SHUFFLE_PLUGIN);
    }
    return false;
  }

  private String manager() {
    return conf.orDefault(SparkKey.SHUFFLE_MANAGER).text().orElseThrow();
  }

  private String plugin() {
    return conf.get(SparkKey.SHUFFLE_PLUGIN).text().orElse("");
  }

  private Unknown unfamiliar(String key) {
    return new Unknown(
        "it is not known whether %s keeps shuffle data remotely".formatted(conf.get(key).shown()),
        "check that yourself");
  }

  /** Whether records are written by Spark's default serializer, as far as the conf is known. */
  public boolean usesJavaSerializer() {
    return conf.written(SparkKey.SERIALIZER, "JavaSerializer").endsWith("JavaSerializer");
  }
}
