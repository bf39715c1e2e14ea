package io.shuffleguard.agent.executor;

import static java.util.stream.Collectors.toMap;

import io.shuffleguard.agent.Log;
import io.shuffleguard.agent.Messages;
import io.shuffleguard.agent.Settings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.apache.spark.SparkEnv;
import org.apache.spark.executor.CoarseGrainedExecutorBackend;
import org.apache.spark.rpc.RpcEndpointRef;
import org.apache.spark.scheduler.cluster.CoarseGrainedClusterMessages;
import org.apache.spark.util.RpcUtils;
import scala.reflect.ClassTag$;

/** An executor's one pass over its volumes. It runs on a thread of its own, so no task waits. */
final class Recovery implements Runnable {
  private static final String IO_PLUGIN = "spark.shuffle.sort.io.plugin.class";

  /** Two seconds of reading at the base rate of a gp3 volume. */
  private static final String VERIFY_FIRST = "256m";

  private final SparkEnv env;
  private final Outputs outputs;
  private final RpcEndpointRef driver;
  private final Folders folders;

  /** Fails where the driver has no agent. */
  private Recovery(SparkEnv env) {
    this.env = env;
    this.outputs = new Outputs(env);
    this.driver = RpcUtils.makeDriverRef(Messages.ENDPOINT, env.conf(), env.rpcEnv());
    this.folders =
        new Folders(
            env.blockManager().diskBlockManager().localDirs(),
            (String) ask(driver, env.executorId()));
  }

  static void start(SparkEnv env) throws IOException {
    Recovery recovery = new Recovery(env);
    // Spark's own plugin would make a second pass, and destroy what this one recovered.
    env.conf().set(IO_PLUGIN, "org.apache.spark.shuffle.sort.io.LocalDiskShuffleDataIO");
    recovery.folders.markAs(env.executorId());
    env.blockManager().diskBlockManager().deleteFilesOnStop_$eq(false);
    Thread thread = new Thread(recovery, "shuffleguard-recovery");
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public void run() {
    try {
      awaitExecutor();
      recover();
    } catch (Exception | LinkageError e) {
      Log.off(e);
    }
  }

  /**
   * From Spark 4 the shuffle manager does not exist yet when plugins start, so nothing could be
   * served. The question is answered after the driver has heard that this executor has launched.
   */
  private void awaitExecutor() throws InterruptedException {
    CoarseGrainedExecutorBackend backend =
        (CoarseGrainedExecutorBackend) env.executorBackend().get();
    do {
      Thread.sleep(50);
    } while (backend.executor() == null);
    ask(backend.driver().get(), new CoarseGrainedClusterMessages.IsExecutorAlive(env.executorId()));
  }

  private void recover() throws IOException {
    long start = System.nanoTime();
    Map<Path, String> owners = folders.ofOthers(env.executorId());
    if (owners.isEmpty()) {
      return;
    }
    Messages.Wanted wanted = (Messages.Wanted) ask(driver, owners.values().toArray(new String[0]));
    owners.values().retainAll(wanted.lostExecutors);
    Leftovers leftovers = new Leftovers(owners.keySet(), outputs.algorithm);
    leftovers.take(
        wanted.outputs,
        env.conf().getSizeAsBytes(Settings.VERIFY_FIRST, VERIFY_FIRST),
        outputs::path);
    Set<String> taken = new HashSet<>(leftovers.verified);
    taken.addAll(leftovers.unverified);
    // Spark registers any output that migrates, even one that the driver has not put back.
    VerifyingResolver.install(
        env,
        leftovers.unverified.stream().collect(toMap(name -> name, outputs::files)),
        it ->
            !taken.contains(Messages.output(it.shuffleId(), it.mapId()))
                || (Boolean) ask(driver, new Messages.IsRegistered(it.shuffleId(), it.mapId())));
    taken.forEach(outputs::adopt);
    Messages.Wanted content = new Messages.Wanted(wanted.lostExecutors, taken);
    ask(
        driver,
        new Messages.Found(env.executorId(), env.blockManager().shuffleServerId(), content));
    String time = Log.seconds(TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start));
    Log.info(
        "recovered " + taken.size() + " of " + wanted.outputs.size() + " map outputs in " + time);
    leftovers.deleteRest();
  }

  private static Object ask(RpcEndpointRef endpoint, Object message) {
    return endpoint.askSync(message, ClassTag$.MODULE$.Object());
  }
}
