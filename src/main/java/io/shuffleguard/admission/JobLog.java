package io.shuffleguard.admission;

import java.util.Map;
import org.jboss.logging.Logger;
import org.jboss.logging.MDC;

/** The one log line of a judged job. Its fields become the JSON line's {@code mdc} object. */
public final class JobLog {
  private static final Logger LOG = Logger.getLogger("shuffleguard.jobs");

  private JobLog() {}

  public static void write(Map<String, String> fields) {
    fields.forEach(MDC::put);
    LOG.info("judged");
    fields.keySet().forEach(MDC::remove);
  }
}
