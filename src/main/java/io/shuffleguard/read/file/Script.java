package io.shuffleguard.read.file;

import io.shuffleguard.document.Excerpt;
import io.shuffleguard.document.Text;
import io.shuffleguard.read.launch.EmrJob;
import io.shuffleguard.read.launch.Includes;
import io.shuffleguard.read.launch.SubmitOptions;
import io.shuffleguard.read.resource.JobDraft;
import io.shuffleguard.read.shell.Command;
import io.shuffleguard.spark.SparkJob;
import io.shuffleguard.spark.Unknown;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the jobs that a file's shell commands submit, and those in the text that they write. */
final class Script {
  static final String LAUNCHERS =
      "spark-submit|SPARK_SUBMIT|run-example|spark-shell|spark-sql|pyspark|sparkR|start-thriftserver\\.sh|start-connect-server\\.sh";

  private static final Pattern LAUNCHER =
      Pattern.compile(
          "(?:\\$\\{?)?(" + LAUNCHERS + "|org\\.apache\\.spark\\.deploy\\.SparkSubmit)}?");
  private static final Pattern SUBMITS = Pattern.compile("(?i).*submit|run-example");
  private static final Set<String> ONLY_MENTIONS =
      Set.of(
          "echo", "printf", "which", "type", "test", "[", "[[", "grep", "pkill", "pgrep", "log",
          "cp", "ln", "chmod");
  private static final Set<String> NO_JOB =
      Set.of("--kill", "--status", "--version", "--help", "help", "--generate-cli-skeleton");
  private static final Pattern SHELL = Pattern.compile("(ba|z|da|k)?sh|ssh");

  private final Reading reading;

  /** The files that here-documents have made, by their bare names. */
  private final Map<String, Text> written = new HashMap<>();

  /** The bare names of files that a command has changed in a way that is not followed. */
  private final Set<String> changed = new HashSet<>();

  /** Of those, the ones that it has appended to or edited, which no stand-in can show. */
  private final Set<String> altered = new HashSet<>();

  /** Here-documents that no command has taken yet, with the files that they went to. */
  private final Map<Text, String> untaken = new LinkedHashMap<>();

  Script(Reading reading) {
    this.reading = reading;
  }

  void read(Text text, ObjectSearch.Parent parent) {
    Command.in(text.with(TemplateFilter.withPlaceholders(text.content())))
        .forEach(command -> read(command, parent));
  }

  /** A script that shares no files with this one. */
  void readAlone(Text text, ObjectSearch.Parent parent) {
    Script alone = new Script(reading);
    alone.read(text, parent);
    alone.readWhatWasWritten();
  }

  void read(Command command, ObjectSearch.Parent parent) {
    List<String> files = command.changedFiles().stream().map(Script::bare).toList();
    changed.addAll(files);
    if (command.alters()) {
      altered.addAll(files);
    }
    command.inputs().forEach(input -> input(command, input, parent));
    List<Text> words = command.words();
    for (int i = 0; i < words.size() && !ONLY_MENTIONS.contains(command.program()); i++) {
      Text word = words.get(i);
      List<Text> rest = words.subList(i + 1, words.size());
      Matcher launcher = LAUNCHER.matcher(bare(word.content()));
      String before = i == 0 ? "" : words.get(i - 1).content();
      if (launcher.matches()
          || (word.content().equals("start-job-run")
              && words.stream().anyMatch(other -> other.content().equals("emr-containers")))) {
        Text at = words.get(0).with("spark-submit");
        Runnable read =
            launcher.matches()
                ? () -> launch(at, launcher.group(1), rest, parent)
                : () -> startJobRun(at, rest);
        if (rest.stream().limit(3).map(Text::content).noneMatch(NO_JOB::contains)) {
          reading.inside(at, read);
        }
        if (parent.equals(ObjectSearch.Parent.NONE)) {
          Text last = words.get(words.size() - 1);
          reading.commandEnds.add(last.lineAt(last.content().length()));
        }
        return;
      }
      if ((before.matches("-[a-z]*c") || command.program().matches("eval|ssh"))
          && LooksLike.aboutSpark(word.content())) {
        reading.inside(word, () -> readAlone(word, parent));
      }
    }
  }

  /** What was written and then not named by a command may still be a job, or a StorageClass. */
  void readWhatWasWritten() {
    Map<Text, String> texts = new LinkedHashMap<>(untaken);
    untaken.clear();
    texts.forEach(
        (text, file) -> {
          int before = reading.size();
          Format format = Format.toldBy(file).orElseGet(() -> Format.ofContent(text.content()));
          if (format == Format.MANIFEST) {
            new Manifest(reading, this).read(text);
          } else if (format == Format.CONF && !file.isEmpty()) {
            reading.inside(text, () -> ObjectSearch.conf(text, reading));
          } else if (format == Format.SCRIPT && !file.isEmpty()) {
            reading.inside(text, () -> readAlone(text, ObjectSearch.Parent.NONE));
          }
          reading.reportIfUnread(before, text, Unread.Cause.OTHER);
        });
  }

  private void input(Command command, Text input, ObjectSearch.Parent parent) {
    if (SHELL.matcher(command.program()).matches() || SHELL.matcher(command.pipedTo()).matches()) {
      reading.inside(input, () -> readAlone(input, parent));
      return;
    }
    untaken.put(input, command.output());
    String file = bare(command.output());
    if (!file.isEmpty() && !command.appends()) {
      written.put(file, input);
      changed.remove(file);
    }
  }

  private void launch(Text at, String launcher, List<Text> options, ObjectSearch.Parent parent) {
    JobDraft job = new JobDraft();
    SubmitOptions.apply(options, job, this::open);
    if (SubmitOptions.loadsDefaults(
        options, reading.mentions.namesDefaults() || reading.includes.hasDefaults())) {
      job.fragment();
    }
    if (reading.mentions.namesOtherMaster()) {
      job.doubtMaster();
    }
    boolean submits = SUBMITS.matcher(launcher).matches();
    if (!submits || job.asksForClientMode()) {
      job.operator(SparkJob.Operator.CLIENT_MODE);
    }

    // "pip install pyspark --upgrade" launches nothing.
    boolean hasOptions = !options.isEmpty() && options.get(0).content().startsWith("--");
    if (job.hasKeyUnder("spark.") || (submits && (job.hasUnreadPart() || hasOptions))) {
      reading.add(at, Found.Form.COMMAND, submits ? "spark-submit" : launcher, parent, job);
    }
  }

  private void startJobRun(Text at, List<Text> options) {
    reading.found.add(
        Found.of(at, EmrJob.KIND, false, new EmrJob(at, this::open).ofCommand(options)));
  }

  private Text open(String path) {
    Includes includes = reading.includes;
    Optional<Text> standIn =
        includes
            .standIn(path)
            .or(
                () ->
                    includes
                        .copiedFrom(path)
                        .flatMap(source -> reading.mounts.openInAnyContainer(source, includes)));
    if (standIn.isPresent() && altered.contains(bare(path))) {
      throw changedFile(path);
    }
    return standIn.orElseGet(() -> find(path));
  }

  private Text find(String path) {
    String file = bare(path);
    Text text =
        Optional.ofNullable(written.get(file))
            .or(() -> reading.mounts.open(path, reading.includes))
            .orElseGet(() -> reading.includes.open(path));
    untaken.values().removeIf(other -> bare(other).equals(file));
    if (changed.contains(file)) {
      throw changedFile(path);
    }
    return text;
  }

  private static Unknown changedFile(String path) {
    return new Unknown("the script changes " + Excerpt.ofWord(bare(path)), "write it out");
  }

  private static String bare(String path) {
    return path.substring(path.lastIndexOf('/') + 1);
  }
}
