package job;

import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.deploy.SparkSubmit;

/** Does a little of everything, so that the classes which jobs load can be archived. */
public final class LoadClasses {
  private LoadClasses() {}

  /** The argument is a loopback port on which nothing listens. */
  public static void main(String[] args) {
    try (JavaSparkContext spark = new JavaSparkContext(new SparkConf())) {
      System.out.println(
          Work.digest(Work.shuffled(Work.numbers(spark, 2))) + Work.join("orders.id"));
    }
    SparkSubmit submit = new SparkSubmit();
    String[] words = {
      "--master",
      "k8s://https://127.0.0.1:" + args[0],
      "--deploy-mode",
      "cluster",
      "--class",
      "None",
      "--conf",
      "spark.kubernetes.container.image=none",
      "local:///none.jar"
    };
    System.setProperty("kubernetes.request.retry.backoffLimit", "0");
    try {
      submit.doSubmit(words);
    } catch (Exception refused) {
      System.out.println(refused.getMessage());
    }
    System.exit(0);
  }
}
