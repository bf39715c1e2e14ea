package io.shuffleguard.audit;

import io.shuffleguard.document.BadInput;
import io.shuffleguard.judge.Finding;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Everything that an audit found. */
public final class Audit {
  /**
   * A file that the user may have expected to be read.
   *
   * @param isUnread it shows signs of a job
   */
  public record Skip(String file, int line, String reason, boolean isUnread) {
    public String place() {
      return line > 1 ? file + ":" + line : file;
    }
  }

  /** How many findings {@code --fix} would mend, and how many more with {@code --unsafe-fixes}. */
  public record Fixable(long safe, long unsafe) {}

  public final List<Result> results = new ArrayList<>();
  public final List<BadInput> errors = new ArrayList<>();
  public final List<Skip> skips = new ArrayList<>();
  public final Set<String> notChecked = new LinkedHashSet<>();

  /** Today's mode label of each namespace that has one. */
  public final Map<String, String> modes = new HashMap<>();

  /** The edits that would mend each finding. */
  @SuppressWarnings("IdentityHashMapUsage") // Two jobs can have equal findings.
  public final Map<Finding, List<Replacement>> replacements = new IdentityHashMap<>();

  public Fixable fixable = new Fixable(0, 0);
  public int skippedFiles;
  public @Nullable Budget budget;
  public @Nullable Leaks leaks;
  public final List<String> oversizedExecutors = new ArrayList<>();

  public final List<String> nodePools = new ArrayList<>();

  public Audit() {
    notChecked.add("claim-permissions: it is checked at admission only");
  }

  public long count(Finding.Severity severity) {
    return results.stream().filter(result -> result.has(severity)).count();
  }

  public long unread() {
    return skips.stream().filter(Skip::isUnread).count();
  }

  public long allowed() {
    return jobs().stream().filter(job -> !job.verdict().refuses()).count();
  }

  public List<Result> jobs() {
    return results.stream().filter(Result::isJob).toList();
  }

  /** Refusals, then warnings, then what is unknown, each in the order of the inputs. */
  public List<Result> gravestFirst() {
    return results.stream()
        .sorted(
            Comparator.comparing(
                result -> result.worst().orElse(null),
                Comparator.nullsLast(Comparator.<Finding.Severity>naturalOrder())))
        .toList();
  }

  public Map<String, List<Result>> byNamespace() {
    return results.stream()
        .collect(Collectors.groupingBy(Result::namespace, TreeMap::new, Collectors.toList()));
  }
}
