package io.shuffleguard.server;

import io.quarkus.tls.runtime.KeyStoreAndKeyCertOptions;
import io.quarkus.tls.runtime.KeyStoreProvider;
import io.quarkus.tls.runtime.TrustStoreAndTrustOptions;
import io.quarkus.tls.runtime.TrustStoreProvider;
import io.smallrye.common.annotation.Identifier;
import io.vertx.core.Vertx;
import jakarta.inject.Singleton;
import org.jspecify.annotations.Nullable;

/**
 * Hands Quarkus's TLS registry what has been checked. Reading the files itself, it would serve a
 * certificate with the wrong key.
 */
@Singleton
@Identifier(TlsProvider.NAME)
final class TlsProvider implements KeyStoreProvider, TrustStoreProvider {
  static final String NAME = "webhook";

  private final Setup setup;

  TlsProvider(Setup setup) {
    this.setup = setup;
  }

  @Override
  public KeyStoreAndKeyCertOptions getKeyStore(Vertx vertx) {
    return setup.certificate().keys();
  }

  @Override
  public @Nullable TrustStoreAndTrustOptions getTrustStore(Vertx vertx) {
    return setup.callers().trust();
  }
}
