package io.shuffleguard.edit;

/** Sets a key of the job's conf. */
public record SetConf(String target, String value) implements Edit {}
