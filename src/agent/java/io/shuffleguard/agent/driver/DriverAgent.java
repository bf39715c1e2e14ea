package io.shuffleguard.agent.driver;

import io.shuffleguard.agent.Fuse;
import io.shuffleguard.agent.Log;
import io.shuffleguard.agent.Messages;
import io.shuffleguard.agent.Objection;
import io.shuffleguard.agent.Settings;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkContext$;
import org.apache.spark.SparkEnv;
import org.apache.spark.rpc.RpcCallContext;

/** Answers executors from the start, and begins the {@link Race} once the SparkContext is built. */
final class DriverAgent implements Runnable {
  private static final long PAUSE_MILLIS = 50;

  private final SparkEnv env;
  private final Fuse fuse = new Fuse();
  private final String contextId = UUID.randomUUID().toString();
  private final Set<String> executorsWithAgent = ConcurrentHashMap.newKeySet();
  private volatile Optional<Race> race = Optional.empty();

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
    Thread thread = new Thread(agent, "shuffleguard-recovery");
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

  @Override
  public void run() {
    try {
      while (SparkContext$.MODULE$.getActive().isEmpty() && !env.isStopped()) {
        Thread.sleep(PAUSE_MILLIS);
      }
      if (!env.isStopped()) {
        begin(SparkContext$.MODULE$.getActive().get());
      }
    } catch (Exception | LinkageError e) {
      fuse.blow(e);
    }
  }

  private void begin(SparkContext context) {
    long maxWait = env.conf().getTimeAsMs(Settings.MAX_WAIT);
    race = Optional.of(new Race(context, maxWait, executorsWithAgent::contains, fuse));
    race.get().start();
    Log.info(
        "recovery is on, and tries for at most "
            + Log.seconds(maxWait)
            + " to get a lost executor's volume back");
  }

  private void answer(Object message, RpcCallContext call) {
    if (!fuse.guard(() -> dispatch(message, call), false)) {
      call.sendFailure(new IllegalStateException("the driver's agent is not running"));
    }
  }

  private boolean dispatch(Object message, RpcCallContext call) {
    if (message instanceof Messages.Hello) {
      String executor = ((Messages.Hello) message).executor;
      executorsWithAgent.add(executor);
      race.ifPresent(started -> started.greet(executor));
      call.reply(contextId);
    } else if (message instanceof Messages.Found) {
      race.ifPresent(started -> started.found((Messages.Found) message));
      call.reply(true);
    } else if (race.isPresent()) {
      race.get().search((Messages.Search) message, call::reply);
    } else {
      call.reply(Race.NOTHING);
    }
    return true;
  }

  private void stop() {
    fuse.guard(() -> race.ifPresent(Race::stop));
  }
}
