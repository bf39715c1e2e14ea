package io.shuffleguard.testcluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shuffleguard.testing.Child;
import io.shuffleguard.testing.Http;
import io.shuffleguard.testing.Pki;
import io.shuffleguard.testing.Ran;
import io.shuffleguard.testing.Trees;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;

/** A real etcd and real API servers on loopback, with RBAC on. */
public final class ControlPlane implements AutoCloseable {
  public final Pki pki;
  private final Path folder;
  private final Path serving;
  private final String adminToken = UUID.randomUUID().toString();
  private final String etcdUrl = "http://127.0.0.1:" + Child.freePort();
  private final Child etcd;
  private final Map<Integer, Child> servers = new HashMap<>();

  public ControlPlane(Path folder) {
    this.folder = folder;
    pki = new Pki(folder.resolve("pki"));
    serving = pki.issue();
    Trees.write(folder.resolve("tokens.csv"), adminToken + ",admin,admin,system:masters\n");
    String peer = "http://127.0.0.1:" + Child.freePort();
    etcd =
        new Child(
            Ran.builder(
                Tools.etcd(),
                "--data-dir",
                folder.resolve("etcd"),
                "--unsafe-no-fsync",
                "--listen-client-urls",
                etcdUrl,
                "--advertise-client-urls",
                etcdUrl,
                "--listen-peer-urls",
                peer,
                "--initial-advertise-peer-urls",
                peer,
                "--initial-cluster",
                "default=" + peer),
            folder.resolve("etcd.log"));
  }

  public Kube startApiServer(int port) {
    Path key = serving.resolve("tls.key");
    Child server =
        new Child(
            Ran.builder(
                Tools.apiServer(),
                "--etcd-servers",
                etcdUrl,
                "--bind-address=127.0.0.1",
                "--advertise-address=127.0.0.1",
                "--endpoint-reconciler-type=none",
                "--secure-port",
                port,
                "--tls-cert-file",
                serving.resolve("tls.crt"),
                "--tls-private-key-file",
                key,
                "--token-auth-file",
                folder.resolve("tokens.csv"),
                "--authorization-mode=RBAC",
                "--service-account-issuer=https://127.0.0.1",
                "--service-account-key-file",
                key,
                "--service-account-signing-key-file",
                key,
                "--service-cluster-ip-range=127.96.0.0/16",
                // Its finalizers wait for a controller.
                "--disable-admission-plugins=StorageObjectInUseProtection"),
            folder.resolve("apiserver-" + port + ".log"));
    servers.put(port, server);
    Kube kube = new Kube(folder, pki, port, adminToken);
    server.awaitWhileAlive(
        "the API server is ready",
        () ->
            kube.get("/readyz").status() == 200
                && kube.get("/api/v1/namespaces/default").status() == 200);
    return kube;
  }

  public ProcessHandle apiServer(int port) {
    return servers.get(port).process().toHandle();
  }

  public void killApiServer(int port) {
    servers.remove(port).close();
  }

  /** Drops etcd's history, so that no watch can resume. */
  public void compact() {
    String revision =
        Http.PLAIN
            .post(etcdUrl + "/v3/maintenance/status", "{}")
            .ok()
            .at("/header/revision")
            .asText();
    Http.PLAIN
        .post(etcdUrl + "/v3/kv/compaction", "{\"physical\": true, \"revision\": " + revision + "}")
        .ok();
  }

  /** Deletes every pod in etcd at once. The API server would take them one by one. */
  public void dropPods() {
    Http.PLAIN
        .post(
            etcdUrl + "/v3/kv/deleterange",
            Trees.JSON
                .createObjectNode()
                .put("key", "/registry/pods/".getBytes(UTF_8))
                .put("range_end", "/registry/pods0".getBytes(UTF_8)))
        .ok();
  }

  @Override
  public void close() {
    servers.values().forEach(Child::close);
    etcd.close();
  }
}
