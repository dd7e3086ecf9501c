package dev.netmoor.it.lab;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.TextNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Debian's etcd on a client. */
public final class Etcd {
    private final Client machine;
    private final List<String> serverOptions = new ArrayList<>();
    private final List<String> clientOptions = new ArrayList<>();
    private String scheme = "http";
    private @Nullable Job server;

    public Etcd(Client machine) {
        this.machine = machine;
    }

    /**
     * Creates a CA and server and client certificates in the directory, and makes etcd require the client certificate.
     */
    public Etcd withTls(Path directory) {
        machine.exec("certificates", directory, machine.address());
        scheme = "https";
        serverOptions.addAll(List.of(
                "--client-cert-auth",
                "--trusted-ca-file=" + directory.resolve("ca.pem"),
                "--cert-file=" + directory.resolve("server.pem"),
                "--key-file=" + directory.resolve("server.key")));
        clientOptions.addAll(List.of(
                "--cacert=" + directory.resolve("ca.pem"),
                "--cert=" + directory.resolve("client.pem"),
                "--key=" + directory.resolve("client.key")));
        return this;
    }

    public String url() {
        return scheme + "://" + machine.address() + ":2379";
    }

    public String url6() {
        return scheme + "://[" + machine.address6() + "]:2379";
    }

    /** Starts etcd. Its keys survive a {@link #kill}. */
    public Etcd start() {
        var command = List.of(
                "cluster-tool",
                "etcd",
                "--data-dir=/run/etcd",
                "--logger=zap",
                "--log-level=error",
                "--max-txn-ops=10000",
                "--listen-client-urls=" + url() + "," + url6(),
                "--advertise-client-urls=" + url());
        server = machine.spawn(
                "etcd", HostNamespaces.words(command, serverOptions.toArray()).toArray());
        Eventually.await("etcd answers")
                .until(() -> machine.attempt(etcdctl("endpoint", "health")).exitCode() == 0);
        return this;
    }

    public void kill() {
        requireNonNull(server).signal("KILL");
        server.awaitExit();
    }

    /** Runs etcdctl, which must succeed. */
    public String control(Object... arguments) {
        return machine.exec(etcdctl(arguments));
    }

    /** Puts and deletes keys in one transaction. An empty value deletes. */
    public void write(Map<String, String> values) {
        var script = machine.sandbox.directory().resolve("tmp/transaction");
        var lines = values.entrySet().stream()
                .map(entry -> entry.getValue().isEmpty()
                        ? "del " + entry.getKey()
                        : "put " + entry.getKey() + " " + new TextNode(entry.getValue()));
        Io.run(() -> Files.writeString(script, lines.collect(Collectors.joining("\n", "\n", "\n\n\n"))));
        machine.exec(HostNamespaces.words(List.of("sh", "-c", "exec \"$@\" <\"$0\"", "" + script), etcdctl("txn"))
                .toArray());
    }

    /** Returns etcd's revision, which increases with each write. */
    public long revision() {
        return Json.parse(control("get", "none", "--write-out=json"))
                .at("/header/revision")
                .asLong();
    }

    /** Drops all that a host sends to etcd, and nothing else. */
    public void cutOff(Host host) {
        machine.exec(
                "nft",
                "table inet partition { chain input { type filter hook input priority 0; ip saddr %s tcp dport 2379 drop; ip6 saddr %s tcp dport 2379 drop; }; }"
                        .formatted(host.address(), host.address6()));
    }

    public void heal() {
        machine.exec("nft", "delete table inet partition");
    }

    private Object[] etcdctl(Object... arguments) {
        return HostNamespaces.words(
                        HostNamespaces.words(
                                List.of("cluster-tool", "etcdctl", "--command-timeout=30s", "--endpoints=" + url()),
                                clientOptions.toArray()),
                        arguments)
                .toArray();
    }
}
