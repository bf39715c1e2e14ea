package io.shuffleguard.inject;

import io.shuffleguard.context.Claims;
import io.shuffleguard.context.Context;
import io.shuffleguard.policy.Policy;
import io.shuffleguard.spark.Shuffle;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.SparkKey;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Reads the executor's claims, the reuse keys, the allocator, the shuffle manager and the version.
 */
final class PvcReuse implements Injection.OfConf {
  private static final About ABOUT =
      new About(
          "pvc-reuse",
          "For Spark 3.4 or later with an on-demand block claim as a local dir, sets what is unset"
              + " of: `ownPersistentVolumeClaim`, `reusePersistentVolumeClaim`, the recovery plugin"
              + " (if every local dir is an own claim), and, with exactly one on-demand claim,"
              + " `waitToReusePersistentVolumeClaim` and `allocation.executor.timeout`. Left alone:"
              + " jobs that turn reuse off, shuffle remotely or use another pod allocator.",
          "The plugin reads an unset `reusePersistentVolumeClaim` as false although Spark's default"
              + " is true, so it is written out. Waiting caps claims at the number of executors,"
              + " which would starve a job with two claims each. Spark reuses no claim younger than"
              + " the timeout, 600 s by default, so a waiting job that lost an executor early would"
              + " stall until then.");

  @Override
  public About about() {
    return ABOUT;
  }

  @Override
  public Map<String, String> settings(SparkJob job, Context context) {
    Policy.Reuse reuse = context.policy().reuse();
    Claims claims = context.claims(job.executor());
    if (!reuse.inject()
        || claims.block().stream().noneMatch(claim -> claim.isOnDemand() && claim.isLocalDir())
        || !job.versions().areAtLeast(3, 4)
        || !job.reusesClaims()
        || job.shuffle().isRemote()) {
      return Map.of();
    }
    Map<String, String> settings = new LinkedHashMap<>();
    settings.put(SparkKey.OWN_CLAIMS, "true");
    settings.put(SparkKey.REUSE_CLAIMS, "true");
    if (job.executor().localDirs().stream().allMatch(claims::isOwn)) {
      settings.put(SparkKey.SHUFFLE_PLUGIN, Shuffle.RECOVERY_PLUGIN);
    }
    if (job.executor().claimsCreatedBySpark().size() == 1) {
      settings.put(SparkKey.WAIT_TO_REUSE, "true");
      settings.put(SparkKey.EXECUTOR_TIMEOUT, reuse.executorTimeout());
    }
    settings.keySet().removeIf(job.conf()::has);
    return settings;
  }
}
