package io.shuffleguard.read.file;

import java.util.List;

/**
 * Something that shows signs of a job, and that could not be read as one.
 *
 * @param submits the paths of the manifests that it submits, if it holds no conf of its own
 */
public record Unread(String file, int line, Cause cause, List<String> submits) {
  public Unread(String file, int line, Cause cause) {
    this(file, line, cause, List.of());
  }

  public boolean isHelmTemplate() {
    return cause == Cause.HELM;
  }

  /** Each says what to do. */
  public enum Cause {
    HELM("a Helm template; give its chart's folder, and --render"),
    SWITCHED_OFF(
        "a Helm template with a job that these values do not make; name others under charts in"
            + " .shuffleguard.yaml"),
    TEMPLATE("a template; render it first"),
    PATCH("a Kustomize patch; give --render to judge the patched job"),
    CODE(
        "code that sets up a Spark job; audit the request or the resource that it makes, or the"
            + " running job with --cluster"),
    NESTED(
        "Spark settings under nested keys, which only the program that reads them can flatten;"
            + " audit what it submits, or the running job with --cluster"),
    UNFINISHED("not valid until its variables or gaps are filled in; audit it after that"),
    OTHER(
        "shows signs of a Spark job in a form that is not read; audit what it submits, or the"
            + " running job with --cluster");

    public final String advice;

    Cause(String advice) {
      this.advice = advice;
    }
  }
}
