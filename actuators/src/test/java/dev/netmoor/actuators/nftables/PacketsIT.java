package dev.netmoor.actuators.nftables;

import static dev.netmoor.actuators.nftables.Convergence.converge;
import static dev.netmoor.actuators.nftables.Samples.RULES;
import static dev.netmoor.actuators.nftables.Samples.forward;
import static dev.netmoor.actuators.nftables.Samples.hairpin;
import static dev.netmoor.actuators.nftables.Samples.isolationException;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Streams;
import dev.netmoor.actuators.Shell;
import dev.netmoor.actuators.iptables.IptablesActuator;
import dev.netmoor.actuators.sockets.TestSocket;
import dev.netmoor.actuators.sockets.TestSocket.Outcome;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.ports.LoopbackGuard;
import dev.netmoor.model.resource.tables.Chain;
import dev.netmoor.model.resource.tables.ContainerBridge;
import dev.netmoor.model.resource.tables.ContainerSubnet;
import dev.netmoor.model.resource.tables.IptablesAccept;
import dev.netmoor.model.resource.tables.RuleGroup;
import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests the fixed rules with real packets, on the host that docker-like-host.sh builds. */
class PacketsIT extends RoutedHostFixture {

    @BeforeAll
    static void setUpHost() throws IOException {
        buildHost("docker-like-host.sh");
        try (Nftables nftables = new Nftables();
                IptablesActuator iptables = new IptablesActuator(nftables)) {
            converge(
                    iptables,
                    iptables.readFacts().chains().stream()
                            .filter(chain ->
                                    chain.name() == Chain.Name.DOCKER_USER || chain.name() == Chain.Name.RAW_PREROUTING)
                            .map(chain -> new IptablesAccept(chain, true))
                            .toList());
        }
    }

    @AfterEach
    void cleanUp() {
        converge(actuator);
        bridgeNetfilter(1);
    }

    private void apply(Resource... elements) {
        converge(
                actuator,
                Streams.concat(
                                Stream.of(RULES, new ContainerBridge("br0"), new ContainerBridge("br1")),
                                Stream.of("172.17.0.0/16", "172.18.0.0/16", "fd00:17::/64", "fd00:18::/64")
                                        .map(Cidr::parse)
                                        .map(ContainerSubnet::new),
                                Stream.of(elements)
                                        .flatMap(element -> element.kind().location().ruleGroups().stream())
                                        .distinct()
                                        .map(RuleGroup::new),
                                Stream.of(elements))
                        .toList());
    }

    private static void bridgeNetfilter(int on) {
        Shell.run("echo " + on + " | tee /proc/sys/net/bridge/bridge-nf-call-ip*tables");
    }

    @ParameterizedTest
    @CsvSource({"0.0.0.0, 192.0.2.1, 172.17.0.2, 192.0.2.2", "::, 2001:db8::1, fd00:17::2, 2001:db8::2"})
    void portsAndRangesAreReachedWithTheClientsAddressKept(String any, String outer, String target, String source) {
        apply(
                forward(any, "8080", target, "80"),
                forward(any, "3000-3999", target, "3000-3999"),
                forward(any, "53/udp", target, "5353"));

        assertThat(client.connect(outer, 8080, web, 80).source()).isEqualTo(source);
        assertThat(client.connect(outer, 3999, web, 3999).source()).isEqualTo(source);
        assertThat(client.delivers(source, outer, 53, web, 5353)).isTrue();
        assertThat(host.connect(outer, 8080, web, 80).source()).isEqualTo(outer);

        assertThat(client.tryConnect(outer, 4000, web, 4000)).isEqualTo(Outcome.REFUSED);
        assertThat(client.tryConnect(target, 80, web, 80)).isEqualTo(Outcome.DROPPED);
    }

    @ParameterizedTest
    @CsvSource({"0.0.0.0, 192.0.2.1, 172.17.0.1, 172.17.0.", "::, 2001:db8::1, fd00:17::1, fd00:17::"})
    void aBoundAddressBeatsTheWildcard(String any, String outer, String inner, String subnet) {
        apply(
                forward(any, "8080", subnet + 2, "80"),
                forward(any, "9000", subnet + 2, "80"),
                forward(outer, "8000-8099", subnet + 3, "8000-8099"),
                forward(outer, "9000", subnet + 3, "90"));

        assertThat(client.connect(outer, 8080, peer, 8080).carriesReplies()).isTrue();
        assertThat(client.connect(outer, 9000, peer, 90).carriesReplies()).isTrue();
        assertThat(client.connect(inner, 8080, web, 80).carriesReplies()).isTrue();
    }

    @Test
    void justTheTranslatedFlowsAreMarkedAndOtherBitsStay() {
        apply(forward("0.0.0.0", "7001", "172.17.0.2", "80"));
        Shell.run("""
            nft 'table ip other {
                chain early { type filter hook prerouting priority -150; ct state new ct mark set 0x1003; meta mark set 0x1005; }
                chain late { type filter hook postrouting priority 0; tcp dport 80 meta mark != 0x1005 drop; }
            }'""");
        try {
            client.connect("192.0.2.1", 7001, web, 80);
            client.connect("192.0.2.1", 7002, host, 7002);
            assertThat(db.tryConnect("172.17.0.2", 80, web, 80)).isEqualTo(Outcome.DROPPED);
        } finally {
            Shell.run("nft delete table ip other");
        }

        assertThat(Shell.run("conntrack -L -p tcp --dport 7001")).contains("mark=" + 0x1003 + " ");
        assertThat(Shell.run("conntrack -L -p tcp --dport 7002")).contains("mark=3 ");
    }

    @Test
    void anIcmpErrorComesBackThroughAForward() {
        apply(forward("0.0.0.0", "54/udp", "172.17.0.2", "5454"));
        TestSocket socket = client.open(Protocol.UDP, Family.IPV4);
        socket.connect(IpAddress.parse("192.0.2.1"), 54);

        assertThat(socket.sendTo(socket)).isEqualTo(Outcome.REFUSED);
    }

    @ParameterizedTest
    @CsvSource({
        "0, 192.0.2.1, 172.17.0.2, 172.17.0.1, 172.17.0.1",
        "1, 192.0.2.1, 172.17.0.2, 172.17.0.1, 172.17.0.3",
        "0, 2001:db8::1, fd00:17::2, fd00:17::1, fd00:17::1",
        "1, 2001:db8::1, fd00:17::2, fd00:17::1, fd00:17::3"
    })
    void aPortIsReachedFromItsOwnBridge(
            int brNetfilter, String outer, String target, String gateway, String peerSeenAs) {
        bridgeNetfilter(brNetfilter);
        // A bridged packet can leave through the port on which it arrived only in hairpin mode.
        Shell.run("ip link set web type bridge_slave hairpin " + (brNetfilter == 1 ? "on" : "off"));
        apply(forward(outer, "8080", target, "80"), hairpin("br0", target));

        assertThat(peer.connect(outer, 8080, web, 80).source()).isEqualTo(peerSeenAs);
        assertThat(web.connect(outer, 8080, web, 80).source()).isEqualTo(gateway);
        assertThat(client.connect(outer, 8080, web, 80).source()).isNotEqualTo(gateway);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void aLoopbackPortAnswersTheHostAlone(int brNetfilter) {
        bridgeNetfilter(brNetfilter);
        apply(
                forward("127.0.0.1", "8080", "172.17.0.2", "80"),
                forward("::", "8080", "fd00:17::2", "80"),
                new LoopbackGuard("br0"));

        assertThat(host.connect("127.0.0.1", 8080, web, 80).source()).isEqualTo("172.17.0.1");
        assertThat(host.tryConnect("::1", 8080, web, 80)).isEqualTo(Outcome.REFUSED);
        assertThat(client.tryConnect("127.0.0.1", 8080, web, 80)).isEqualTo(Outcome.DROPPED);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void theLoopbackGuardKeepsContainersFromTheHostsLoopback(int brNetfilter) {
        bridgeNetfilter(brNetfilter);
        apply();
        assertThat(peer.delivers("172.17.0.3", "127.0.0.1", 99, host, 99)).isTrue();
        assertThat(peer.delivers("127.0.0.9", "172.17.0.1", 99, host, 99)).isTrue();

        apply(new LoopbackGuard("br0"));

        assertThat(peer.delivers("172.17.0.3", "127.0.0.1", 99, host, 99)).isFalse();
        assertThat(peer.delivers("127.0.0.9", "172.17.0.1", 99, host, 99)).isFalse();
    }

    @ParameterizedTest
    @CsvSource({
        "db, 172.17.0.2, 172.18.0.2, 5432",
        "db, fd00:17::2, fd00:18::2, 5432",
        "db, 172.17.0.2, 172.18.0.2, 5400-5432",
        "db, fd00:17::2, fd00:18::2, 5400-5432",
        "peer, 172.17.0.2, 172.17.0.3, 5432"
    })
    void anIsolationExceptionOpensItsPortsOneWayWhileItExists(String name, String from, String to, String ports) {
        TestNamespace server = name.equals("db") ? db : peer;
        apply(isolationException(from, to, ports), isolationException(from, to, "53/udp"));

        TestNamespace.Connection connection = web.connect(to, 5432, server, 5432);
        assertThat(connection.source()).isEqualTo(from);
        assertThat(connection.carriesReplies()).isTrue();
        assertThat(web.delivers(from, to, 53, server, 53)).isTrue();
        assertThat(web.delivers(from, to, 5432, server, 5432)).isFalse();
        // This packet looks like a reply, but belongs to no connection.
        assertThat(server.delivers(to, 53, from, 99, web, 99)).isFalse();

        apply();
        assertThat(connection.carriesRequests()).isFalse();
        assertThat(connection.carriesReplies()).isFalse();
    }

    @Test
    void anIsolationExceptionIsClosedToASpoofedAddress() {
        apply(isolationException("172.17.0.9", "172.18.0.2", "53/udp"));

        assertThat(web.delivers("172.17.0.9", "172.18.0.2", 53, db, 53)).isTrue();
        assertThat(client.delivers("172.17.0.9", "172.18.0.2", 53, db, 53)).isFalse();
    }
}
