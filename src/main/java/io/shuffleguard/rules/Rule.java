package io.shuffleguard.rules;

import io.shuffleguard.document.Printable;
import io.shuffleguard.policy.Action;

/** A pure check. Where what is at hand cannot decide it, it lets {@link Unknown} through. */
public interface Rule {
  /** The stable id, the default action, and the text of the manual and of {@code explain}. */
  record About(String id, Action action, String fires, String why, String fix) {
    public About {
      fires = Printable.paragraph(fires);
      why = Printable.paragraph(why);
      fix = Printable.paragraph(fix);
    }
  }

  About about();

  /** A rule that goes by the kind of a volume's storage, which an audit may have guessed. */
  interface OfStorage extends Rule {}
}
