package io.shuffleguard.cluster;

import io.shuffleguard.cluster.state.CachedKind;
import io.shuffleguard.cluster.state.StateCache;
import io.shuffleguard.document.Field;
import io.shuffleguard.document.Folders;
import io.shuffleguard.policy.Policies;
import io.shuffleguard.policy.Policy;
import io.shuffleguard.rules.Rules;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.EnumSet;
import java.util.List;
import java.util.function.Consumer;

/** The manifests that stand for a whole cluster: its state, and its stored policies. */
public final class StateFiles {
  private StateFiles() {}

  /**
   * Puts the policies in force as the webhook would. Each file is read once, so it may be a pipe.
   *
   * @param notices is told of each policy that cannot be used
   */
  public static StateCache read(List<Path> paths, Policies policies, Consumer<String> notices) {
    return read(paths, policies, notices, object -> {});
  }

  /** Lets the caller fill in each object before it is stored. */
  public static StateCache read(
      List<Path> paths, Policies policies, Consumer<String> notices, Consumer<Field> fillIn) {
    StateCache store = new StateCache(InstantSource.system());
    StoredPolicies stored = new StoredPolicies(policies, Rules.policyReader());
    for (Path path : paths) {
      Folders.readManifests(
          path,
          object -> {
            fillIn.accept(object);
            store.addState(object);
            if (object.get("kind").text().equals(Policy.KIND)) {
              String policy = "the ShufflePolicy in " + object.file();
              stored.put(object).ifPresent(why -> notices.accept(policy + ": " + why));
            }
          });
    }
    store.setComplete(EnumSet.allOf(CachedKind.class), !paths.isEmpty());
    return store;
  }
}
