package io.shuffleguard.storage;

/** What a driver pod knows about its job that the conf does not. */
public record DriverPod(
    String uid, String sparkVersion, String serviceAccount, boolean isOptedOut) {}
