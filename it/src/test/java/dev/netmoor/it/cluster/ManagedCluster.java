package dev.netmoor.it.cluster;

import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ObjectArrays;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.LabCluster;
import dev.netmoor.it.lab.Output;
import java.nio.file.Path;

/** Makes a {@link LabCluster} a cluster with {@code netmoor cluster}, and causes its faults. */
record ManagedCluster(LabCluster fleet) {
    /** The other tests' daemons have no etcd on their path. */
    static void startWithEtcd(Host host, String javaOptions) {
        host.netmoor()
                .startUnder(
                        "sh",
                        "-c",
                        "PATH=$PATH:$LAB_CACHE/cluster/usr/bin NETMOOR_JAVA_OPTS=\"$NETMOOR_JAVA_OPTS $0\" exec \"$@\"",
                        javaOptions);
    }

    /** The node a declares the networks. */
    void formOfThreeServers(String policy) {
        fleet.a().netmoor().writePolicy("version: 1\n" + policy);
        fleet.hosts().forEach(host -> startWithEtcd(host, ""));
        join(fleet.b(), init(), "--server").orFail();
        join(fleet.c(), token(fleet.b()), "--server").orFail();
        fleet.awaitAgreement(fleet.hosts());
    }

    String init() {
        return fleet.a()
                .netmoor()
                .run("cluster", "init", "--node", "a")
                .orFail()
                .strip();
    }

    String token(Host server, Object... options) {
        return server.netmoor()
                .run("cluster", ObjectArrays.concat("token", options))
                .orFail()
                .strip();
    }

    Output join(Host host, String token, Object... options) {
        return host.netmoor()
                .run(
                        "cluster",
                        ObjectArrays.concat(
                                new Object[] {"join", token, "--node", fleet.nameOf(host)}, options, Object.class));
    }

    static Path fileOf(Host host, String name) {
        return host.netmoor().stateDirectory().resolve("cluster").resolve(name);
    }

    static void awaitNetwork(Host host, String name) {
        eventually(() -> assertThat(host.docker("network", "ls", "--format={{.Name}} {{.Driver}}")
                        .lines())
                .contains(name + " netmoor"));
        host.netmoor().awaitSettled();
    }

    /** Each test host has a PID namespace of its own. */
    static String etcdProcessOf(Host server) {
        return server.attempt("pgrep", "--exact", "--runstates=R,S,D,T", "etcd")
                .out()
                .strip();
    }

    static void signalEtcd(Host server, String signal) {
        server.exec("kill", "-s", signal, etcdProcessOf(server));
    }

    /** Runs etcdctl as etcd's root, against the server's own member. */
    static String asRoot(Host server, Object... arguments) {
        return etcdctl(server, server, fileOf(server, "server.pem"), fileOf(server, "node.key"), arguments)
                .orFail();
    }

    static Output etcdctl(Host from, Host server, Path certificate, Path key, Object... arguments) {
        Object[] start = {
            "cluster-tool",
            "etcdctl",
            "--endpoints=https://" + server.address() + ":9418",
            "--insecure-skip-tls-verify",
            "--cert=" + certificate,
            "--key=" + key
        };
        return from.attempt(ObjectArrays.concat(start, arguments, Object.class));
    }

    /** Drops the packets from and to these ports on the host's uplink. */
    static void block(Host host, String ports) {
        host.exec("nft", """
            table inet partition {
              chain in { type filter hook input priority 0; iifname eth0 jump ports; }
              chain out { type filter hook output priority 0; oifname eth0 jump ports; }
              chain ports { meta l4proto { tcp, udp } th dport { %1$s } drop; meta l4proto { tcp, udp } th sport { %1$s } drop; }
            }""".formatted(ports));
    }

    static void unblock(Host host) {
        host.exec("nft", "delete table inet partition");
    }
}
