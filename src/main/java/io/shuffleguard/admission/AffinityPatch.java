package io.shuffleguard.admission;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.policy.NodeProvisioner;
import io.shuffleguard.read.resource.PlacementReader;
import io.shuffleguard.spark.Edit;
import io.shuffleguard.spark.Placement;
import java.util.Arrays;
import java.util.List;

/** Puts the node-size limit into a pod's node affinity, and takes it out again. */
final class AffinityPatch {
  private static final List<String> AFFINITY = List.of("spec", "affinity", "nodeAffinity");
  private static final List<Object> TERMS =
      JsonPatch.below(AFFINITY, PlacementReader.REQUIRED, "nodeSelectorTerms");
  private static final List<Object> PREFERENCES =
      JsonPatch.below(AFFINITY, PlacementReader.PREFERRED);
  private static final String EXPRESSIONS = "matchExpressions";

  /** Alone, the lightest term counts as much as any. It yields to one that is added later. */
  private static final long WEIGHT = 1;

  private AffinityPatch() {}

  static void add(JsonPatch patch, Edit.LimitNodes edit) {
    Placement.Requirement limit = edit.limit();
    ObjectNode expression =
        JsonNodeFactory.instance
            .objectNode()
            .put("key", limit.key())
            .put("operator", limit.operator());
    limit.values().forEach(expression.putArray("values")::add);
    if (edit.isRequired()) {
      require(patch, expression);
    } else {
      prefer(patch, expression);
    }
  }

  /** A term that holds nothing but the limit is one that we made, and goes with it. */
  static void withdrawRequired(JsonPatch patch, String recorded) {
    for (int i = patch.at(TERMS).size() - 1; i >= 0; i--) {
      patch.removeLast(
          JsonPatch.below(TERMS, i, EXPRESSIONS), expression -> isLimit(expression, recorded));
    }
  }

  static void withdrawPreferred(JsonPatch patch, String recorded) {
    for (int i = patch.at(PREFERENCES).size() - 1; i >= 0; i--) {
      List<Object> term = JsonPatch.below(PREFERENCES, i);
      if (patch.at(term).path("weight").asLong() == WEIGHT) {
        patch.removeLast(
            JsonPatch.below(term, "preference", EXPRESSIONS),
            expression -> isLimit(expression, recorded));
        if (!patch.at(term).has("preference")) {
          patch.remove(term);
        }
      }
    }
  }

  /**
   * A term that already holds the same requirement gets ours too, so that the job keeps its own
   * when ours is withdrawn. An empty term matches no node, and must stay empty.
   */
  private static void require(JsonPatch patch, ObjectNode expression) {
    JsonNode terms = patch.at(TERMS);
    if (!terms.isArray() || terms.isEmpty()) {
      patch.append(TERMS, termOf(expression));
      return;
    }
    for (int i = 0; i < terms.size(); i++) {
      if (!PlacementReader.requirements(terms.get(i)).isEmpty()) {
        patch.append(JsonPatch.below(TERMS, i, EXPRESSIONS), expression.deepCopy());
      }
    }
  }

  /** Only a pod without preferences gets ours, so a term that is there holds our other label. */
  private static void prefer(JsonPatch patch, ObjectNode expression) {
    if (patch.at(PREFERENCES).isEmpty()) {
      patch.append(
          PREFERENCES,
          expression.objectNode().put("weight", WEIGHT).set("preference", termOf(expression)));
    } else {
      patch.append(JsonPatch.below(PREFERENCES, 0, "preference", EXPRESSIONS), expression);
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
