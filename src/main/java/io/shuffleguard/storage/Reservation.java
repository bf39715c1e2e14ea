package io.shuffleguard.storage;

/**
 * The block volumes that a job's first executors will need.
 *
 * @param driver the name of the pod with which the need ends
 * @param room how many such volumes the namespace's quotas have left for all its jobs
 */
public record Reservation(String namespace, String appId, String driver, long volumes, long room) {}
