package io.shuffleguard.spark;

/** The conf keys that Shuffleguard reads or writes. */
public final class SparkKey {
  public static final String APP_ID = "spark.app.id";
  public static final String APP_NAME = "spark.app.name";
  public static final String MASTER = "spark.master";
  public static final String NAMESPACE = "spark.kubernetes.namespace";
  public static final String DRIVER_MASTER = "spark.kubernetes.driver.master";
  public static final String DRIVER_POD_NAME = "spark.kubernetes.driver.pod.name";
  public static final String SUBMIT_IN_DRIVER = "spark.kubernetes.submitInDriver";
  public static final String IMAGE = "spark.kubernetes.container.image";
  public static final String SERVICE_ACCOUNT =
      "spark.kubernetes.authenticate.driver.serviceAccountName";
  public static final String DRIVER_CLASS_PATH = "spark.driver.extraClassPath";
  public static final String DEFAULT_PLUGINS = "spark.plugins.defaultList";
  public static final String NO_EXECUTOR_CONFIG_MAP = "spark.kubernetes.executor.disableConfigMap";
  public static final String INJECT = "spark.shuffleguard.inject";

  public static final String NODE_DISK_REQUEST = "spark.shuffleguard.nodeDisk.request";
  public static final String PLUGINS = "spark.plugins";
  public static final String JARS = "spark.jars";
  public static final String PACKAGES = "spark.jars.packages";
  public static final String EXECUTOR_CLASS_PATH = "spark.executor.extraClassPath";
  public static final String DEPLOY_MODE = "spark.submit.deployMode";
  public static final String SERIALIZER = "spark.serializer";
  public static final String IO_ENCRYPTION = "spark.io.encryption.enabled";
  public static final String CELEBORN_FALLBACK =
      "spark.celeborn.client.spark.shuffle.fallback.policy";

  public static final String INSTANCES = "spark.executor.instances";
  public static final String CORES = "spark.executor.cores";
  public static final String MEMORY = "spark.executor.memory";
  public static final String RESOURCES = "spark.executor.resource.";
  public static final String REQUEST_CORES = "spark.kubernetes.executor.request.cores";
  public static final String GRACE_PERIOD =
      "spark.kubernetes.executor.terminationGracePeriodSeconds";
  public static final String NODE_SELECTOR = "spark.kubernetes.node.selector.";
  public static final String SCHEDULER = "spark.kubernetes.scheduler.name";
  public static final String ALLOCATOR = "spark.kubernetes.allocation.pods.allocator";
  public static final String BATCH_SIZE = "spark.kubernetes.allocation.batch.size";
  public static final String BATCH_DELAY = "spark.kubernetes.allocation.batch.delay";
  public static final String MAX_PENDING = "spark.kubernetes.allocation.maxPendingPods";
  public static final String DELETION_COST = "spark.kubernetes.executor.podDeletionCost";
  public static final String REGISTERED_RATIO = "spark.scheduler.minRegisteredResourcesRatio";
  public static final String REGISTERED_WAIT = "spark.scheduler.maxRegisteredResourcesWaitingTime";

  public static final String DYNAMIC = "spark.dynamicAllocation.enabled";
  public static final String MIN_EXECUTORS = "spark.dynamicAllocation.minExecutors";
  public static final String MAX_EXECUTORS = "spark.dynamicAllocation.maxExecutors";
  public static final String INITIAL_EXECUTORS = "spark.dynamicAllocation.initialExecutors";
  public static final String IDLE_TIMEOUT = "spark.dynamicAllocation.executorIdleTimeout";
  public static final String STREAMING_DYNAMIC = "spark.streaming.dynamicAllocation.enabled";
  public static final String STREAMING_MIN_EXECUTORS =
      "spark.streaming.dynamicAllocation.minExecutors";
  public static final String STREAMING_MAX_EXECUTORS =
      "spark.streaming.dynamicAllocation.maxExecutors";
  public static final String SHUFFLE_TRACKING = "spark.dynamicAllocation.shuffleTracking.enabled";

  public static final String TRACKING_TIMEOUT = "spark.dynamicAllocation.shuffleTracking.timeout";

  public static final String RESIZE_INTERVAL = "spark.kubernetes.executor.pvc.resizeInterval";
  public static final String OWN_CLAIMS = "spark.kubernetes.driver.ownPersistentVolumeClaim";
  public static final String REUSE_CLAIMS = "spark.kubernetes.driver.reusePersistentVolumeClaim";
  public static final String WAIT_TO_REUSE =
      "spark.kubernetes.driver.waitToReusePersistentVolumeClaim";
  public static final String EXECUTOR_TIMEOUT = "spark.kubernetes.allocation.executor.timeout";

  public static final String SHUFFLE_MANAGER = "spark.shuffle.manager";
  public static final String SHUFFLE_PLUGIN = "spark.shuffle.sort.io.plugin.class";
  public static final String SHUFFLE_SERVICE = "spark.shuffle.service.enabled";
  public static final String DECOMMISSION = "spark.decommission.enabled";
  public static final String MIGRATE = "spark.storage.decommission.enabled";
  public static final String MIGRATE_CACHE = "spark.storage.decommission.rddBlocks.enabled";
  public static final String EXECUTOR_LOCAL_DIRS = "spark.executorEnv.SPARK_LOCAL_DIRS";
  public static final String FALLBACK_PATH = "spark.storage.decommission.fallbackStorage.path";
  public static final String MIGRATE_SHUFFLE = "spark.storage.decommission.shuffleBlocks.enabled";
  public static final String LOCAL_DIR = "spark.local.dir";
  public static final String TMPFS = "spark.kubernetes.local.dirs.tmpfs";

  /** What Spark itself redacts. */
  private SparkKey() {}
}
