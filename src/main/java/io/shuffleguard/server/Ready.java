package io.shuffleguard.server;

import jakarta.inject.Singleton;
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.Readiness;

/**
 * Ready once the facts are loaded and the code is warm. Stale facts are better than none, so it
 * stays so.
 */
@Readiness
@Singleton
final class Ready implements HealthCheck {
  private final Webhook webhook;

  Ready(Webhook webhook) {
    this.webhook = webhook;
  }

  @Override
  public HealthCheckResponse call() {
    return HealthCheckResponse.named("loaded and warm")
        .status(webhook.whenReady().isDone())
        .build();
  }
}
