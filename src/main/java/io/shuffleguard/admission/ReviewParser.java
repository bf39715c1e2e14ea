package io.shuffleguard.admission;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.document.Nodes;
import java.io.IOException;

/** Reads a request body as a JSON tree, within limits that a 128 MiB heap can afford. */
public final class ReviewParser {
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .streamReadConstraints(
              StreamReadConstraints.builder().maxNestingDepth(200).maxTokenCount(500_000).build())
          .build();
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

  /** A body that is no AdmissionReview. The message is one line, and quotes nothing of the body. */
  public static final class NotAReview extends Exception {
    private static final long serialVersionUID = 1L;

    NotAReview(String reason) {
      super(reason, null, false, false);
    }
  }

  private ReviewParser() {}

  public static Review parse(byte[] body) throws NotAReview {
    JsonNode root = tree(body);
    JsonNode request = root.path("request");
    String apiVersion = Nodes.text(root.path("apiVersion"), "");
    if (!"AdmissionReview".equals(root.path("kind").textValue())
        || !apiVersion.startsWith("admission.k8s.io/")) {
      throw new NotAReview("the body is not an AdmissionReview of admission.k8s.io");
    }
    String uid = Nodes.text(request.path("uid"), "");
    if (uid.isEmpty()) {
      throw new NotAReview("the AdmissionReview has no request.uid");
    }
    String kind = Nodes.text(request.path("kind").path("kind"), "");
    return new Review(
        apiVersion,
        uid,
        Nodes.text(request.path("kind").path("group"), ""),
        kind,
        Review.Subject.of(kind, request.path("object")),
        Nodes.text(request.path("operation"), ""),
        Nodes.text(request.path("namespace"), ""),
        request.path("dryRun").asBoolean(),
        request.path("object"),
        request.path("oldObject"));
  }

  private static JsonNode tree(byte[] body) throws NotAReview {
    try (JsonParser parser = JSON.createParser(body)) {
      JsonToken first = parser.nextToken();
      if (first == null) {
        throw new NotAReview("the body is empty");
      }
      JsonNode root = value(parser, first);
      if (parser.nextToken() != null) {
        throw new NotAReview("the body goes on after its JSON value");
      }
      return root;
    } catch (StreamConstraintsException e) {
      throw new NotAReview(
          "the body is nested more than 200 deep, or holds too many or too long values");
    } catch (IOException e) {
      throw new NotAReview("the body is not valid JSON, or is cut short");
    }
  }

  private static JsonNode value(JsonParser parser, JsonToken token) throws IOException {
    return switch (token) {
      case START_OBJECT -> object(parser);
      case START_ARRAY -> array(parser);
      case VALUE_STRING -> NODES.textNode(parser.getText());
      case VALUE_TRUE, VALUE_FALSE -> NODES.booleanNode(token == JsonToken.VALUE_TRUE);
      case VALUE_NUMBER_INT ->
          parser.getNumberType() == JsonParser.NumberType.BIG_INTEGER
              ? NODES.numberNode(parser.getBigIntegerValue())
              : NODES.numberNode(parser.getLongValue());
      case VALUE_NUMBER_FLOAT -> NODES.numberNode(parser.getDoubleValue());
      default -> NODES.nullNode();
    };
  }

  private static JsonNode object(JsonParser parser) throws IOException {
    ObjectNode object = NODES.objectNode();
    for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
      JsonToken token = parser.nextToken();
      // Much of a pod's JSON, and never read or patched.
      if (name.equals("managedFields")) {
        parser.skipChildren();
      } else {
        object.set(name, value(parser, token));
      }
    }
    return object;
  }

  private static JsonNode array(JsonParser parser) throws IOException {
    ArrayNode array = NODES.arrayNode();
    for (JsonToken token = parser.nextToken();
        token != JsonToken.END_ARRAY;
        token = parser.nextToken()) {
      array.add(value(parser, token));
    }
    return array;
  }
}
