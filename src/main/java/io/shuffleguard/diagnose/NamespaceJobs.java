package io.shuffleguard.diagnose;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.shuffleguard.cluster.api.Api;
import io.shuffleguard.cluster.api.ApiResource;
import io.shuffleguard.cluster.state.CachedKind;
import io.shuffleguard.document.BadInput;
import io.shuffleguard.read.resource.PodReader;
import io.shuffleguard.spark.SparkLabel;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A namespace's Spark pods, claims, Events and SparkApplications, each read with one call. */
final class NamespaceJobs {
  static final ApiResource PODS =
      new ApiResource(
          "", "v1", "pods", true, SparkLabel.ROLE + " in (driver,executor,connect-server)");

  private static final ApiResource EVENTS = new ApiResource("", "v1", "events", true, "");

  final String name;
  final Source source;

  private final Map<String, Pod> drivers = new TreeMap<>();
  private final Map<String, List<Pod>> executorsByOwner = new TreeMap<>();
  private final Map<String, List<Pod>> podsByClaim = new HashMap<>();
  private final Map<String, JsonNode> claims = new HashMap<>();
  private final NavigableMap<String, List<Event>> events = new TreeMap<>();
  private final Map<String, Application> applications = new TreeMap<>();
  private final Map<CachedKind, Optional<List<JsonNode>>> listedOnDemand =
      new EnumMap<>(CachedKind.class);
  private final boolean hasEvents;
  private final Set<String> jobNames;

  NamespaceJobs(@Nullable Api api, String name) {
    this.name = name;
    source = new Source(api, name);
    if (!source.list(PODS, this::addPod) && api != null) {
      throw new BadInput(name, 0, "you may not list this namespace's pods; try --log FILE");
    }
    source.list(
        CachedKind.CLAIM.resource(),
        claim -> claims.put(claim.at("/metadata/name").asText(), slim(claim)));
    hasEvents = source.list(EVENTS, json -> addEvent(Event.of(json)));
    for (ApiResource resource : Application.RESOURCES) {
      source.list(
          resource,
          json -> applications.put(json.at("/metadata/name").asText(), Application.of(json)));
    }
    jobNames = findJobNames();
  }

  private void addPod(JsonNode json) {
    Pod pod = new Pod(slim(json));
    pod.claims().forEach(claim -> listIn(podsByClaim, claim).add(pod));
    if (!pod.isExecutor()) {
      drivers.put(pod.name(), pod);
      return;
    }
    List<Pod> siblings =
        listIn(executorsByOwner, PodReader.owningPod(json).path("name").asText(pod.appId()));
    // Of thousands of running executors, one is enough to judge.
    if (!siblings.isEmpty() && pod.isIn("Running")) {
      json.withObject("/spec").retain("nodeName");
      json.withObject("/metadata").remove("annotations");
    }
    siblings.add(pod);
  }

  private void addEvent(Event event) {
    listIn(events, event.evidence().object()).add(event);
  }

  private static JsonNode slim(JsonNode object) {
    object.withObject("/metadata").remove("managedFields");
    return object;
  }

  private static <T> List<T> listIn(Map<String, List<T>> map, String key) {
    return map.computeIfAbsent(key, absent -> new ArrayList<>());
  }

  Set<String> jobNames() {
    return jobNames;
  }

  /** Asks the API server only once, for all jobs. Empty if the kind cannot be read. */
  Optional<List<JsonNode>> all(CachedKind kind) {
    return listedOnDemand.computeIfAbsent(
        kind,
        absent -> {
          List<JsonNode> objects = new ArrayList<>();
          return source.list(kind.resource(), objects::add)
              ? Optional.of(objects)
              : Optional.empty();
        });
  }

  /** One name for each job. A refused job may have left nothing but an Event. */
  private Set<String> findJobNames() {
    Set<String> names = new TreeSet<>(drivers.keySet());
    names.addAll(executorsByOwner.keySet());
    eventsOfAll("pod/")
        .filter(Event::isOurRefusal)
        .map(event -> event.evidence().object().substring("pod/".length()))
        .forEach(names::add);
    applications.values().forEach(application -> names.removeIf(application::namesDriver));
    names.addAll(applications.keySet());
    return names;
  }

  /** Empty if the job has succeeded, whatever befell it on the way. */
  Optional<Job> unfinishedJob(String jobName, Instant now) {
    Optional<Application> application = Optional.ofNullable(applications.get(jobName));
    String podName = application.map(found -> found.driver(drivers.values())).orElse(jobName);
    Optional<Pod> driver =
        Optional.ofNullable(drivers.get(podName)).or(() -> unlabelledDriver(podName));
    List<Pod> executors = new ArrayList<>(executorsByOwner.getOrDefault(podName, List.of()));
    if (driver.isEmpty() && application.isEmpty() && !jobNames.contains(jobName)) {
      throw new BadInput(
          name + "/" + jobName,
          0,
          "no driver pod or SparkApplication has this name; if its pods are gone, try --log FILE");
    }
    if (driver.filter(pod -> pod.exitCode() == 0).isPresent()
        || application.filter(Application::hasSucceeded).isPresent()) {
      return Optional.empty();
    }
    Optional<Evidence> failure =
        driver.isPresent()
            ? driver.filter(pod -> pod.exitCode() > 0 || pod.isIn("Failed")).map(Pod::end)
            : application.flatMap(Application::failure);
    DriverLog log = driver.map(source::log).orElse(DriverLog.EMPTY);
    return Optional.of(new Job(podName, now, failure, driver, executors, log, this));
  }

  /** In client mode the driver can be any pod, such as a notebook's. */
  private Optional<Pod> unlabelledDriver(String podName) {
    return Optional.of(source.get(PODS, podName))
        .filter(JsonNode::isObject)
        .map(Pod::new)
        .filter(pod -> !pod.isExecutor());
  }

  boolean hasEvents() {
    return hasEvents;
  }

  /** An earlier pod of the same name may have left Events too. */
  Stream<Event> events(Pod pod) {
    String uid = pod.json().at("/metadata/uid").asText();
    return events("pod/" + pod.name())
        .filter(
            event ->
                event.uid().isEmpty()
                    ? !event.evidence().time().isBefore(pod.created())
                    : event.uid().equals(uid));
  }

  Stream<Event> events(String object) {
    return newestFirst(events.getOrDefault(object, List.of()).stream());
  }

  Stream<Event> eventsOfAll(String prefix) {
    return newestFirst(events.subMap(prefix, prefix + "~").values().stream().flatMap(List::stream));
  }

  private static Stream<Event> newestFirst(Stream<Event> events) {
    return events.sorted(Comparator.comparing((Event event) -> event.evidence().time()).reversed());
  }

  Collection<JsonNode> claims() {
    return claims.values();
  }

  JsonNode claim(String claimName) {
    return claims.getOrDefault(claimName, MissingNode.getInstance());
  }

  Stream<String> claimsOf(String appId) {
    return claims().stream()
        .filter(
            claim -> appId.equals(claim.at("/metadata/labels").path(SparkLabel.APP_ID).textValue()))
        .map(claim -> claim.at("/metadata/name").asText());
  }

  /** The other Spark pods, of any job, that have one of this pod's claims on a node. */
  Stream<Pod> rivalsOf(Pod pod) {
    return pod.claims().stream()
        .filter(claim -> !claim(claim).at("/spec/accessModes").toString().contains("Many"))
        .flatMap(claim -> podsByClaim.getOrDefault(claim, List.of()).stream())
        .filter(other -> !other.node().isEmpty() && !other.node().equals(pod.node()))
        .filter(other -> other.exitCode() < 0 && !other.isIn("Failed"));
  }
}
