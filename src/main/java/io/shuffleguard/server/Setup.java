package io.shuffleguard.server;

import io.shuffleguard.admission.Admission;
import io.shuffleguard.admission.JobLog;
import io.shuffleguard.admission.Metrics;
import io.shuffleguard.admission.Reviewer;
import io.shuffleguard.cluster.Cluster;
import io.shuffleguard.policy.Mode;
import io.shuffleguard.policy.Policies;
import java.net.InetAddress;
import java.time.Duration;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/**
 * What the server runs. It is all read and checked before Quarkus starts, so that a wrong file is a
 * plain error.
 *
 * @param cluster called once, when Quarkus is up
 * @param warmUpReviews how many example reviews to answer before being ready
 */
public record Setup(
    Listener listener,
    ServingCertificate certificate,
    Policies policies,
    Supplier<Cluster> cluster,
    BiFunction<Cluster, Metrics, Reviewer> reviewer,
    int warmUpReviews) {

  /** The drain delay is how long to go on answering after a SIGTERM, while no longer ready. */
  public record Listener(InetAddress address, int port, int managementPort, Duration drainDelay) {
    /** Where this process reaches itself. */
    public String ownHost() {
      return (address.isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : address)
          .getHostAddress();
    }
  }

  public static BiFunction<Cluster, Metrics, Reviewer> admission(
      Policies policies, Mode defaultMode) {
    return (cluster, metrics) ->
        new Admission(cluster, policies, defaultMode, metrics, JobLog::write);
  }
}
