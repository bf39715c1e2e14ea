package io.shuffleguard.cluster.api;

import io.fabric8.kubernetes.api.model.AuthInfo;
import io.fabric8.kubernetes.api.model.NamedAuthInfo;
import io.fabric8.kubernetes.api.model.NamedContext;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.internal.KubeConfigUtils;
import io.shuffleguard.document.BadInput;
import java.io.File;
import org.jspecify.annotations.Nullable;

/** Reads how to reach the API server. */
public final class Kubeconfig {
  private Kubeconfig() {}

  /** The kubeconfig's settings, or those of the pod's service account. */
  public static Config read(@Nullable String context) {
    return read(context, "set KUBECONFIG");
  }

  /** The same, with the command's own advice for a user who has no cluster. */
  public static Config read(@Nullable String context, String advice) {
    Config config;
    try {
      config = Config.autoConfigure(context);
      impersonate(config);
    } catch (RuntimeException e) {
      // The parser's message would quote the file, which holds credentials.
      throw new BadInput("kubeconfig", 0, "cannot be read; check it with kubectl config view");
    }
    NamedContext current = config.getCurrentContext();
    if (context != null && (current == null || !context.equals(current.getName()))) {
      throw new BadInput("kubeconfig", 0, "has no context named " + context);
    }
    if (current == null && System.getenv("KUBERNETES_SERVICE_HOST") == null) {
      throw new BadInput("kubeconfig", 0, "names no cluster; " + advice);
    }
    return tuned(config);
  }

  /** The client does not read a kubeconfig user's {@code as}, which kubectl obeys. */
  private static void impersonate(Config config) {
    File file = config.getFileWithAuthInfo();
    if (file == null) {
      return;
    }
    for (NamedAuthInfo named : KubeConfigUtils.parseConfig(file).getUsers()) {
      AuthInfo user = named.getUser();
      if (named.getName().equals(config.getCurrentContext().getContext().getUser())
          && user != null
          && user.getAs() != null) {
        config.setImpersonateUsername(user.getAs());
        config.setImpersonateGroups(user.getAsGroups().toArray(String[]::new));
        config.setImpersonateExtras(user.getAsUserExtra());
      }
    }
  }

  static Config tuned(Config config) {
    // On 429, 5xx or no answer. The client waits for Retry-After, or else for 4 s in all.
    config.setRequestRetryBackoffLimit(10);
    config.setRequestRetryBackoffInterval(20);
    config.setUserAgent("shuffleguard");
    return config;
  }
}
