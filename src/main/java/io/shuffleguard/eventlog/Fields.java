package io.shuffleguard.eventlog;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import io.shuffleguard.document.Printable;
import java.io.IOException;
import java.util.Optional;

/** Walks through one line's JSON, and passes over every value that is not asked for. */
final class Fields implements AutoCloseable {
  /** A field that Spark always writes is missing, or holds something that Spark never would. */
  static final class WrongField extends IOException {
    private static final long serialVersionUID = 1L;

    WrongField(String name, String problem) {
      super("the field \"%s\" %s".formatted(Printable.clip(name, 80), problem));
    }
  }

  static final int MAX_DEPTH = 200;

  /** A petabyte for one task, or a time some 35,000 years from now. */
  private static final long MAX_NUMBER = 1L << 50;

  private static final JsonFactory JSON =
      JsonFactory.builder()
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(MAX_DEPTH)
                  .maxStringLength(Integer.MAX_VALUE)
                  .build())
          .build();

  private final JsonParser parser;
  private boolean isUnread;
  private String name = "";

  /** The first value between these offsets. */
  Fields(byte[] bytes, int start, int end) throws IOException {
    parser = JSON.createParser(bytes, start, end - start);
    parser.nextToken();
  }

  boolean isBlank() {
    return !parser.hasCurrentToken();
  }

  boolean isObject() {
    return parser.hasToken(JsonToken.START_OBJECT);
  }

  boolean isNull() {
    return parser.hasToken(JsonToken.VALUE_NULL);
  }

  /** Steps into the current value, so that {@link #nextField} goes through its fields. */
  void enterObject() throws WrongField {
    enter(JsonToken.START_OBJECT, "is not an object");
  }

  /** Steps into the current value, so that {@link #nextItem} goes through its items. */
  void enterArray() throws WrongField {
    enter(JsonToken.START_ARRAY, "is not a list");
  }

  private void enter(JsonToken start, String problem) throws WrongField {
    if (!parser.hasToken(start)) {
      throw new WrongField(name, problem);
    }
    isUnread = false;
  }

  boolean nextField() throws IOException {
    skipUnread();
    String next = parser.nextFieldName();
    if (next != null) {
      name = next;
      parser.nextToken();
    }
    isUnread = next != null;
    return isUnread;
  }

  /** Goes on to this field, and returns false at the end of an object that has none. */
  boolean find(String wanted) throws IOException {
    while (nextField()) {
      if (name.equals(wanted)) {
        return true;
      }
    }
    return false;
  }

  boolean nextItem() throws IOException {
    skipUnread();
    isUnread = parser.nextToken() != JsonToken.END_ARRAY;
    return isUnread;
  }

  private void skipUnread() throws IOException {
    if (isUnread) {
      parser.skipChildren();
    }
  }

  /** One text field of the current object; empty if it has none. */
  String textOf(String field) throws IOException {
    String text = "";
    enterObject();
    while (find(field)) {
      text = text();
    }
    return text;
  }

  String name() {
    return name;
  }

  String text() throws IOException {
    if (!parser.currentToken().isScalarValue()) {
      throw new WrongField(name, "is not text");
    }
    return isNull() ? "" : parser.getText();
  }

  /** Whether this field of the current object is true. */
  boolean isTrueAt(String field) throws IOException {
    boolean isTrue = false;
    enterObject();
    while (find(field)) {
      isTrue = parser.hasToken(JsonToken.VALUE_TRUE);
    }
    return isTrue;
  }

  /** A size or a time. Spark writes -1 for some that it does not know, which counts as 0. */
  long amount() throws IOException {
    return Math.max(0, number(MAX_NUMBER));
  }

  /** Empty for any other value, as an accumulator may hold anything. */
  Optional<Long> amountIfAny() throws IOException {
    return parser.hasToken(JsonToken.VALUE_NUMBER_INT)
            && parser.getNumberType() != JsonParser.NumberType.BIG_INTEGER
        ? Optional.of(parser.getLongValue())
        : Optional.empty();
  }

  int integer() throws IOException {
    return (int) number(Integer.MAX_VALUE);
  }

  private long number(long most) throws IOException {
    if (!parser.hasToken(JsonToken.VALUE_NUMBER_INT)) {
      throw new WrongField(name, "is not a whole number");
    }
    if (parser.getNumberType() == JsonParser.NumberType.BIG_INTEGER
        || parser.getLongValue() > most
        || parser.getLongValue() < -most) {
      throw new WrongField(name, "is out of range");
    }
    return parser.getLongValue();
  }

  /** Passes the rest of the event, which must also be the rest of the line. */
  void finish() throws IOException {
    while (!parser.getParsingContext().inRoot()) {
      parser.nextToken();
    }
    if (parser.nextToken() != null) {
      throw new WrongField(
          "Event", "must stand once on each line, and a line feed must follow each event");
    }
  }

  static void require(boolean isThere, String name) throws WrongField {
    if (!isThere) {
      throw new WrongField(name, "is missing");
    }
  }

  @Override
  public void close() throws IOException {
    parser.close();
  }
}
