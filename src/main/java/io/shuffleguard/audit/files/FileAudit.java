package io.shuffleguard.audit.files;

import io.shuffleguard.audit.Audit;
import io.shuffleguard.audit.Auditor;
import io.shuffleguard.audit.Budget;
import io.shuffleguard.audit.Omissions;
import io.shuffleguard.audit.Progress;
import io.shuffleguard.audit.Replacement;
import io.shuffleguard.audit.Result;
import io.shuffleguard.cluster.StateFiles;
import io.shuffleguard.cluster.state.CachedKind;
import io.shuffleguard.cluster.state.StateCache;
import io.shuffleguard.document.BadInput;
import io.shuffleguard.document.Field;
import io.shuffleguard.judge.Finding;
import io.shuffleguard.policy.Policy;
import io.shuffleguard.read.file.Found;
import io.shuffleguard.read.file.Reading;
import io.shuffleguard.spark.Setting;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;

/** Audits files and folders. */
public final class FileAudit {
  private final Omissions omitted = new Omissions();
  private final Comments comments = new Comments();
  private final Map<Input, List<Judged>> judged = new LinkedHashMap<>();

  /** The inputs that hold a part of the cluster's state, and so were not read in vain. */
  private final Set<Input> withState = new HashSet<>();

  private final AuditOptions options;
  private final Progress progress;
  private final Collection<Input> inputs;
  private final InputsByName inputsByName;
  private final Readings readings;
  private final FileJudge judge;

  public FileAudit(AuditOptions options, Progress progress) {
    this.options = options;
    this.progress = progress;
    StateCache store =
        StateFiles.read(
            options.clusterState(),
            options.policies(),
            omitted::notChecked,
            options.project()::fillInNamespace);
    inputs = InputFinder.of(options, omitted).values();
    Kustomizations kustomizations = new Kustomizations(inputs);
    inputsByName = new InputsByName(inputs);
    ConfigMaps configMaps = new ConfigMaps();
    StandIns standIns = options.project().files();
    FileClusterState state = new FileClusterState(store, options.project().storageClasses());
    judge =
        new FileJudge(
            state,
            new Auditor(store, options.policies(), omitted),
            options,
            kustomizations,
            new PodTemplates(inputsByName, configMaps, standIns),
            comments,
            new MissingClasses(inputs, state));
    readings =
        new Readings(inputsByName, configMaps, standIns, kustomizations, this::addState, progress);
  }

  public FileAudit run() {
    inputs.forEach(input -> comments.add(input, readings.read(input)));
    if (options.render()) {
      new Renderer(inputs, readings, comments, omitted, options.project())
          .renderAll(judge.kustomizations());
    }
    Map<Input, Reading> all = readings.finish();
    all.forEach(comments::addStarts);
    all.forEach(judge.templates()::add);
    Set<Path> reported =
        inputs.stream()
            .filter(input -> all.containsKey(input) && readings.of(input).size() > 0)
            .map(Input::file)
            .collect(Collectors.toSet());
    BiPredicate<Input, String> isReported =
        (dag, path) -> inputsByName.likeliest(dag, path).filter(reported::contains).isPresent();
    all.forEach(new UnreadInputs(omitted, comments, isReported, new HashSet<>())::add);
    all.forEach((input, reading) -> reading.found.forEach(found -> judge(input, found)));
    all.forEach(this::countIfSkipped);
    return this;
  }

  /** After {@link #run}. */
  public Audit report(Map<Finding, List<Replacement>> replacements) {
    List<Judged> all = judged.values().stream().flatMap(List::stream).toList();
    long elsewhere = all.stream().filter(job -> !options.runsOnKubernetes(job.found())).count();
    if (elsewhere > 0) {
      omitted.notChecked(
          "jobs with no sign of running on Kubernetes: %,d; if they all do, give --assume-kubernetes"
              .formatted(elsewhere));
    }
    StateCache state = judge.auditor().state();
    Budget budget =
        state.isComplete(CachedKind.CLAIM) ? Budget.of(state, options.policies().fallback()) : null;
    List<Result> results = all.stream().map(Judged::result).toList();
    return new Audit(
        results,
        omitted,
        Expectations.unmet(all, comments.all()),
        judge.auditor().modesOf(results),
        replacements,
        budget,
        null,
        List.of(),
        List.of());
  }

  public Map<Input, List<Judged>> judged() {
    return judged;
  }

  public Readings readings() {
    return readings;
  }

  public FileJudge judge() {
    return judge;
  }

  private void judge(Input input, Found found) {
    progress.step("judging " + found.file());
    List<Judged> results = judged.computeIfAbsent(input, absent -> new ArrayList<>());
    try {
      judge.workload(found).ifPresent(job -> results.add(judge.judge(input, found, job)));
    } catch (BadInput e) {
      omitted.errors().add(e);
    }
  }

  private void countIfSkipped(Input input, Reading reading) {
    boolean isEmpty = reading.size() == 0 && !withState.contains(input);
    if (input.rendered() == null
        && (isEmpty || (!reading.unread.isEmpty() && reading.size() == reading.unread.size()))) {
      omitted.skippedFiles().add(input.file().toString());
    }
    if (isEmpty && input.isNamed() && !reading.isTemplate) {
      omitted.skip(input.file().toString(), "holds no Spark job for Kubernetes");
    }
  }

  private void addState(Input input, Field object) {
    progress.step("reading " + object.file());
    if (object.node().path("kind").asText().equals(Policy.KIND)
        && !options.judgesBy(input.file())) {
      String policy = "the ShufflePolicy in " + object.file();
      omitted.notChecked(policy + ": to judge by it, give it with --policy");
    }
    options.project().fillInNamespace(object);
    try {
      if (judge.state().add(object, input.command())) {
        withState.add(input);
      }
    } catch (BadInput e) {
      withState.add(input);
      // With a placeholder in it, the object is not wrong; it is just not available yet.
      if (Setting.isPlaceholder(object.node().toString())) {
        return;
      }
      if (input.isNamed()) {
        omitted.errors().add(e);
      } else {
        omitted.notChecked("an object that could not be used: " + e.getMessage());
      }
    }
  }
}
