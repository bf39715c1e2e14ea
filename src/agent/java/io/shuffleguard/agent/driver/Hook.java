package io.shuffleguard.agent.driver;

import io.shuffleguard.agent.Fuse;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkEnv;
import org.apache.spark.scheduler.ExternalClusterManager;
import org.apache.spark.scheduler.SchedulerBackend;
import org.apache.spark.scheduler.TaskScheduler;

/**
 * Spark asks every cluster manager on its class path whether it wants the job. This one declines,
 * and starts the agent. No conf names it, so a driver that lacks the jar starts as it always did.
 */
public final class Hook implements ExternalClusterManager {
  @Override
  public boolean canCreate(String master) {
    if (master.startsWith("k8s")) {
      new Fuse().guard(() -> DriverAgent.start(SparkEnv.get()));
    }
    return false;
  }

  @Override
  public TaskScheduler createTaskScheduler(SparkContext context, String master) {
    throw new UnsupportedOperationException();
  }

  @Override
  public SchedulerBackend createSchedulerBackend(
      SparkContext context, String master, TaskScheduler scheduler) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void initialize(TaskScheduler scheduler, SchedulerBackend backend) {
    throw new UnsupportedOperationException();
  }
}
