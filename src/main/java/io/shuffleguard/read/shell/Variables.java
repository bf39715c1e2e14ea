package io.shuffleguard.read.shell;

import static java.util.stream.Collectors.joining;

import io.shuffleguard.document.Documents;
import io.shuffleguard.document.Text;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Fills in the variables that a script sets exactly once, and unconditionally. Any other could be
 * anything, and stays as it is written.
 */
final class Variables {
  private static final Pattern ASSIGNMENT = Pattern.compile("([A-Za-z_]\\w*+)(\\[[^]]*+])?(\\+)?=");
  private static final Set<String> DECLARING =
      Set.of("export", "local", "readonly", "declare", "typeset");
  private static final Set<String> SETTING =
      Set.of("read", "for", "select", "unset", "getopts", "mapfile", "readarray", "printf");
  private static final Pattern FIELD = Pattern.compile("\\s++|\\S++");
  private static final int MAX_DEPTH = 10;

  private final Text script;
  private final Map<String, List<Word>> values = new HashMap<>();
  private final Set<String> assigned = new HashSet<>();
  private final Set<String> inUse = new HashSet<>();
  private long budget = 4L * Documents.MAX_OBJECT_SIZE;

  Variables(Text script, List<Statement> statements) {
    this.script = script;
    statements.forEach(this::note);
  }

  /** The words that come after a statement's assignments. */
  static List<Word> command(Statement statement) {
    boolean declares = DECLARING.stream().anyMatch(statement::is);
    return declares
        ? List.of()
        : statement.words.stream()
            .dropWhile(word -> ASSIGNMENT.matcher(word.written()).lookingAt())
            .toList();
  }

  /** As the shell splits them: a variable outside quotes may make several, and so may an array. */
  List<Text> arguments(List<Word> words) {
    List<Text> arguments = new ArrayList<>();
    for (Word word : words) {
      List<Word.Part> parts = word.parts();
      Word.Part only = parts.size() == 1 ? parts.get(0) : null;
      if (only == null || !isKnown(only)) {
        arguments.add(text(word));
      } else {
        within(
            only,
            value ->
                arguments(value)
                    .forEach(
                        each -> arguments.addAll(only.isQuoted() ? List.of(each) : fields(each))));
      }
    }
    return arguments;
  }

  Text text(Word word) {
    StringBuilder text = new StringBuilder();
    for (Word.Part part : word.parts()) {
      spend(part.text().length());
      if (isKnown(part)) {
        within(
            part,
            value ->
                text.append(
                    value.stream().map(each -> text(each).content()).collect(joining(" "))));
      } else {
        text.append(part.text());
      }
    }
    return new Text(script.file(), word.line, text.toString());
  }

  private boolean isKnown(Word.Part part) {
    return values.containsKey(part.variable())
        && !inUse.contains(part.variable())
        && inUse.size() < MAX_DEPTH;
  }

  private void within(Word.Part part, Consumer<List<Word>> use) {
    List<Word> value = values.getOrDefault(part.variable(), List.of());
    spend(value.size());
    inUse.add(part.variable());
    use.accept(value);
    inUse.remove(part.variable());
  }

  private void spend(int characters) {
    budget -= 32 + characters;
    if (budget < 0) {
      throw script.error("its variables make the script too large to read");
    }
  }

  private List<Text> fields(Text value) {
    List<Text> fields = new ArrayList<>();
    int line = value.line();
    for (Matcher field = FIELD.matcher(value.content()); field.find(); ) {
      spend(0);
      line += (int) field.group().chars().filter(c -> c == '\n').count();
      if (!field.group().isBlank()) {
        fields.add(new Text(value.file(), line, field.group()));
      }
    }
    return fields;
  }

  private void note(Statement statement) {
    boolean isCertain = !statement.isConditional && command(statement).isEmpty();
    boolean sets = SETTING.stream().anyMatch(statement::is);
    int assignments = statement.words.size() - command(statement).size();
    for (int i = 0; i < statement.words.size(); i++) {
      Word word = statement.words.get(i);
      Matcher name = ASSIGNMENT.matcher(word.parts().isEmpty() ? "" : word.parts().get(0).text());
      if (i < assignments && name.lookingAt()) {
        values.remove(name.group(1));
        if (assigned.add(name.group(1))
            && isCertain
            && name.group(2) == null
            && name.group(3) == null) {
          values.put(
              name.group(1),
              word.elements != null ? word.elements : List.of(value(word, name.end())));
        }
      } else if (sets) {
        assigned.add(word.written());
        values.remove(word.written());
      }
    }
  }

  private static Word value(Word assignment, int start) {
    Word value = new Word(assignment.line);
    value.append(assignment.parts().get(0).text().substring(start));
    assignment.parts().stream()
        .skip(1)
        .forEach(part -> value.add(new Word.Part(part.text(), part.variable(), true)));
    return value;
  }
}
