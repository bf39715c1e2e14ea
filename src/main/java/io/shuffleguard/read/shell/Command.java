package io.shuffleguard.read.shell;

import io.shuffleguard.document.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * One command of a script, with the variables that the script itself settles.
 *
 * @param inputs its here-documents and here-strings
 * @param output the file that they or its output are written to; or empty
 * @param pipedTo the program that reads its output; or empty
 */
public record Command(
    List<Text> words, List<Text> inputs, String output, boolean appends, String pipedTo) {
  /** Every command of the script, in the order in which they end. */
  public static List<Command> in(Text script) {
    List<Statement> statements = Parser.parse(script);
    Variables variables = new Variables(script, statements);
    List<Command> commands = new ArrayList<>();
    for (Statement statement : statements) {
      List<Text> words = variables.arguments(Variables.command(statement), statement);
      Statement next = statement.pipedTo;
      if (!words.isEmpty()) {
        commands.add(
            new Command(
                words,
                statement.inputs.stream().map(input -> variables.text(input, statement)).toList(),
                output(statement).map(word -> variables.text(word, statement).content()).orElse(""),
                statement.appends,
                next == null ? "" : next.words.get(0).written()));
      }
    }
    return commands;
  }

  /** A command that no shell reads, such as a container's. */
  public static Command of(List<Text> words) {
    return new Command(words, List.of(), "", false, "");
  }

  public String program() {
    return words.get(0).content().substring(words.get(0).content().lastIndexOf('/') + 1);
  }

  /** The files that it may change, among other words. A copy under the same name is no change. */
  public List<String> changedFiles() {
    List<String> all = words.stream().map(Text::content).toList();
    if (editsInPlace()) {
      return all;
    }
    String last = all.get(all.size() - 1);
    boolean replaces =
        program().matches("cp|mv")
            && all.size() > 2
            && !last.endsWith(all.get(all.size() - 2).replaceAll(".*/", ""));
    return List.of(replaces ? last : output);
  }

  /** Whether it alters those files, and does not write them anew. */
  public boolean alters() {
    return appends || editsInPlace();
  }

  private boolean editsInPlace() {
    return program().matches("sed|perl")
        && words.stream().anyMatch(word -> word.content().matches("-[a-zA-Z]*i.*|--in-place.*"));
  }

  private static Optional<Word> output(Statement statement) {
    Statement tee = statement.is("tee") ? statement : statement.pipedTo;
    return tee != null && tee.is("tee")
        ? Optional.of(tee.words.get(tee.words.size() - 1))
        : Optional.ofNullable(statement.output);
  }
}
