package io.shuffleguard.server;

import java.net.Socket;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.Arrays;
import java.util.UUID;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedKeyManager;
import org.jspecify.annotations.Nullable;

/** The key that new connections get. It can be swapped while the server runs. */
public final class ServingCertificate extends X509ExtendedKeyManager {
  /**
   * The alias changes with the key, so that a handshake under way finishes with the pair it chose.
   */
  private record Version(String alias, KeyStore.PrivateKeyEntry entry) {}

  private final @Nullable KeyPairFiles files;
  private volatile Version current;
  private volatile Version previous;
  private String lastSeen;

  private ServingCertificate(
      @Nullable KeyPairFiles files, String contents, KeyStore.PrivateKeyEntry entry) {
    this.files = files;
    this.lastSeen = contents;
    Version first = new Version(UUID.randomUUID().toString(), entry);
    this.current = first;
    this.previous = first;
  }

  public static ServingCertificate of(Path certificate, Path key) {
    KeyPairFiles files = new KeyPairFiles(certificate, key);
    String contents = files.contents();
    return new ServingCertificate(files, contents, files.parse(contents));
  }

  public static ServingCertificate throwaway() {
    return new ServingCertificate(null, "", ThrowawayKey.make());
  }

  /**
   * Takes the files again if they changed, and says whether they had.
   *
   * @throws BadInput if the new pair cannot be used, and the old one stays
   */
  synchronized boolean reload() {
    if (files == null) {
      return false;
    }
    String contents = files.contents();
    if (contents.equals(lastSeen)) {
      return false;
    }
    lastSeen = contents;
    Version next = new Version(UUID.randomUUID().toString(), files.parse(contents));
    previous = current;
    current = next;
    return true;
  }

  Instant expiry() {
    return ((X509Certificate) current.entry().getCertificate()).getNotAfter().toInstant();
  }

  @Override
  public @Nullable String chooseEngineServerAlias(
      String keyType, Principal[] issuers, SSLEngine engine) {
    Version version = current;
    return version.entry().getPrivateKey().getAlgorithm().equals(keyType) ? version.alias() : null;
  }

  @Override
  public X509Certificate[] getCertificateChain(String alias) {
    Certificate[] chain = entry(alias).getCertificateChain();
    return Arrays.copyOf(chain, chain.length, X509Certificate[].class);
  }

  @Override
  public PrivateKey getPrivateKey(String alias) {
    return entry(alias).getPrivateKey();
  }

  @Override
  public String[] getServerAliases(String keyType, Principal[] issuers) {
    return new String[] {current.alias()};
  }

  @Override
  public String chooseServerAlias(String keyType, Principal[] issuers, Socket socket) {
    return current.alias();
  }

  @Override
  public String @Nullable [] getClientAliases(String keyType, Principal[] issuers) {
    return null;
  }

  @Override
  public @Nullable String chooseClientAlias(String[] keyTypes, Principal[] issuers, Socket socket) {
    return null;
  }

  private KeyStore.PrivateKeyEntry entry(String alias) {
    Version version = current;
    return (version.alias().equals(alias) ? version : previous).entry();
  }
}
