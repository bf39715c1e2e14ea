package io.shuffleguard.read.file;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.shuffleguard.document.BadInput;
import io.shuffleguard.document.Decoding;
import io.shuffleguard.document.Documents;
import io.shuffleguard.document.Printable;
import io.shuffleguard.document.Text;
import io.shuffleguard.read.launch.LookalikeCharacters;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.SequenceInputStream;
import java.io.StringReader;
import java.util.regex.Pattern;

/**
 * Reads one file of an audit, whatever launcher it is for.
 *
 * @param isNamed a file that the user named may go by its content, and any fault in it is an error
 */
public record JobFile(String name, boolean isNamed, Reading reading) {
  private static final Pattern TEST_BY_BUILD =
      Pattern.compile("(^|/)src/test/(java|scala|kotlin)/|_test\\.go$");
  private static final Pattern TEST_NAME =
      Pattern.compile("((^|/)test_[^/]*\\.py|_test\\.py|(Test|Suite|Spec)\\.(java|scala|kt))$");
  private static final Pattern TEST_IMPORT =
      Pattern.compile(
          "(?m)^[ \t]*+(import|from)"
              + " .*\\b(pytest|unittest|junit|testng|scalatest|specs2|munit|kotest)\\b");

  /** Whether a file that is only found in a folder is worth opening. */
  public static boolean mayHoldJob(String name) {
    Format format = Format.ofName(name).orElse(Format.CODE);
    return EventLogFile.mayBeOne(name) || (format != Format.OTHER && format != Format.MARKDOWN);
  }

  public void read(InputStream in) throws IOException {
    byte[] head = in.readNBytes(Documents.MAX_OBJECT_SIZE + 1);
    Text text = new Text(name, 1, Decoding.text(head));
    boolean isWhole = head.length <= Documents.MAX_OBJECT_SIZE;
    Format format = format(text.content());
    reading.mentions = ScriptMentions.of(text.content());
    try {
      if (format == Format.MANIFEST && (!isWhole || mayMatter(text.content()))) {
        InputStream all = new SequenceInputStream(new ByteArrayInputStream(head), in);
        manifest(text, isWhole ? new StringReader(text.content()) : Decoding.reader(all));
      } else if (!isWhole && format != Format.CODE) {
        throw text.error(Documents.TOO_LARGE);
      } else if (LooksLike.aboutSpark(text.content())
          || (format != Format.CODE && LooksLike.clusterState(text.content()))) {
        read(format, text);
      }
    } catch (TemplateFilter.Unrendered e) {
      unrendered(text, e.isHelm ? Unread.Cause.HELM : Unread.Cause.TEMPLATE);
    } catch (BadInput e) {
      if (isNamed || LooksLike.sparkSettings(text.content()) || !reading.found.isEmpty()) {
        reading.errors.add(e);
      }
    }
    if (Format.isTemplate(name) && !reading.errors.isEmpty()) {
      unrendered(text, Unread.Cause.TEMPLATE);
    }
    reading.directives = Directive.in(text, reading.errors);
    if (!reading.directives.isEmpty()) {
      reading.outline = new Outline(text.content().lines().toList());
    }
  }

  /**
   * Reads what Helm or Kustomize made of the file.
   *
   * @param namespace for the objects that state none; or empty
   */
  public void readRendered(String output, String namespace) {
    Manifest manifest = new Manifest(reading, new Script(reading));
    reading.mentions = ScriptMentions.of(output);
    reading.jobsShown = LooksLike.jobs(output);
    reading.inside(
        new Text(name, 1, output),
        () ->
            Documents.read(
                new Text(name, 1, output),
                object -> {
                  if (!namespace.isEmpty()
                      && object.node().path("metadata") instanceof ObjectNode metadata) {
                    metadata.putIfAbsent("namespace", TextNode.valueOf(namespace));
                  }
                  manifest.read(object);
                }));
  }

  private Format format(String text) {
    Format named = Format.ofName(name).or(() -> Format.ofFirstLine(text)).orElse(Format.OTHER);
    if (named != Format.OTHER || !(isNamed || Format.isTemplate(name))) {
      return named == Format.OTHER ? Format.CODE : named;
    }
    Format seen = Format.ofContent(Printable.clip(text, 64 * 1024));
    return seen == Format.OTHER ? Format.MANIFEST : seen;
  }

  /** A pod template need not say Spark anywhere. */
  private boolean mayMatter(String text) {
    return isNamed
        || LooksLike.aboutSpark(text)
        || LooksLike.clusterState(text)
        || Manifest.roleInName(name).isPresent();
  }

  private void manifest(Text head, Reader all) {
    if (LooksLike.sparkSettings(head.content())) {
      LookalikeCharacters.checkLayout(head);
    }
    Reader text = name.endsWith(".json") ? all : new TemplateFilter(all);
    Documents.read(
        name, text, head.content().length(), new Manifest(reading, new Script(reading))::read);
  }

  private void read(Format format, Text text) {
    if (format == Format.CODE) {
      if (isNamed || !isUnitTest(text.content())) {
        reading.reportIfUnread(0, text, Unread.Cause.CODE);
      }
      return;
    }
    if (LooksLike.sparkSettings(text.content())) {
      TemplateFilter.checkRendered(format == Format.MARKDOWN ? "" : text.content());
    }
    Script script = new Script(reading);
    switch (format) {
      case CONF -> ObjectSearch.conf(text, reading);
      case MARKDOWN -> Markdown.read(text, script, reading);
      default -> reading.inside(text, () -> script.read(text, ObjectSearch.Parent.NONE));
    }
    script.readWhatWasWritten();
    if (format == Format.SCRIPT) {
      reading.reportIfUnread(0, text, Unread.Cause.OTHER);
    }
  }

  /**
   * A unit test sets keys in order to check them, and submits nothing. A job may be named like one.
   */
  private boolean isUnitTest(String code) {
    return TEST_BY_BUILD.matcher(name).find()
        || (TEST_NAME.matcher(name).find()
            && (name.matches("(.*/)?tests/.*") || TEST_IMPORT.matcher(code).find()));
  }

  private void unrendered(Text text, Unread.Cause cause) {
    reading.isTemplate = true;
    reading.jobsShown = LooksLike.jobs(text.content());
    reading.forget();
    reading.errors.clear();
    if (cause == Unread.Cause.HELM
        ? LooksLike.jobInChart(text.content())
        : LooksLike.job(text.content())) {
      reading.unread.add(new Unread(name, 1, cause));
    }
  }
}
