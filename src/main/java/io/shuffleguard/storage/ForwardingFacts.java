package io.shuffleguard.storage;

import com.fasterxml.jackson.databind.JsonNode;
import java.security.Permission;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;

/** Passes every question on to other facts, so that a subclass can override a few. */
public abstract class ForwardingFacts implements Facts {
  private final Facts source;

  protected ForwardingFacts(Facts source) {
    this.source = source;
  }

  protected <T> T ask(Function<Facts, T> question) {
    return question.apply(source);
  }

  @Override
  public Lookup<Namespace> namespace(String name) {
    return ask(facts -> facts.namespace(name));
  }

  @Override
  public Lookup<StorageClass> storageClass(String name) {
    return ask(facts -> facts.storageClass(name));
  }

  @Override
  public Lookup<StorageClass> defaultClass() {
    return ask(Facts::defaultClass);
  }

  @Override
  public boolean hasClass(Predicate<StorageClass> test) {
    return ask(facts -> facts.hasClass(test));
  }

  @Override
  public Lookup<Claim> claim(String namespace, String name) {
    return ask(facts -> facts.claim(namespace, name));
  }

  @Override
  public Lookup<PersistentVolume> volume(String name) {
    return ask(facts -> facts.volume(name));
  }

  @Override
  public Lookup<DriverPod> driver(String namespace, String name) {
    return ask(facts -> facts.driver(namespace, name));
  }

  @Override
  public Lookup<JsonNode> applicationSpec(String namespace, DriverPod.Application application) {
    return ask(facts -> facts.applicationSpec(namespace, application));
  }

  @Override
  public List<Quota> quotas(String namespace) {
    return ask(facts -> facts.quotas(namespace));
  }

  @Override
  public long claimsOfJob(String namespace, String appId, Predicate<StorageClass> test) {
    return ask(facts -> facts.claimsOfJob(namespace, appId, test));
  }

  @Override
  public long claimsBesideJob(String namespace, String appId, Predicate<StorageClass> test) {
    return ask(facts -> facts.claimsBesideJob(namespace, appId, test));
  }

  @Override
  public boolean releasesExecutors() {
    return ask(Facts::releasesExecutors);
  }

  @Override
  public int cappedExecutors(String namespace, String appId) {
    return ask(facts -> facts.cappedExecutors(namespace, appId));
  }

  @Override
  public Collection<NodePool> nodePools() {
    return ask(Facts::nodePools);
  }

  @Override
  public Permission permission(String namespace, String serviceAccount, String verb) {
    return ask(facts -> facts.permission(namespace, serviceAccount, verb));
  }

  @Override
  public Optional<String> instanceType(String node) {
    return ask(facts -> facts.instanceType(node));
  }

  @Override
  public Set<String> instanceTypes() {
    return ask(Facts::instanceTypes);
  }

  @Override
  public long reservedBesideJob(String namespace, String appId) {
    return ask(facts -> facts.reservedBesideJob(namespace, appId));
  }

  @Override
  public Optional<Integer> attachLimit(InstanceType type) {
    return ask(facts -> facts.attachLimit(type));
  }

  @Override
  public Set<String> sizeLabels() {
    return ask(Facts::sizeLabels);
  }

  @Override
  public List<LimitRange> limitRanges(String namespace) {
    return ask(facts -> facts.limitRanges(namespace));
  }
}
