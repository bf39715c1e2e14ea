package io.shuffleguard.agent.driver;

import io.shuffleguard.agent.Log;
import io.shuffleguard.agent.Messages;
import io.shuffleguard.agent.Settings;
import java.util.Optional;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkContext$;
import org.apache.spark.SparkEnv;

/** Puts the agent's parts into a SparkContext, and does its calls to the API server. */
final class DriverAgent implements Runnable {
  private static final long PAUSE_MILLIS = 200;

  private final SparkEnv env;
  private final Fuse fuse = new Fuse();
  private final Endpoint endpoint;

  private DriverAgent(SparkEnv env) {
    this.env = env;
    this.endpoint = new Endpoint(env.rpcEnv(), fuse);
  }

  /** The first executors call before the context is built, so the endpoint is there at once. */
  static void start(SparkEnv env) {
    Optional<String> objection =
        Settings.objection(env.conf(), org.apache.spark.package$.MODULE$.SPARK_VERSION());
    if (objection.isPresent()) {
      Log.off(objection.get());
      return;
    }
    DriverAgent agent = new DriverAgent(env);
    env.rpcEnv().setupEndpoint(Messages.ENDPOINT, agent.endpoint);
    Thread thread = new Thread(agent, "shuffleguard-recovery");
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public void run() {
    try {
      while (SparkContext$.MODULE$.getActive().isEmpty() && isRunning()) {
        Thread.sleep(PAUSE_MILLIS / 4);
      }
      if (isRunning()) {
        serve(SparkContext$.MODULE$.getActive().get());
      }
    } catch (Exception | LinkageError e) {
      fuse.blow(e);
    }
  }

  private boolean isRunning() {
    return !env.isStopped() && !fuse.isBlown();
  }

  private void serve(SparkContext context) throws InterruptedException {
    long maxWait = env.conf().getTimeAsMs(Settings.MAX_WAIT);
    Disks disks = new Disks(maxWait, endpoint::readyAt, System::currentTimeMillis);
    Allocator allocator = new Allocator(context, disks, fuse);
    Losses losses =
        new Losses(
            new SparkScheduler(context, allocator), disks, maxWait, System::currentTimeMillis);
    endpoint.serve(EventGate.install(context, losses, fuse), losses);
    allocator.install();
    Log.info("recovery is on, and waits at most " + Log.seconds(maxWait) + " for a lost executor");
    while (isRunning() && !context.isStopped()) {
      allocator.tend();
      Thread.sleep(PAUSE_MILLIS);
    }
  }
}
