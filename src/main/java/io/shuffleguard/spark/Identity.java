package io.shuffleguard.spark;

/**
 * What a workload is called. A part that is not known is empty.
 *
 * @param appId Spark's application id, which labels a job's pods and claims
 */
public record Identity(String namespace, String name, String appId, String appName) {}
