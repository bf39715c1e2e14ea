package io.shuffleguard.audit.files;

import static java.util.stream.Collectors.joining;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** Patterns in the syntax of {@code .gitignore}. The last one that matches decides. */
final class IgnoreRules {
  static final IgnoreRules NONE = new IgnoreRules(List.of());

  private static final Pattern TOKEN =
      Pattern.compile(
          "(?<![^/])\\*\\*+/|(?<=/)\\*\\*+$|\\*++|\\[[!^]?+[\\w.-]++]|\\\\?.", Pattern.DOTALL);

  private record Rule(
      Path base, Pattern pattern, boolean isAnchored, boolean onlyFolders, boolean includes) {}

  private final List<Rule> rules;

  private IgnoreRules(List<Rule> rules) {
    this.rules = rules;
  }

  /** These, and then more that are relative to an absolute folder. */
  IgnoreRules and(Path base, List<String> lines) {
    List<Rule> all = new ArrayList<>(rules);
    for (String line : lines) {
      boolean includes = line.startsWith("!");
      String glob = line.substring(includes ? 1 : 0).replaceFirst("(?<!\\\\) ++$", "");
      boolean onlyFolders = glob.endsWith("/");
      glob = glob.substring(0, glob.length() - (onlyFolders ? 1 : 0));
      try {
        if (!line.startsWith("#") && !glob.isEmpty()) {
          all.add(new Rule(base, compile(glob), glob.contains("/"), onlyFolders, includes));
        }
      } catch (PatternSyntaxException backwardRange) {
        // It matches nothing in Git either.
      }
    }
    return new IgnoreRules(all);
  }

  boolean ignores(Path absolute, boolean isFolder) {
    for (int i = rules.size() - 1; i >= 0; i--) {
      Rule rule = rules.get(i);
      if ((isFolder || !rule.onlyFolders())
          && rule.pattern()
              .matcher(
                  rule.isAnchored()
                      ? "/" + rule.base().relativize(absolute)
                      : String.valueOf(absolute.getFileName()))
              .matches()) {
        return !rule.includes();
      }
    }
    return false;
  }

  private static Pattern compile(String glob) {
    String rooted = glob.contains("/") && !glob.startsWith("/") ? "/" + glob : glob;
    return Pattern.compile(
        TOKEN
            .matcher(rooted)
            .results()
            .map(
                token -> {
                  String text = token.group();
                  if (text.startsWith("*")) {
                    boolean isWholePart =
                        text.length() > 1
                            && token.start() > 0
                            && rooted.charAt(token.start() - 1) == '/';
                    return text.endsWith("/")
                        ? "(?:.*/)?"
                        : isWholePart && token.end() == rooted.length() ? ".+" : "[^/]*";
                  }
                  if (text.length() > 2 && text.startsWith("[")) {
                    return "(?!/)" + text.replaceFirst("^\\[!", "[^");
                  }
                  return text.equals("?")
                      ? "[^/]"
                      : Pattern.quote(
                          text.substring(text.length() > 1 && text.startsWith("\\") ? 1 : 0));
                })
            .collect(joining()),
        Pattern.DOTALL);
  }
}
