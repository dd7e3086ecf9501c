package dev.netmoor.it.ports;

import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.fixtures.OwnNetworks;
import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Container;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.Machine;
import dev.netmoor.it.lab.ProbeResult;
import dev.netmoor.it.lab.Scenario;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;

/** Packets that belong to no ordinary connection between a container's own address and a port. */
class StrayPacketsIT {
    @Scenario
    @Tag("long")
    void aFirewalledRoutedContainerUsesItsLinkLocalAddressOnlyToFindItsGateway(Host host) {
        host.serve(99);
        OwnNetworks.declare(host, "grid: {type: routed, ipv6: on}");
        var free = OwnNetworks.on(host, "grid", "free").serving(80).start();
        var mute = OwnNetworks.on(host, "grid", "mute")
                .label("netmoor.egress", "none")
                .serving(80)
                .start();
        var deaf = OwnNetworks.on(host, "grid", "deaf")
                .label("netmoor.allow", "none")
                .serving(80)
                .start();

        eventually(() -> assertThat(toGateway(free)).contains("host"));
        eventually(() -> assertThat(fromHost(host, free)).contains("free"));
        assertThat(Stream.of(mute, deaf).parallel().map(each -> toGateway(each) + fromHost(host, each)))
                .containsOnly("");
        assertThat(host.connect(mute.address6(), 80).name()).isEqualTo("mute");
        assertThat(deaf.connect(host.address6(), 99).name()).isEqualTo("host");
    }

    private static String toGateway(Container from) {
        var gateway = from.ip("-6 route show default").findValue("gateway").asText();
        return from.execFromHost("sh", "-c", ask(gateway + "%eth0", 99));
    }

    private static String fromHost(Host host, Container to) {
        eventually(() -> assertThat(
                        to.ip("-6 address show dev eth0 scope link -tentative").findValue("local"))
                .isNotNull());
        var address =
                to.ip("-6 address show dev eth0 scope link").findValue("local").asText();
        var device = host.ip("route get " + to.address()).findValue("dev").asText();
        return host.sh(ask(address + "%" + device, 80));
    }

    private static String ask(String address, int port) {
        return "timeout 1 bash -c 'head -1 </dev/tcp/%s/%d' || true".formatted(address, port);
    }

    @Scenario
    @Tag("long")
    void theFinOfAnUntrackedConnectionDoesNotLeakAPrivateAddress(Host host, Client client) throws Exception {
        client.serve(80);
        OwnNetworks.declare(host, "app: {subnets: [10.90.0.0/24]}");
        var masqueraded = OwnNetworks.on(host, "app", "masqueraded").start();
        var translated =
                host.run("translated").label("netmoor.snat", host.address()).start();
        host.netmoor().awaitConverged();
        // Otherwise a delayed ACK could make conntrack pick the connection up again before it ends.
        host.exec("sysctl", "net.netfilter.nf_conntrack_tcp_loose=0");
        count(client, "prerouting", "ip saddr != " + host.address());

        for (var container : List.of(masqueraded, translated)) {
            count(host, "forward", "ct state invalid ip saddr " + container.address());
            try (var connection = container.open(client.address(), 80)) {
                assertThat(connection.isAlive()).isTrue();
                host.exec("conntrack", "--flush");
            }
            // Once the FIN is sent again, the first has had time to arrive.
            eventually(() -> assertThat(host.nft("list table ip count").findValues("packets"))
                    .last()
                    .satisfies(packets -> assertThat(packets.asInt()).isGreaterThan(1)));
        }

        assertThat(client.nft("list table ip count").findValue("packets").asInt())
                .isZero();
    }

    private static void count(Machine on, String hook, String match) {
        on.sh("nft 'table ip count { chain c { type filter hook " + hook + " priority -5; " + match
                + " counter; }; }'");
    }

    @Scenario
    void theDataConnectionOfAnAllowedFtpSessionPasses(Host host) {
        var server = host.run("ftp")
                .label("netmoor.allow", "21 from any")
                .serving(2000, 2001)
                .start();
        var user = host.run("user").start();
        host.netmoor().awaitConverged();
        host.sh("""
                nft 'table ip helpers {
                    ct helper ftp { type "ftp" protocol tcp; }
                    chain assign { type filter hook prerouting priority -150; tcp dport 21 ct helper set "ftp"; }
                }'""");
        host.docker(
                "exec",
                "--detach",
                "ftp",
                "sh",
                "-c",
                "nc -ll -p 21 -e sh -c 'printf \"220 Hello\\r\\n\"; read line; printf \"227 Passive (%s,7,208)\\r\\n\"; read line'"
                        .formatted(server.address().toString().replace('.', ',')));
        assertThat(user.probe(server.address(), 2000)).isEqualTo(ProbeResult.TIMED_OUT);

        eventually(() -> assertThat(user.execFromHost(
                        "bash",
                        "-c",
                        "exec 3<>/dev/tcp/%s/21 && read -r <&3 && printf 'PASV\\r\\n' >&3 && head -1 <&3; true"
                                .formatted(server.address())))
                .startsWith("227"));

        assertThat(user.connect(server.address(), 2000).name()).isEqualTo("ftp");
        assertThat(user.probe(server.address(), 2001)).isEqualTo(ProbeResult.TIMED_OUT);
    }
}
