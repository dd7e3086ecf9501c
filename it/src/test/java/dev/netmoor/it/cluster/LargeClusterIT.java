package dev.netmoor.it.cluster;

import static dev.netmoor.it.fixtures.OwnNetworks.on;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Maps;
import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Etcd;
import dev.netmoor.it.lab.Eventually;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Netmoor;
import dev.netmoor.it.lab.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;

@HostWith(HostOption.NO_DAEMON)
@Tag("long")
class LargeClusterIT {
    private static final int NODES = 1000;

    @Scenario
    void amongAThousandNodesAChangeWritesOnlyTheAffectedEntries(Host host, Client client) throws IOException {
        var secrets = host.newDirectory();
        var etcd = new Etcd(client).withTls(secrets).start();
        var all = new HashMap<String, String>();
        IntStream.range(0, NODES)
                .forEach(number -> all.putAll(SimulatedNode.numbered(number).livingKeys()));
        etcd.write(all);
        var netmoor = joinWithCredentials(host, etcd, secrets);
        var asker = on(host, "mesh", "asker")
                .label("netmoor.links", "on-node-700:far")
                .start();
        assertThat(netmoor.awaitConverged().path("nodes")).hasSize(NODES + 1);
        assertThat(host.netmoorRoutes())
                .filteredOn(route -> route.contains(" via "))
                .hasSize(NODES);
        assertThat(asker.read("/etc/hosts")).contains("10.44.188.2");

        var moved = SimulatedNode.numbered(500).at("198.19.0.1").keys();
        var joined = SimulatedNode.numbered(1200).livingKeys();
        var left = Maps.transformValues(SimulatedNode.numbered(3).livingKeys(), value -> "");
        assertThat(changesAfter(moved, host, etcd))
                .as("its FDB entry, and the tunnel's guard")
                .hasSize(3);
        assertThat(changesAfter(joined, host, etcd))
                .as("a route, a neighbor, an FDB entry and two set elements")
                .hasSize(5);
        assertThat(changesAfter(left, host, etcd)).hasSize(5);

        etcd.write(Map.of("/netmoor/v1/nodes/broken", "{\"fact\":\"node\"}"));
        assertThat(netmoor.awaitProblem("nodes/broken").path("severity").asText())
                .isEqualTo("notice");
    }

    /** etcdctl authenticates as root with the client certificate. The daemon's user can access only netmoor's keys. */
    private static Netmoor joinWithCredentials(Host host, Etcd etcd, Path secrets) throws IOException {
        for (var command : List.of(
                "user add root:root",
                "user grant-role root root",
                "user add client:client",
                "user grant-role client root",
                "user add netmoor:secret",
                "role add netmoor",
                "role grant-permission --prefix netmoor readwrite /netmoor/",
                "user grant-role netmoor netmoor",
                "auth enable")) {
            etcd.control((Object[]) command.split(" "));
        }
        var password = secrets.resolve("password");
        Files.writeString(password, "wrong\n");
        host.netmoor().writePolicy("""
        version: 1
        cluster: {etcd: "%s", node: real, user: netmoor, password-file: %s,
                  ca: %s/ca.pem, certificate: %<s/client.pem, key: %<s/client.key}
        networks:
          mesh: {subnets: 10.40.0.0/13, across: vxlan}
        """.formatted(etcd.url(), password, secrets));
        assertThat(host.netmoor()
                        .start()
                        .awaitProblem("cannot use etcd")
                        .path("cause")
                        .asText())
                .contains("authentication failed");
        Files.writeString(password, "secret\r\n");
        host.netmoor().awaitConverged();
        return host.netmoor();
    }

    /** Returns the kernel changes that one write to etcd causes, and checks that the daemon writes nothing back. */
    private static List<String> changesAfter(Map<String, String> write, Host host, Etcd etcd) {
        int before = host.netmoor().loggedChanges().size();
        long revision = etcd.revision();
        etcd.write(write);
        Eventually.await("the daemon acts")
                .until(() -> host.netmoor().loggedChanges().size() > before);
        host.netmoor().awaitConverged();
        assertThat(etcd.revision()).isEqualTo(revision + 1);
        return host.netmoor().loggedChanges().stream().skip(before).toList();
    }
}
