package io.shuffleguard.storage;

import org.jspecify.annotations.Nullable;

/** A namespace's Shuffleguard labels as written, each null where it is absent. */
public record Namespace(@Nullable String mode, @Nullable String policy) {
  public static final String MODE_LABEL = "shuffleguard.io/mode";
  public static final String POLICY_LABEL = "shuffleguard.io/policy";
  public static final Namespace UNLABELLED = new Namespace(null, null);
}
