package io.shuffleguard.admission;

import java.util.Locale;

/** What stands behind the two routes. */
public interface Reviewer {
  enum Route {
    MUTATE,
    VALIDATE;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** Never throws. */
  Answer review(Route route, Review review);

  /** Whether the review may wait for something, and so must be kept off the event loop. */
  boolean mayBlock(Review review);
}
