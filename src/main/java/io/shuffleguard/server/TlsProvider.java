package io.shuffleguard.server;

import io.quarkus.tls.runtime.KeyStoreAndKeyCertOptions;
import io.quarkus.tls.runtime.KeyStoreProvider;
import io.smallrye.common.annotation.Identifier;
import io.vertx.core.Vertx;
import io.vertx.core.net.KeyCertOptions;
import jakarta.inject.Singleton;

/**
 * Gives Quarkus our key manager. Its own reloading would serve a certificate with the wrong key.
 */
@Singleton
@Identifier("webhook")
final class TlsProvider implements KeyStoreProvider {
  private final Setup setup;

  TlsProvider(Setup setup) {
    this.setup = setup;
  }

  @Override
  public KeyStoreAndKeyCertOptions getKeyStore(Vertx vertx) {
    return new KeyStoreAndKeyCertOptions(null, KeyCertOptions.wrap(setup.certificate()));
  }
}
