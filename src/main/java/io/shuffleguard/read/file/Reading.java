package io.shuffleguard.read.file;

import io.shuffleguard.document.BadInput;
import io.shuffleguard.document.Field;
import io.shuffleguard.document.Text;
import io.shuffleguard.read.launch.Includes;
import io.shuffleguard.read.resource.JobDraft;
import io.shuffleguard.spark.Workload;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Consumer;

/** The reading of one file: what it has turned up, and what lies around the file. */
public final class Reading {
  private static final int MAX_DEPTH = 8;

  public final List<Found> found = new ArrayList<>();
  public final List<Unread> unread = new ArrayList<>();
  public final List<BadInput> errors = new ArrayList<>();

  /** The confs of jobs for other platforms. They are not judged, and no edit may reach them. */
  public final List<Map<String, String>> elsewhere = new ArrayList<>();

  /** The lines on which those jobs begin. */
  public final List<Integer> elsewhereLines = new ArrayList<>();

  /** The lines on which a script's launch commands end. */
  public final NavigableSet<Integer> commandEnds = new TreeSet<>();

  public ScriptMentions mentions = ScriptMentions.NONE;

  /** Whether the file turned out to be a template, with Spark in it or not. */
  public boolean isTemplate;

  /** For a template or its output: of how many jobs its text has the signs. */
  public long jobsShown;

  public List<Directive> directives = List.of();

  /** Empty unless the file has directives. */
  public Outline outline = Outline.NONE;

  /** The readings of containers that name a file, whose ConfigMap may come in a later input. */
  final List<Runnable> deferred = new ArrayList<>();

  /** Those of the container that is being read. */
  Mounts mounts = Mounts.NONE;

  final String namespace;
  final Includes includes;
  final Consumer<Field> objects;

  private int depth;

  /**
   * @param namespace one that a kustomization puts on every object; or empty
   * @param objects takes each object that may be a part of the cluster's state
   */
  public Reading(String namespace, Includes includes, Consumer<Field> objects) {
    this.namespace = namespace;
    this.includes = includes;
    this.objects = objects;
  }

  /** To be called once every input has been read. */
  public void finish() {
    while (!deferred.isEmpty()) {
      deferred.remove(0).run();
    }
  }

  public boolean mayHoldJob() {
    return !found.isEmpty() || !unread.isEmpty() || !deferred.isEmpty();
  }

  public void forget() {
    found.clear();
    unread.clear();
    deferred.clear();
  }

  /** How much has been said, of any kind. */
  public int size() {
    return found.size() + unread.size() + errors.size();
  }

  void add(Text at, Found.Form form, String kind, ObjectSearch.Parent parent, JobDraft job) {
    if (job.runsElsewhere()) {
      elsewhere.add(job.build("", "").conf().under(""));
      elsewhereLines.add(at.line());
    } else {
      Optional<Workload> built = Optional.of(job.buildNamed(parent.namespace(), parent.name()));
      found.add(
          new Found(
              at,
              form,
              kind,
              parent.hasNamespace(),
              job.showsKubernetes(),
              job.isFragment(),
              state -> built,
              null));
    }
  }

  /**
   * Reads text inside other text. A fault in it hides nothing beside it, and counts only if it is
   * about Spark.
   */
  void inside(Text text, Runnable reader) {
    try {
      if (++depth > MAX_DEPTH) {
        throw text.error("text is nested in text more than " + MAX_DEPTH + " deep");
      }
      reader.run();
    } catch (BadInput e) {
      if (LooksLike.sparkSettings(text.content())) {
        errors.add(e);
      }
    } finally {
      depth--;
    }
  }

  /**
   * Lists the text as not read, if it shows signs of a job and nothing has been found since that
   * size.
   */
  void reportIfUnread(int sizeBefore, Text text, Unread.Cause cause) {
    if (size() == sizeBefore
        && (cause == Unread.Cause.CODE
            ? LooksLike.jobInCode(text.content())
            : LooksLike.job(text.content()))) {
      unread.add(
          new Unread(
              text.file(), text.line(), cause, LooksLike.manifestsSubmittedBy(text.content())));
    }
  }
}
