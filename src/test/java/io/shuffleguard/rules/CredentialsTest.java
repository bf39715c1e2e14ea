package io.shuffleguard.rules;

import static io.shuffleguard.testing.TestJob.aJob;
import static io.shuffleguard.testing.TestJob.onEbs;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.audit.report.ReportFormat;
import io.shuffleguard.document.Excerpt;
import io.shuffleguard.policy.Mode;
import io.shuffleguard.read.resource.DriverConfigMap;
import io.shuffleguard.spark.Shuffle;
import io.shuffleguard.spark.SparkKey;
import io.shuffleguard.testing.InProcessWebhook;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.TestJob;
import io.shuffleguard.testing.Trees;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No credential is repeated, whatever typo runs it into another setting. */
class CredentialsTest {
  private static final String SECRET = "wJalrXUtnFEMI";
  private static final String KEY = "spark.hadoop.fs.s3a.secret.key";
  private static final List<String> TYPOS =
      List.of(
          KEY + "=" + SECRET,
          " " + KEY + " " + SECRET,
          "," + KEY + ":" + SECRET,
          "--conf=fs.s3a.secret.key=" + SECRET);

  /** Keys that messages or Events may quote, and that few of the rules' cases set. */
  private static final Map<String, String> ALSO =
      Map.of(
          SparkKey.APP_NAME,
          "etl",
          SparkKey.DRIVER_POD_NAME,
          "d",
          SparkKey.SERVICE_ACCOUNT,
          "spark",
          SparkKey.NAMESPACE,
          "analytics",
          SparkKey.DRIVER_CLASS_PATH,
          "/jars");

  @TempDir Path folder;

  /** Every key of every job among the rules' cases, which between them reach every message. */
  @Test
  void noFindingQuotesWhatRanIntoAValue() {
    Set<String> leaks = new TreeSet<>();
    int turn = 0;
    for (RuleCases.Case each : RulesTest.cases()) {
      Map<String, String> conf = each.job().conf();
      Map<String, String> clean = new HashMap<>(conf);
      for (String key :
          Stream.concat(clean.keySet().stream(), Stream.of(SparkKey.SERVICE_ACCOUNT)).toList()) {
        conf.put(key, clean.getOrDefault(key, "spark") + TYPOS.get(turn++ % TYPOS.size()));
        leaksOf(each.job(), leaks);
        conf.keySet().retainAll(clean.keySet());
        conf.putAll(clean);
      }
      // Some messages need two values to be the same, as two mounts at one path are.
      conf.replaceAll((key, value) -> value.startsWith("/") ? value + TYPOS.get(0) : value);
      leaksOf(each.job(), leaks);
      conf.putAll(clean);
    }
    assertThat(leaks).isEmpty();
  }

  private static void leaksOf(TestJob job, Set<String> leaks) {
    job.verdict().findings().stream()
        .filter(finding -> (finding.sentence() + finding.remedy().set()).contains(SECRET))
        .forEach(finding -> leaks.add(finding.sentence()));
  }

  @Test
  void norDoesAnAnswerAnEventTheLogOrAReport() {
    for (String typo : TYPOS) {
      TestJob job = onEbs().set(SparkKey.SHUFFLE_PLUGIN, Shuffle.RECOVERY_PLUGIN);
      ALSO.forEach(job::set);
      for (String key : List.copyOf(job.conf().keySet())) {
        String clean = job.conf().put(key, job.conf().get(key) + typo);
        InProcessWebhook webhook =
            new InProcessWebhook(
                "recovery: {enabled: %s}".formatted(key.equals(SparkKey.DRIVER_CLASS_PATH)),
                Mode.DISABLED);
        String said =
            webhook.validate(webhook.stored(job.configMap()), "analytics")
                + ""
                + webhook.validate(job.configMap(), "warned");
        Path file =
            Trees.write(
                folder.resolve("job.conf"),
                "spark.master k8s://a\n" + DriverConfigMap.text(job.configMap()));
        assertThat(said + webhook.events + webhook.log + Ran.cli("audit", file, "-o", "json").out())
            .as(key + typo)
            .doesNotContain(SECRET);
        job.set(key, clean);
      }
    }
  }

  @Test
  void aReferenceToACredentialIsNotResolved() {
    TestJob job = aJob().set(KEY, SECRET).set(SparkKey.INSTANCES, "${" + KEY + "}").submitted();
    assertThat(job.verdict().findings().toString()).doesNotContain(SECRET);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "spark-submit --master k8s://a --properties-file https://me:%s@example.com/a.conf a.jar",
        "spark-submit --master k8s://a --properties-file 's3a://bucket/a.conf?X-Amz-Signature=%s'"
            + " a.jar",
        "aws emr-containers start-job-run --job-driver file://https://%s@example.com/a.json"
      })
  void theUrlOfAFileThatWasNotReadIsCutShort(String command) {
    Path script = Trees.write(folder.resolve("run.sh"), command.formatted(SECRET));
    assertThat(Ran.cli("audit", script).out()).contains("not-read").doesNotContain(SECRET);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "spark.app.name=etl AWS_SECRET_ACCESS_KEY=%s",
        "spark.app.name=etl token=%s",
        "spark.app.name=etl --db-password %s",
        "spark.app.name=load jdbc:postgresql://me:%s@db/x",
        "spark.storage.decommission.fallbackStorage.path=abfss://c@a.example/x?sv=1&sig=%s",
        "spark.storage.decommission.fallbackStorage.path=s3a://id:a/%s@bucket/x"
      })
  void aCredentialInANameOrAUrlIsCutOff(String line) {
    Path file =
        Trees.write(
            folder.resolve("job.conf"),
            """
            spark.master=k8s://a
            spark.decommission.enabled=true
            spark.storage.decommission.enabled=true
            """
                + line.formatted(SECRET));
    assertThat(Ran.cli("audit", file, "-o", "json").out())
        .contains("SparkConf")
        .doesNotContain(SECRET);
  }

  @ParameterizedTest
  @ValueSource(strings = {"etl day=2026-01-01", "token refresh: hourly", "load s3a://bucket/a"})
  void anOrdinaryNameStaysWhole(String name) {
    assertThat(Excerpt.ofPhrase(name)).isEqualTo(name);
  }

  @ParameterizedTest
  @ValueSource(strings = {"!%s!x", "*%s", "@%s", "%%%s", "|%s", "\"\\u%s\""})
  void aYamlErrorDoesNotQuoteThePasswordThatCausedIt(String value) {
    Path file =
        Trees.write(
            folder.resolve("job.yaml"),
            "kind: SparkApplication\n" + KEY + ": " + value.formatted(SECRET) + "\n");
    assertThat(Ran.cli("audit", file).out())
        .contains("job.yaml:2")
        .doesNotContain(SECRET.substring(0, 4));
  }

  @Test
  void noControlCharacterReachesTheLogOrAReport() {
    String hidden = "\u009b\u202e" + Character.toString(0xE0041);
    TestJob job =
        onEbs().dynamic(500).set(SparkKey.APP_NAME, "etl" + hidden).set(SparkKey.MASTER, "k8s://a");
    ObjectNode conf = job.configMap();
    conf.withObject("/metadata/annotations").put("shuffleguard.io/changes", hidden);
    InProcessWebhook webhook = new InProcessWebhook();
    StringBuilder said =
        new StringBuilder(webhook.validate(conf, "analytics").toString())
            .append(webhook.log)
            .append(webhook.events);
    Path file = Trees.write(folder.resolve("job.conf"), DriverConfigMap.text(conf));
    for (ReportFormat format : ReportFormat.values()) {
      said.append(Ran.cli("audit", file, "-o", format).out());
    }
    assertThat(said.toString())
        .contains("etl\\u009b")
        .doesNotContain(hidden.codePoints().mapToObj(Character::toString).toList());
  }
}
