package io.shuffleguard.cluster.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;

/**
 * A collection of the Kubernetes API.
 *
 * @param labelSelector narrows lists and watches; may be empty
 */
public record ApiResource(
    String group, String version, String plural, boolean isNamespaced, String labelSelector) {
  public static final ApiResource POLICIES =
      new ApiResource("shuffleguard.io", "v1alpha1", "shufflepolicies", false, "");

  /** An empty namespace means all of them. */
  public String path(String namespace) {
    return (group.isEmpty() ? "api/" : "apis/" + group + "/")
        + version
        + (isNamespaced && !namespace.isEmpty() ? "/namespaces/" + escape(namespace) : "")
        + "/"
        + plural;
  }

  public String path(String namespace, String name) {
    return path(namespace) + "/" + escape(name);
  }

  /** The collection's path with its selector, to which more of a query can be added. */
  String selecting(String namespace) {
    return path(namespace) + "?labelSelector=" + escape(labelSelector);
  }

  /** Names come from users' conf, and must not become path or query. */
  static String escape(String text) {
    return URLEncoder.encode(text, UTF_8);
  }
}
