package io.shuffleguard.audit.files;

import com.fasterxml.jackson.databind.JsonNode;
import io.shuffleguard.document.Field;
import io.shuffleguard.document.Text;
import io.shuffleguard.read.file.Found;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The Spark conf and pod templates in the ConfigMaps among the inputs. */
final class ConfigMaps {
  private record Entry(Input input, String namespace, String name, Text text) {}

  private final Map<String, List<Entry>> byKey = new HashMap<>();
  private final Set<Input> holders = new HashSet<>();

  /** With their lines left out, which an edit would move. */
  private final Set<Text> mounted = new HashSet<>();

  void add(Input input, Field object) {
    JsonNode node = object.node();
    if (node.path("kind").asText().equals("ConfigMap")) {
      String name = node.at("/metadata/name").asText();
      String namespace = node.at("/metadata/namespace").asText();
      for (Map.Entry<String, JsonNode> file : node.path("data").properties()) {
        if (Stream.of("spark.", "Pod").anyMatch(file.getValue().asText()::contains)) {
          holders.add(input);
          Entry entry =
              new Entry(
                  input, namespace, name, Text.of(file.getValue(), object.file(), object.line()));
          byKey.computeIfAbsent(file.getKey(), absent -> new ArrayList<>()).add(entry);
        }
      }
    }
  }

  /**
   * The nearest one, if it is the only one that near. Rendered objects find only those that were
   * rendered with them. One in another folder must state the same namespace.
   */
  private Optional<Text> nearest(
      Input from, String namespace, Predicate<String> isName, String key) {
    List<Entry> all =
        byKey.getOrDefault(key, List.of()).stream()
            .filter(each -> isName.test(each.name()))
            .filter(each -> each.input().command().equals(from.command()))
            .filter(
                each ->
                    (namespace.isEmpty() || each.namespace().isEmpty())
                        ? from.rendered() != null
                            || Input.folderOf(each.input().file())
                                .equals(Input.folderOf(from.file()))
                        : namespace.equals(each.namespace()))
            .toList();
    Function<Entry, Long> nearness =
        each -> FileClusterState.nearness(each.input().file(), from.file());
    long best = all.stream().map(nearness).max(Long::compare).orElse(0L);
    List<Text> nearest =
        all.stream().filter(each -> nearness.apply(each) == best).map(Entry::text).toList();
    return nearest.size() == 1 ? Optional.of(nearest.get(0)) : Optional.empty();
  }

  /** For a container that mounts it. */
  Optional<Text> open(Input from, String namespace, String name, String key) {
    Optional<Text> found = nearest(from, namespace, name::equals, key);
    found.ifPresent(text -> mounted.add(new Text(text.file(), 0, text.content())));
    return found;
  }

  /** The key of any ConfigMap that lies beside the job, or was rendered with it. */
  Optional<Text> beside(Input job, String key) {
    return nearest(job, "", name -> true, key);
  }

  boolean areIn(Input input) {
    return holders.contains(input);
  }

  /** A conf that a command mounts is a part of that job, and no job of its own. */
  boolean isMounted(Found found) {
    return found.form() == Found.Form.CONF
        && mounted.contains(new Text(found.file(), 0, found.at().content()));
  }
}
