package io.shuffleguard.agent.driver;

import io.shuffleguard.agent.driver.ExecutorPod.State;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The claims that one executor was created with, which pass on together. Guarded by {@link Disks}.
 */
final class Disk {
  /** By the name of the volume. */
  final Map<String, String> claims;

  /** The executor that has them, or had them last. */
  String holder;

  State state = State.PENDING;
  int profile;

  /** Null until the holder's pod has been seen. */
  @Nullable ExecutorPod pod;

  /** When the holder was given them; 0 if they were made for it. */
  long inheritedAt;

  /** The lost executor whose outputs are awaited from here, or null. */
  @Nullable String awaited;

  /** Nothing that is on them is wanted any more. */
  boolean isSettled;

  /** The holder took them for outputs that have since been given up. */
  boolean isInVain;

  /** Why no executor may have them again, or null. */
  @Nullable String retired;

  Disk(String holder, Map<String, String> claims) {
    this.holder = holder;
    this.claims = claims;
  }

  boolean isHeld() {
    return state == State.PENDING || state == State.RUNNING;
  }
}
