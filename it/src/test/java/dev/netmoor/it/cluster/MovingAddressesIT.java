package dev.netmoor.it.cluster;

import static dev.netmoor.it.fixtures.OwnNetworks.on;
import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.ClusterExtension;
import dev.netmoor.it.lab.Container;
import dev.netmoor.it.lab.Ip;
import dev.netmoor.it.lab.LabCluster;
import dev.netmoor.it.lab.Machine;
import java.util.HashMap;
import java.util.List;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@Order(1)
@ExtendWith(ClusterExtension.class)
class MovingAddressesIT {
    private static final String ROUTER = """
        router id 192.0.2.2;
        protocol device {}
        protocol kernel { ipv4 { export all; }; }
        protocol bgp { local as 65000; neighbor range 192.0.2.0/24 as 65001; ipv4 { import all; export all; next hop self; }; }
        """;

    @Test
    void aContainerKeepsItsAddressOnAnotherHostInAnOverlayAndOverBgp(LabCluster fleet) {
        fleet.lan().exec("sysctl", "net.ipv4.ip_forward=1");
        startBird(fleet.lan(), "/run/router", ROUTER);
        fleet.hosts().forEach(host -> startBird(host, "/run/bird", "router id 0.0.0.1; protocol device {}"));
        fleet.launch("""
          bgp: {as: 65001, neighbors: 192.0.2.2 as 65000, config: /run/bird/bird.conf}
        networks:
          flat: {type: overlay, subnets: [10.45.0.0/16, "fd45::/48"], broadcast: on}
          told: {type: routed, subnets: 10.46.0.0/16, across: bgp}
        """);
        var clients = new HashMap<String, Container>();
        for (var network : List.of("flat", "told")) {
            var client = on(fleet.a(), network, network + "-client").start();
            var server = on(fleet.b(), network, network + "-server").serving(80).start();
            var address = server.address();
            clients.put(network, client);
            eventually(() -> assertThat(client.connect(address, 80).seenFrom()).isEqualTo(client.address()));
            assertThat(client.open(address, 80).carriesMuch()).isTrue();
            assertThat(on(fleet.c(), network, "rival")
                            .options("--ip", address)
                            .command("true")
                            .runToEnd()
                            .err())
                    .contains("is taken by " + network + "-server on b");

            server.remove();
            fleet.awaitAgreement(fleet.hosts());
            assertThat(on(fleet.b(), network, network + "-newcomer").start().address())
                    .isNotEqualTo(address);
            assertThat(on(fleet.c(), network, network + "-server")
                            .serving(81)
                            .start()
                            .address())
                    .isEqualTo(address);
            eventually(() -> assertThat(client.connect(address, 81).seenFrom()).isEqualTo(client.address()));
            if (network.equals("told")) {
                assertThat(fleet.lan().exec("ip", "route", "show", "protocol", "bird"))
                        .contains(
                                address + " via " + fleet.c().address(),
                                "/24 via " + fleet.b().address());
            }
        }
        broadcastsReachOtherHosts(fleet, clients.get("flat"));
        tablesFollowAnAddressToAnotherMac(fleet, clients.get("flat"));
    }

    private static void broadcastsReachOtherHosts(LabCluster fleet, Container client) {
        var listener = on(fleet.b(), "flat", "listener")
                .options("--sysctl", "net.ipv4.icmp_echo_ignore_broadcasts=0")
                .start();
        fleet.awaitAgreement(fleet.hosts());
        assertThat(client.exec("ping", "-c1", "-W5", "10.45.255.255")).contains("from " + listener.address());
        var linkLocal = listener.ip("-6 address show eth0 scope link")
                .findValuesAsText("local")
                .get(0);
        eventually(() -> assertThat(
                        client.attempt("ping", "-c2", "-i0.3", "ff02::1%eth0").out())
                .contains(linkLocal));
    }

    private static void tablesFollowAnAddressToAnotherMac(LabCluster fleet, Container client) {
        var address = Ip.of("10.45.0.9");
        var old = fleet.b()
                .run("old")
                .options("--network", "none")
                .label("netmoor.networks", "flat ip=10.45.0.9 mac=02:00:00:00:0b:0b")
                .serving(80)
                .start();
        eventually(() -> assertThat(client.connect(address, 80).name()).isEqualTo("old"));
        assertThat(fleet.a().netmoorNeighbors())
                .filteredOn(entry -> entry.endsWith("=02:00:00:00:0b:0b"))
                .as("IPv4, IPv6 and link-local")
                .hasSize(3);

        // The container waits for the address, so the other nodes may see both changes at once.
        fleet.c()
                .run("new")
                .options("--network", "none")
                .label("netmoor.networks", "flat ip=10.45.0.9 mac=02:00:00:00:0c:0c")
                .serving(80)
                .start();
        fleet.c().netmoor().awaitProblem("is taken by old on b");
        fleet.a().netmoor().daemon().signal("STOP");
        old.remove();
        fleet.awaitAgreement(List.of(fleet.b(), fleet.c()));
        fleet.a().netmoor().daemon().signal("CONT");
        fleet.awaitAgreement(fleet.hosts());

        assertThat(fleet.a().netmoorNeighbors())
                .contains("10.45.0.9=02:00:00:00:0c:0c")
                .noneMatch(entry -> entry.endsWith("0b:0b"));
        assertThat(fleet.a().exec("bridge", "fdb", "show", "dev", "nv-flat", "state", "permanent"))
                .contains("02:00:00:00:0c:0c dst " + fleet.c().address())
                .doesNotContain("0b:0b");
        client.execFromHost("ip", "neighbor", "flush", "all");
        assertThat(client.connect(address, 80).name()).isEqualTo("new");
    }

    private static void startBird(Machine machine, String directory, String configuration) {
        machine.exec("sh", "-ec", "mkdir $0; echo \"$1\" >$0/bird.conf", directory, configuration);
        machine.spawn(
                "bird", "cluster-tool", "bird", "-f", "-c", directory + "/bird.conf", "-s", directory + "/bird.ctl");
    }
}
