package io.shuffleguard.edit;

/** One change that an injection asks for. */
public sealed interface Edit permits SetConf, AddAgentJar, PodEdit {
  /** The conf key or the pod field. */
  String target();

  /** The new value, for people to read. */
  String value();
}
