package io.shuffleguard.edit;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.policy.NodeProvisioner;
import io.shuffleguard.read.resource.PlacementReader;
import io.shuffleguard.spark.Placement;
import io.shuffleguard.spark.Role;
import io.shuffleguard.spark.SparkPod;
import java.util.Arrays;
import java.util.List;

/** Adds a requirement to the pod's required node affinity, or to its preferred one. */
public record LimitNodes(Placement.Requirement limit, boolean isRequired) implements PodEdit {
  public static final String REQUIRED = "nodeAffinity";
  public static final String PREFERRED = "nodeAffinity.preferred";

  private static final List<String> AFFINITY = List.of("spec", "affinity", "nodeAffinity");
  private static final List<Object> TERMS =
      JsonPatch.below(AFFINITY, PlacementReader.REQUIRED, "nodeSelectorTerms");
  private static final List<Object> PREFERENCES =
      JsonPatch.below(AFFINITY, PlacementReader.PREFERRED);
  private static final String EXPRESSIONS = "matchExpressions";

  /** Alone, the lightest term counts as much as any. It yields to one that is added later. */
  private static final long WEIGHT = 1;

  @Override
  public String target() {
    return isRequired ? REQUIRED : PREFERRED;
  }

  @Override
  public String value() {
    return limit.toString();
  }

  @Override
  public SparkPod applyTo(SparkPod pod) {
    Placement placement = pod.placement();
    return pod.with(isRequired ? placement.requiring(limit) : placement.preferring(limit));
  }

  @Override
  public void write(JsonPatch pod, Role role) {
    ObjectNode expression =
        JsonNodeFactory.instance
            .objectNode()
            .put("key", limit.key())
            .put("operator", limit.operator());
    limit.values().forEach(expression.putArray("values")::add);
    if (isRequired) {
      require(pod, expression);
    } else {
      prefer(pod, expression);
    }
  }

  public static void undo(JsonPatch pod, Role role, Recorded edit) {
    if (edit.field().equals(REQUIRED)) {
      undoRequired(pod, edit.to());
    } else {
      undoPreferred(pod, edit.to());
    }
  }

  /** A term that holds nothing but the limit is one that we made, and goes with it. */
  private static void undoRequired(JsonPatch pod, String recorded) {
    for (int i = pod.at(TERMS).size() - 1; i >= 0; i--) {
      pod.removeLast(
          JsonPatch.below(TERMS, i, EXPRESSIONS), expression -> isLimit(expression, recorded));
    }
  }

  private static void undoPreferred(JsonPatch pod, String recorded) {
    for (int i = pod.at(PREFERENCES).size() - 1; i >= 0; i--) {
      List<Object> term = JsonPatch.below(PREFERENCES, i);
      if (pod.at(term).path("weight").asLong() == WEIGHT) {
        pod.removeLast(
            JsonPatch.below(term, "preference", EXPRESSIONS),
            expression -> isLimit(expression, recorded));
        if (!pod.at(term).has("preference")) {
          pod.remove(term);
        }
      }
    }
  }

  /**
   * A term that already holds the same requirement gets ours too, so that the job keeps its own
   * when ours is withdrawn. An empty term matches no node, and must stay empty.
   */
  private static void require(JsonPatch pod, ObjectNode expression) {
    JsonNode terms = pod.at(TERMS);
    if (!terms.isArray() || terms.isEmpty()) {
      pod.append(TERMS, termOf(expression));
      return;
    }
    for (int i = 0; i < terms.size(); i++) {
      if (!PlacementReader.requirements(terms.get(i)).isEmpty()) {
        pod.append(JsonPatch.below(TERMS, i, EXPRESSIONS), expression.deepCopy());
      }
    }
  }

  /** Only a pod without preferences gets ours, so a term that is there holds our other label. */
  private static void prefer(JsonPatch pod, ObjectNode expression) {
    if (pod.at(PREFERENCES).isEmpty()) {
      pod.append(
          PREFERENCES,
          expression.objectNode().put("weight", WEIGHT).set("preference", termOf(expression)));
    } else {
      pod.append(JsonPatch.below(PREFERENCES, 0, "preference", EXPRESSIONS), expression);
    }
  }

  private static ObjectNode termOf(ObjectNode expression) {
    return expression.objectNode().set(EXPRESSIONS, expression.arrayNode().add(expression));
  }

  private static boolean isLimit(JsonNode expression, String recorded) {
    Placement.Requirement found = PlacementReader.requirement(expression);
    return found.operator().equals("NotIn")
        && Arrays.stream(NodeProvisioner.values())
            .anyMatch(nodes -> nodes.label().equals(found.key()))
        && found.toString().equals(recorded);
  }
}
