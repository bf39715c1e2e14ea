package io.shuffleguard.agent.driver;

import io.shuffleguard.agent.Fuse;
import io.shuffleguard.agent.Log;
import io.shuffleguard.agent.Messages;
import io.shuffleguard.agent.Objection;
import io.shuffleguard.agent.Settings;
import java.util.Optional;
import java.util.UUID;
import org.apache.spark.MapOutputTrackerMaster;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext$;
import org.apache.spark.SparkEnv;
import org.apache.spark.rpc.RpcCallContext;

/** Answers executors from the start, and drives the {@link Coordinator} once Spark is built. */
final class DriverAgent {
  private static final long START_PAUSE_MILLIS = 50;
  private static final long TICK_MILLIS = 200;

  private final SparkEnv env;
  private final Fuse fuse = new Fuse();
  private final String contextId = UUID.randomUUID().toString();
  private volatile Optional<Coordinator> coordinator = Optional.empty();

  private DriverAgent(SparkEnv env) {
    this.env = env;
  }

  static void start(SparkEnv env) {
    Optional<Objection> objection = objection(env.conf());
    if (objection.isPresent()) {
      Log.off("the job does not get it, because " + objection.get().text);
      return;
    }
    DriverAgent agent = new DriverAgent(env);
    env.rpcEnv()
        .setupEndpoint(Messages.ENDPOINT, new Endpoint(env.rpcEnv(), agent::answer, agent::stop));
    Thread thread = new Thread(() -> agent.fuse.guard(agent::run, false), "shuffleguard-recovery");
    thread.setDaemon(true);
    thread.start();
  }

  /** The webhook saw neither the job's code nor the Spark in its image. */
  private static Optional<Objection> objection(SparkConf conf) {
    String version = org.apache.spark.package$.MODULE$.SPARK_VERSION();
    if (!version.matches(Settings.TESTED_VERSIONS + "\\..*")) {
      return Optional.of(Objection.VERSION);
    }
    if (!version.matches("[0-9.]+") && !conf.getBoolean(Settings.FORKS, false)) {
      return Optional.of(Objection.FORK);
    }
    return conf.contains(Settings.MAX_WAIT)
        ? Objection.inConf(key -> conf.get(key, ""))
        : Optional.of(Objection.DECLINED);
  }

  private boolean run() throws InterruptedException {
    while (SparkContext$.MODULE$.getActive().isEmpty() && !env.isStopped()) {
      Thread.sleep(START_PAUSE_MILLIS);
    }
    if (env.isStopped()) {
      return false;
    }
    Coordinator started = new Coordinator(SparkContext$.MODULE$.getActive().get(), fuse);
    coordinator = Optional.of(started);
    started.start();
    Log.info("recovery is on; the agent is experimental");
    while (!env.isStopped() && !fuse.isBlown()) {
      started.tick();
      Thread.sleep(TICK_MILLIS);
    }
    return true;
  }

  private void answer(Object message, RpcCallContext call) {
    if (message instanceof Messages.IsRegistered) {
      Messages.IsRegistered output = (Messages.IsRegistered) message;
      MapOutputTrackerMaster tracker = (MapOutputTrackerMaster) env.mapOutputTracker();
      call.reply(tracker.getMapOutputLocation(output.shuffleId, output.mapId).isDefined());
    } else if (!fuse.guard(() -> dispatch(message, call), false)) {
      call.sendFailure(new IllegalStateException("the driver's agent is not running"));
    }
  }

  private boolean dispatch(Object message, RpcCallContext call) {
    if (message instanceof String[]) {
      return coordinator.isPresent() && coordinator.get().search((String[]) message, call::reply);
    }
    if (message instanceof String) {
      coordinator.ifPresent(it -> it.cluster.greet((String) message));
    } else {
      coordinator.ifPresent(it -> it.found((Messages.Found) message));
    }
    call.reply(contextId);
    return true;
  }

  private void stop() {
    fuse.guard(() -> coordinator.ifPresent(Coordinator::stop));
  }
}
