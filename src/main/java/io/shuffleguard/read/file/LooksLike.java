package io.shuffleguard.read.file;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.spark.SparkKey;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Cheap tests of what a text may hold, which need no parsing. */
final class LooksLike {
  private static final Pattern JOB =
      Pattern.compile(
          "spark\\.kubernetes\\.[a-z]|k8s://|SparkKubernetesOperator|EmrContainerOperator|[sS]park(Submit|Sql)JobDriver|emr-containers\\s++start-job-run"
              + "|kind\\W{1,5}(Scheduled)?Spark(Application|Connect)\\b");

  /** A key with a value, a master or a request. A constant or a message that names one is none. */
  private static final Pattern CONF =
      Pattern.compile(
          "spark\\.kubernetes\\.(?<!get\\w{0,9}\\(.{18})(?!operator\\.)[a-z][\\w./${}%-]{0,300}+(=|:"
              + " |\\\\?[\"']]?\\s{0,80}+([:=]|->|,\\s{0,80}+(?!\\W{0,2}spark\\.)[^\\s)\\]}]))|(?m:^["
              + " \t]*+spark\\.kubernetes\\.(?!operator\\.)[\\w./-]++[ \t]++\\S)"
              + "|k8s://(https?:|[${<])|(?i:master)\\W{1,12}k8s://"
              + "|(EmrContainer|Spark(Submit|Sql|JDBC))Operator(\\.partial)?[()]|@task\\.pyspark\\b"
              + "|SparkKubernetesOperator(\\.partial\\(|\\):)"
              + "|[sS]park(Submit|Sql)JobDriver|emr-containers\\s++start-job-run");

  private static final Pattern RESOURCE =
      Pattern.compile("\\bkind\\W{1,5}(Scheduled)?Spark(Application|Connect)\\b");
  private static final Pattern RESOURCES_FIELD =
      Pattern.compile("\\b(sparkConf|mainApplicationFile|mainClass)\\\\?[\"']?\\s*+[:=]");
  private static final Pattern STATUS = Pattern.compile("^status:", Pattern.MULTILINE);
  private static final Pattern AIRFLOW =
      Pattern.compile(
          "SparkKubernetesOperator\\((?:[^()]{0,1000}?application_file\\s*+=\\s*+[\"']((?:[^\"'\n"
              + "]{0,300}/)?[\\w.-]++)[\"'])?");
  private static final Pattern OTHER_TASK =
      Pattern.compile("(?<!_id ?= ?.)\\bspark-(submit|sql|shell)(?![\\w.-])|LivyOperator[.(]");
  private static final Pattern OF_CHART =
      Pattern.compile(
          "\\bspark(Conf|Defaults)\\b|spark-submit"
              + " |spark-defaults|start-thriftserver|start-connect-server|\\b(include|template)"
              + " ++\"[\\w.-]*(?i:spark[_-]?(app|application|job|connect))s?(\\.tpl)?\"");
  private static final Pattern HOCON =
      Pattern.compile(
          "^[ \t]*+[\\w.\"-]++[ \t]*+[=:]?[ \t]*+\\{[ \t]*+$|^[ \t]*+spark[ \t]*+[=:]?[ "
              + "\t]*+\\{(?!\\{)",
          Pattern.MULTILINE);
  private static final Pattern NESTED =
      Pattern.compile("k8s://|\\bkubernetes(\\.[a-z]|\\s*+[=:]?\\s*+\\{)");
  private static final Pattern SETTING = Pattern.compile("\\bspark\\.[a-z]|sparkConf|spark-submit");
  private static final Pattern COMMENT =
      Pattern.compile("^[ \t]*+(#|//|/?\\*).*+", Pattern.MULTILINE);
  private static final List<String> STATE_KINDS =
      List.of(
          "StorageClass",
          "PersistentVolume",
          "ResourceQuota",
          "Namespace",
          "Node",
          "ShufflePolicy");

  /** An EMR on EKS request has classifications too, but is known by its job driver before this. */
  private static final List<String> OTHER_PLATFORM_FIELDS =
      List.of(
          "Classification",
          "classification",
          "InstanceGroups",
          "InstanceFleets",
          "gceClusterConfig",
          "gce_cluster_config",
          "mainPythonFileUri",
          "main_python_file_uri",
          "mainJarFileUri",
          "main_jar_file_uri",
          "jarFileUris",
          "jar_file_uris",
          "node_type_id");

  private LooksLike() {}

  /** Without this there is no job in a text, which settles most files of a repository. */
  static boolean aboutSpark(String text) {
    return Stream.of(
            "park", "PARK", "EmrContainer", "start-job-run", "JobRun", "jobTemplateId", "k8s://")
        .anyMatch(text::contains);
  }

  static boolean clusterState(String text) {
    return STATE_KINDS.stream().anyMatch(text::contains);
  }

  /** Of a job on Kubernetes, outside comments. */
  static boolean job(String text) {
    return job(text, code -> !STATUS.matcher(code).find());
  }

  /** The test says whether a resource's kind is enough, without any of a job's fields. */
  private static boolean job(String text, Predicate<String> kindIsEnough) {
    String code = aboutSpark(text) ? withoutComments(text) : "";
    return CONF.matcher(code).find()
        || AIRFLOW.matcher(code).find()
        || (RESOURCE.matcher(code).find()
            && (kindIsEnough.test(code) || RESOURCES_FIELD.matcher(code).find()));
  }

  /** How many of its YAML documents look like a job. */
  static long jobs(String text) {
    return Stream.of(text.split("(?m)^---", -1)).filter(LooksLike::job).count();
  }

  /** An operator's own source names the kind too, and sets none of a job's fields. */
  static boolean jobInCode(String text) {
    return job(text, code -> false);
  }

  /** A chart is for Kubernetes in any case, and takes most settings from its values. */
  static boolean jobInChart(String text) {
    return job(text) || OF_CHART.matcher(withoutComments(text)).find();
  }

  /** The files that an Airflow DAG hands to the operator; empty if it may hold conf of its own. */
  static List<String> manifestsSubmittedBy(String text) {
    String code = withoutComments(text);
    List<String> names =
        AIRFLOW.matcher(code).results().map(call -> requireNonNullElse(call.group(1), "")).toList();
    return names.contains("")
            || Stream.of(CONF, RESOURCE, OTHER_TASK).anyMatch(sign -> sign.matcher(code).find())
        ? List.of()
        : names;
  }

  static boolean hocon(String text) {
    return HOCON.matcher(text).find();
  }

  static boolean nestedJob(String hocon) {
    return aboutSpark(hocon) && NESTED.matcher(withoutComments(hocon)).find();
  }

  /** Whether what stands under a key named {@code spark} goes on as Spark's own keys do. */
  static boolean nestedJob(JsonNode spark) {
    return (spark.path("master").asText().startsWith("k8s:") || spark.has("kubernetes"))
        && Stream.of("shuffle", "dynamicAllocation", "executor", "kubernetes.")
            .anyMatch(
                area -> spark.propertyStream().anyMatch(entry -> entry.getKey().startsWith(area)));
  }

  /** Zeppelin keeps each setting as an object, with its value in a field. */
  static boolean wrappedMaster(String key, JsonNode setting) {
    return key.equals(SparkKey.MASTER) && setting.path("value").asText().startsWith("k8s:");
  }

  private static String withoutComments(String text) {
    return COMMENT.matcher(text).replaceAll("");
  }

  /** Enough for a fault in the file to be our business. */
  static boolean sparkSettings(String text) {
    return aboutSpark(text) && (JOB.matcher(text).find() || SETTING.matcher(text).find());
  }

  /** Whether an object configures EMR on EC2, EMR Serverless, Dataproc or Databricks. */
  static boolean otherPlatform(JsonNode object) {
    return OTHER_PLATFORM_FIELDS.stream().anyMatch(field -> object.findValue(field) != null);
  }
}
