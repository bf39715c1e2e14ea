package io.shuffleguard.storage;

import java.util.Map;

/** What a ResourceQuota has left of each resource that concerns claims. */
public record Quota(String name, Map<String, Long> left) {}
