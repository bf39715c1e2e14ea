package io.shuffleguard.agent.executor;

import io.shuffleguard.agent.Internals;
import io.shuffleguard.agent.Messages;
import java.util.Collections;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.spark.SparkEnv;
import org.apache.spark.network.buffer.ManagedBuffer;
import org.apache.spark.shuffle.IndexShuffleBlockResolver;
import org.apache.spark.shuffle.ShuffleBlockInfo;
import org.apache.spark.storage.BlockId;
import org.apache.spark.storage.ShuffleBlockBatchId;
import org.apache.spark.storage.ShuffleBlockId;
import scala.Option;
import scala.Tuple2;
import scala.collection.immutable.List;

/**
 * Spark's resolver, except that it compares each block of an unverified output with its checksum
 * when the block is asked for. Spark treats a refused block as a fetch failure, and recomputes it.
 */
final class VerifyingResolver extends IndexShuffleBlockResolver {
  private Map<String, MapFiles> unverified = Collections.emptyMap();
  private Predicate<ShuffleBlockInfo> mayMigrate = any -> true;

  /** Never called: no constructor of the superclass exists in every version of Spark. */
  VerifyingResolver(SparkEnv env) {
    super(env.conf(), env.blockManager(), Collections.emptyMap());
  }

  static void install(
      SparkEnv env, Map<String, MapFiles> unverified, Predicate<ShuffleBlockInfo> mayMigrate) {
    Object real = Internals.get(env.shuffleManager(), "shuffleBlockResolver");
    VerifyingResolver resolver = Internals.copyAs(VerifyingResolver.class, real);
    resolver.unverified = unverified;
    resolver.mayMigrate = mayMigrate;
    // The block manager keeps the resolver in lazy values, which Scala sets under this lock.
    synchronized (env.blockManager()) {
      Internals.replace(env.shuffleManager(), real, resolver);
      Internals.replace(env.blockManager(), real, resolver);
    }
  }

  @Override
  public ManagedBuffer getBlockData(BlockId id, Option<String[]> dirs) {
    if (!isIntact(id)) {
      throw new IllegalStateException("shuffleguard: the recovered block " + id + " is damaged");
    }
    return super.getBlockData(id, dirs);
  }

  /** Decommissioning copies an output without its checksums, so this is the last chance. */
  @Override
  @SuppressWarnings("unchecked")
  public List<Tuple2<BlockId, ManagedBuffer>> getMigrationBlocks(ShuffleBlockInfo output) {
    MapFiles files = unverified.get(Messages.output(output.shuffleId(), output.mapId()));
    return mayMigrate.test(output) && (files == null || files.matchesChecksums())
        ? super.getMigrationBlocks(output)
        : (List<Tuple2<BlockId, ManagedBuffer>>) Internals.seq(Collections.emptyList());
  }

  private boolean isIntact(BlockId id) {
    if (id instanceof ShuffleBlockId) {
      ShuffleBlockId block = (ShuffleBlockId) id;
      return isIntact(block.shuffleId(), block.mapId(), block.reduceId(), block.reduceId() + 1);
    }
    if (id instanceof ShuffleBlockBatchId) {
      ShuffleBlockBatchId batch = (ShuffleBlockBatchId) id;
      return isIntact(batch.shuffleId(), batch.mapId(), batch.startReduceId(), batch.endReduceId());
    }
    return true;
  }

  private boolean isIntact(int shuffleId, long mapId, int first, int end) {
    MapFiles files = unverified.get(Messages.output(shuffleId, mapId));
    return files == null || files.matchesChecksums(first, end);
  }
}
