package io.shuffleguard.admission;

import com.fasterxml.jackson.databind.util.LRUMap;
import io.shuffleguard.context.Context;
import io.shuffleguard.judge.Finding.Severity;
import io.shuffleguard.read.resource.PodReader;
import io.shuffleguard.storage.Claim;
import io.shuffleguard.storage.Lookup;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

/**
 * Gives a job's executors the outcome that was worked out for one of them. An outcome is used again
 * only under the same policy, on the same day, and while every fact that it rests on still holds.
 */
final class ExecutorCache {
  static final int MAX_ENTRIES = 256;

  /** An ordinary executor's shape takes about 12,000. */
  private static final int MAX_SHAPE_BYTES = 32_768;

  private record Key(String namespace, List<Object> shape, List<Lookup<Claim>> ownClaims) {}

  private record Entry(Scope scope, UsedFacts facts, Outcome outcome) {}

  private final BiFunction<Review, Scope, Outcome> mutator;
  private final LRUMap<Key, Entry> entries = new LRUMap<>(MAX_ENTRIES, MAX_ENTRIES);

  ExecutorCache(BiFunction<Review, Scope, Outcome> mutator) {
    this.mutator = mutator;
  }

  Outcome mutate(Review review, Scope scope) {
    // An executor that no pod owns gets Events of its own. One in client mode is capped by its id.

    if (review.subject() != Review.Subject.EXECUTOR
        || PodReader.owningPod(review.object()).path("name").asText().isEmpty()
        || !PodReader.isSubmitted(review.object())) {
      return mutator.apply(review, scope);
    }
    Context context = scope.context();
    ExecutorShape shape = new ExecutorShape(review.object());
    Map<String, Lookup<Claim>> claims = new HashMap<>();
    shape
        .ownClaims()
        .forEach(name -> claims.put(name, context.facts().claim(review.namespace(), name)));
    Key key =
        new Key(
            review.namespace(),
            shape.parts(),
            shape.ownClaims().stream().map(claims::get).toList());
    Entry known = entries.get(key);
    if (known != null
        && known.scope().equals(scope)
        && known.facts().stillHoldIn(context.facts())) {
      return known.outcome();
    }
    UsedFacts facts = new UsedFacts(context.facts(), claims);
    Outcome outcome =
        mutator.apply(
            review,
            new Scope(
                scope.mode(),
                new Context(context.policy(), facts, context.today()),
                scope.notices()));
    // A refusal is logged with its own review, and an unknown may quote an executor's own claim.
    if (outcome.findings().stream().allMatch(finding -> finding.severity() == Severity.WARN)
        && shape.bytes() <= MAX_SHAPE_BYTES) {
      entries.put(key, new Entry(scope, facts, outcome));
    }
    return outcome;
  }
}
