package dev.netmoor.it.ports;

import static dev.netmoor.it.lab.ProbeResult.ANSWERED;
import static dev.netmoor.it.lab.ProbeResult.REFUSED;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Streams;
import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Connection;
import dev.netmoor.it.lab.EchoReply;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Ip;
import dev.netmoor.it.lab.Node;
import dev.netmoor.it.lab.OnBothEngines;
import dev.netmoor.it.lab.Probes;
import dev.netmoor.it.lab.Scenario;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

class PortsIT {
    private static final Ip LOOPBACK = Ip.of("127.0.0.1");

    @Scenario
    @OnBothEngines(always = true)
    @HostWith(HostOption.IPV6)
    void aPortIsReachableFromEverywhereAndKeepsTheSourceAddressWherePossible(Host host, Client client) {
        var web = host.run("web")
                .label("netmoor.publish", "8080:80, 8080:80/udp")
                .serving(80)
                .start();
        var neighbor = host.run("neighbor").start();
        var stranger =
                host.run("stranger").on(host.createDualStackNetwork("other")).start();
        host.netmoor().awaitConverged();

        for (int bridgeNetfilter : List.of(0, 1)) {
            host.sh("echo " + bridgeNetfilter + " | tee /proc/sys/net/bridge/bridge-nf-call-ip*tables");
            for (Function<Node, Ip> addressOf : List.<Function<Node, Ip>>of(Node::address, Node::address6)) {
                var door = addressOf.apply(host);
                for (var from : List.of(client, host, stranger)) {
                    assertThat(from.connect(door, 8080)).isEqualTo(new EchoReply("web", 80, addressOf.apply(from)));
                    assertThat(from.connectUdp(door, 8080).seenFrom()).isEqualTo(addressOf.apply(from));
                }
                assertThat(neighbor.connect(door, 8080).seenFrom().equals(addressOf.apply(neighbor)))
                        .isEqualTo(bridgeNetfilter == 1);
                assertThat(web.connect(door, 8080).name()).isEqualTo("web");
            }
            assertThat(host.connect(LOOPBACK, 8080).name()).isEqualTo("web");
        }
        assertThat(stranger.probe(web.address(), 80)).isNotEqualTo(ANSWERED);
    }

    @Scenario
    void theWholeGrammarWorksAndAChosenPortIsStable(Host host, Client client) {
        var web = host.run("web")
                .label(
                        "netmoor.publish",
                        "30000-30999:30000-30999, 9000-9001:80-81, 7000-7009:82, 192.0.2.1:6000:80, 127.0.0.1:6001:80, 83/udp, 5000:84/sctp, all")
                .exposing(85)
                .serving(80, 81, 82, 83, 85, 30_000, 30_999)
                .start();
        var neighbor = host.run("neighbor").start();
        host.netmoor().awaitConverged();

        Map.of(30_000, 30_000, 30_999, 30_999, 9000, 80, 9001, 81, 7000, 82, 6000, 80, chosen(host, 85), 85)
                .forEach((outer, inner) ->
                        assertThat(client.connect(host.address(), outer).port()).isEqualTo(inner));
        assertThat(client.connectUdp(host.address(), chosen(host, 83)).port()).isEqualTo(83);
        assertThat(web.execFromHost(
                        "packets", "catch", "sctp", 84, "on-client", "packets", "sctp", host.address(), 5000))
                .isEqualTo("" + client.address());
        assertThat(host.nft("list map inet netmoor wildcard_ranges4").findValue("elem"))
                .hasSize(1);
        assertThat(host.probe(LOOPBACK, 6000)).isEqualTo(REFUSED);

        // A loopback port stays private even if a client routes 127.0.0.1 to the host, and so do the host's own ports.
        assertThat(host.connect(LOOPBACK, 6001).port()).isEqualTo(80);
        assertThat(client.probe(host.address(), 6001)).isEqualTo(REFUSED);
        host.serve(6002);
        String detour =
                "sysctl -qw net.ipv4.conf.all.route_localnet=1; ip address del 127.0.0.1/8 dev lo; ip route add 127.0.0.1 via ";
        client.sh(detour + host.address());
        neighbor.execFromHost("sh", "-ec", detour + "172.17.0.1");
        for (var from : List.of(client, neighbor)) {
            assertThat(from.probe(host.address(), 6002)).isEqualTo(ANSWERED);
            assertThat(Probes.inParallel(List.of(6001, 6002), port -> from.probe(LOOPBACK, port)))
                    .doesNotContainValue(ANSWERED);
        }

        int before = chosen(host, 85);
        host.netmoor().kill();
        web.restart();
        host.netmoor().start().awaitConverged();
        assertThat(chosen(host, 85)).isEqualTo(before);
        assertThat(client.connect(host.address(), before).port()).isEqualTo(85);
    }

    @Scenario
    void aPortInUseIsAConflictAndAChangeDisturbsNoOtherFlow(Host host, Client client) {
        host.serve(7001);
        host.run("dockers").options("-p", "7002:80").serving(80).start();
        host.run("first")
                .label("netmoor.publish", "7003:80, 7004:80, 7004:80/udp")
                .serving(80)
                .start();
        host.run("late")
                .label("netmoor.publish", "7001:80, 7002:80, 7003:80")
                .serving(80)
                .start();

        host.netmoor().awaitProblem("a process on the host listens on");
        host.netmoor().awaitProblem("Docker publishes 0.0.0.0:7002/tcp for dockers");
        host.netmoor().awaitProblem("first has the port for 7003:80/tcp");
        var bystanders = Stream.of(7001, 7002, 7003)
                .map(port -> client.open(host.address(), port))
                .toList();
        assertThat(bystanders)
                .extracting(connection -> connection.answer().name())
                .containsExactly("host", "dockers", "first");

        var moved = client.open(host.address(), 7004);
        var movedUdp = client.openUdp(host.address(), 7004);
        var early = client.openUdp(host.address(), 7005);
        assertThat(movedUdp.ask().name()).isEqualTo("first");
        assertThat(early.probe()).isEqualTo(REFUSED);
        var entries = flowIds(host, bystanders.size());

        host.netmoor().run("unpublish", "first", "7004:80", "7004:80/udp").orFail();
        host.netmoor().run("publish", "late", "7004-7005:80/udp", "7005:80/udp").orFail();

        assertThat(movedUdp.ask().name()).isEqualTo("late");
        assertThat(early.ask().name()).isEqualTo("late");
        assertThat(moved.isAlive()).isFalse();
        assertThat(bystanders).allMatch(Connection::isAlive);
        assertThat(flowIds(host, bystanders.size())).isEqualTo(entries);
    }

    /** A conntrack entry gets a new ID if it is deleted and created again. */
    private static List<String> flowIds(Host host, int count) {
        var ids = host.sh(
                        "conntrack -L -p tcp -s 192.0.2.2 -o id 2>/dev/null | grep 'dport=700[123] ' | grep -o 'id=.*' | sort")
                .lines()
                .toList();
        assertThat(ids).hasSize(count);
        return ids;
    }

    private static int chosen(Host host, int containerPort) {
        return Streams.stream(host.netmoor().get("/v1/containers/web").json().path("ports"))
                .filter(port -> port.path("containerPorts").asText().equals("" + containerPort))
                .findFirst()
                .orElseThrow()
                .path("hostPorts")
                .asInt();
    }
}
