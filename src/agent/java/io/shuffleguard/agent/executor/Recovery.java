package io.shuffleguard.agent.executor;

import io.shuffleguard.agent.Internals;
import io.shuffleguard.agent.Log;
import io.shuffleguard.agent.Messages;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.apache.spark.SparkEnv;
import org.apache.spark.rpc.RpcEndpointRef;
import org.apache.spark.storage.DiskBlockManager;
import org.apache.spark.util.RpcUtils;
import org.apache.spark.util.collection.OpenHashSet;
import scala.reflect.ClassTag$;

/** An executor's one pass over its volumes. */
final class Recovery {
  private static final String IO_PLUGIN = "spark.shuffle.sort.io.plugin.class";
  private static final long REPORT_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final SparkEnv env;
  private final DiskBlockManager disks;
  private final RpcEndpointRef driver;
  private final List<String> recovered = new ArrayList<>();

  /** Fails where the driver has no agent. */
  Recovery(SparkEnv env) {
    this.env = env;
    this.disks = env.blockManager().diskBlockManager();
    this.driver = RpcUtils.makeDriverRef(Messages.ENDPOINT, env.conf(), env.rpcEnv());
  }

  void run() throws IOException {
    String context = ask(new Messages.Hello(), String.class);
    // Spark's own plugin would make a second pass, and destroy what this one recovered.
    env.conf().set(IO_PLUGIN, "org.apache.spark.shuffle.sort.io.LocalDiskShuffleDataIO");
    disks.deleteFilesOnStop_$eq(false);
    Folders folders = new Folders(disks.localDirs(), context);
    folders.markAs(env.executorId());
    try {
      if (!folders.ofOthers(env.executorId()).isEmpty()) {
        recover(folders);
      }
    } finally {
      ask(new Messages.Ready(env.executorId()), Boolean.class);
    }
  }

  private void recover(Folders folders) throws IOException {
    long start = System.nanoTime();
    Messages.Wanted wanted = ask(new Messages.Search(env.executorId()), Messages.Wanted.class);
    Map<Path, String> dead = folders.ofOthers(env.executorId());
    dead.values().retainAll(wanted.deadExecutors);
    Leftovers leftovers = new Leftovers(dead.keySet(), checksumAlgorithm());

    int reported = 0;
    long nextReport = start + REPORT_NANOS;
    for (Iterator<String> outputs = wanted.outputs.iterator(); outputs.hasNext(); ) {
      String output = outputs.next();
      if (leftovers.moveIfIntact(output, name -> disks.getFile(name).toPath())) {
        recovered.add(output);
      }
      if (!outputs.hasNext() || System.nanoTime() - nextReport > 0) {
        List<String> batch = recovered.subList(reported, recovered.size());
        if (!ask(new Messages.Found(env.blockManager().shuffleServerId(), batch), Boolean.class)) {
          break;
        }
        reported = recovered.size();
        nextReport = System.nanoTime() + REPORT_NANOS;
      }
    }
    leftovers.deleteRest();
    Log.info(
        "recovered "
            + recovered.size()
            + " of "
            + wanted.outputs.size()
            + " map outputs in "
            + Log.seconds(TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start)));
  }

  private Optional<String> checksumAlgorithm() {
    return env.conf().getBoolean("spark.shuffle.checksum.enabled", true)
        ? Optional.of(
            env.conf().get("spark.shuffle.checksum.algorithm", "ADLER32").toUpperCase(Locale.ROOT))
        : Optional.empty();
  }

  /** When a shuffle is cleaned up, the manager deletes only the outputs that it knows of. */
  @SuppressWarnings("unchecked")
  void tellShuffleManager() {
    if (recovered.isEmpty()) {
      return;
    }
    Map<Object, OpenHashSet<Object>> known =
        (Map<Object, OpenHashSet<Object>>)
            Internals.get(env.shuffleManager(), "taskIdMapsForShuffle");
    for (String output : recovered) {
      String[] parts = output.split("_", -1);
      OpenHashSet<Object> mapIds =
          known.computeIfAbsent(
              Integer.valueOf(parts[1]),
              shuffle -> new OpenHashSet<>(16, ClassTag$.MODULE$.Long()));
      synchronized (mapIds) {
        mapIds.add(Long.valueOf(parts[2]));
      }
    }
  }

  private <T> T ask(Object message, Class<T> answer) {
    return answer.cast(driver.askSync(message, ClassTag$.MODULE$.Object()));
  }
}
