package io.shuffleguard.spark;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Where a pod may run: on a node that meets the whole selector and any one of the terms.
 *
 * @param nodeName empty until the pod is bound to a node
 * @param followsPods it must share a node with some other pod
 * @param gang the queue or gang scheduler that it belongs to, or empty
 */
public record Placement(
    List<Requirement> selector,
    List<List<Requirement>> terms,
    Preferences preferences,
    String nodeName,
    boolean followsPods,
    String gang) {

  public static final String HOSTNAME = "kubernetes.io/hostname";
  public static final Requirement FARGATE =
      Requirement.equal("eks.amazonaws.com/compute-type", "fargate");

  /**
   * The pod's preferred affinities.
   *
   * @param heaviest the preferred node term with the greatest weight, which is the only one that
   *     Karpenter heeds; empty if there is none
   * @param any it has a preferred term of any kind, about nodes or about other pods
   */
  public record Preferences(List<Requirement> heaviest, boolean any) {}

  /** One condition on a node label. */
  public record Requirement(String key, String operator, List<String> values) {
    public static Requirement equal(String key, String value) {
      return new Requirement(key, "In", List.of(value));
    }

    /** Whether a node whose label has this value meets the condition. */
    public boolean admits(String value) {
      return switch (operator) {
        case "In" -> values.contains(value);
        case "NotIn" -> !values.contains(value);
        case "Gt" -> compare(value) > 0;
        case "Lt" -> compare(value) < 0;
        default -> !operator.equals("DoesNotExist");
      };
    }

    public Requirement withoutPlaceholders() {
      if (values.stream().anyMatch(Setting::isPlaceholder)) {
        throw Setting.placeholderIn("the node selector " + key, "");
      }
      return this;
    }

    @Override
    public String toString() {
      return key + " " + operator + " " + String.join(",", values);
    }

    private int compare(String value) {
      try {
        return values.isEmpty()
            ? 0
            : Long.compare(Long.parseLong(value), Long.parseLong(values.get(0)));
      } catch (NumberFormatException e) {
        return 0;
      }
    }
  }

  /** Whether a node that meets just the requirements that pass the test could take the pod. */
  public boolean admits(Predicate<Requirement> met) {
    return selector.stream().allMatch(met)
        && (terms.isEmpty()
            || terms.stream().anyMatch(term -> !term.isEmpty() && term.stream().allMatch(met)));
  }

  /**
   * Whether every node that could take the pod meets one of the requirements that pass the test.
   */
  public boolean isHeldTo(Predicate<Requirement> test) {
    return requirements().stream().anyMatch(test) && !admits(test.negate());
  }

  public boolean isOnOneNode() {
    return requirements().stream()
        .anyMatch(
            each ->
                each.key().equals(HOSTNAME)
                    && each.operator().equals("In")
                    && each.values().size() == 1
                    && isHeldTo(each::equals));
  }

  public boolean isOnFargate() {
    return isHeldTo(FARGATE::equals);
  }

  /** Whether it names its nodes, or must share one with another pod. */
  public boolean isPinned() {
    return followsPods
        || requirements().stream()
            .anyMatch(
                each ->
                    each.operator().equals("In")
                        && (each.key().equals(HOSTNAME) || each.key().equals("metadata.name")));
  }

  public List<Requirement> requirements() {
    List<Requirement> requirements = new ArrayList<>(selector);
    terms.forEach(requirements::addAll);
    return requirements;
  }

  Placement withoutNode() {
    return new Placement(selector, terms, preferences, "", followsPods, gang);
  }

  /** With what Spark adds from the conf. */
  Placement with(Map<String, String> labels, String otherGang) {
    List<Requirement> merged = new ArrayList<>(selector);
    merged.removeIf(requirement -> labels.containsKey(requirement.key()));
    labels.forEach((key, value) -> merged.add(Requirement.equal(key, value)));
    return new Placement(
        merged, terms, preferences, nodeName, followsPods, gang.isEmpty() ? otherGang : gang);
  }

  public Placement preferring(Requirement limit) {
    List<Requirement> term = plus(preferences.heaviest(), limit);
    return new Placement(selector, terms, new Preferences(term, true), nodeName, followsPods, gang);
  }

  /** Terms are alternatives, so a limit holds only if it stands in every one. */
  public Placement requiring(Requirement limit) {
    List<List<Requirement>> limited =
        terms.isEmpty()
            ? List.of(List.of(limit))
            : terms.stream().map(term -> lacks(term, limit) ? plus(term, limit) : term).toList();
    return new Placement(selector, limited, preferences, nodeName, followsPods, gang);
  }

  public boolean lacks(Requirement limit) {
    return terms.isEmpty() || terms.stream().anyMatch(term -> lacks(term, limit));
  }

  /** An empty term matches no node, and would start to match some if it were given the limit. */
  private static boolean lacks(List<Requirement> term, Requirement limit) {
    return !term.isEmpty()
        && term.stream()
            .noneMatch(
                present ->
                    present.key().equals(limit.key())
                        && present.operator().equals(limit.operator())
                        && present.values().containsAll(limit.values()));
  }

  private static List<Requirement> plus(List<Requirement> term, Requirement limit) {
    return Stream.concat(term.stream(), Stream.of(limit)).toList();
  }
}
