package dev.netmoor.actuators.nftables;

import static dev.netmoor.actuators.nftables.Convergence.converge;
import static dev.netmoor.actuators.nftables.Samples.RULES;
import static dev.netmoor.actuators.nftables.Samples.forward;
import static dev.netmoor.actuators.nftables.Samples.isolationException;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Streams;
import dev.netmoor.actuators.Shell;
import dev.netmoor.actuators.sockets.TestSocket;
import dev.netmoor.actuators.sockets.TestSocket.Outcome;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Protocol;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.RuleFeature;
import dev.netmoor.model.resource.firewall.AllowRule;
import dev.netmoor.model.resource.firewall.DefaultDeny;
import dev.netmoor.model.resource.firewall.DockerProxyFilter;
import dev.netmoor.model.resource.networks.IsolationRule;
import dev.netmoor.model.resource.tables.RuleGroup;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/**
 * Checks that interval sets match the transport protocol behind an IPv6 extension header, and in untracked packets.
 * {@link MatrixIT} repeats this on each pair of kernel and library.
 */
class Ipv6ProtocolsIT extends RoutedHostFixture {
    private static final PlainHost AT = PlainHost.IPV6;

    @BeforeAll
    static void setUpHost() throws IOException {
        buildHost("plain-host.sh");
    }

    @AfterEach
    void cleanUp() {
        Shell.run("nft flush ruleset");
    }

    @Test
    void anExtensionHeaderDoesNotChangeTheVerdict() {
        IpAddress filtered = IpAddress.parse(AT.web());
        apply(
                new DefaultDeny(Direction.INBOUND, filtered),
                new AllowRule(
                        Direction.INBOUND, filtered, AT.subnetOf(AT.client()), Traffic.of(Ports.parse("100-109/udp"))),
                forward("::", "100-119/udp", AT.web(), "100-119"),
                new IsolationRule("br1", Family.IPV6, IsolationRule.Side.INWARD),
                isolationException(AT.web(), AT.db(), "200-209/udp"),
                isolationException(AT.web(), AT.db(), "210-219/tcp"),
                new DockerProxyFilter(new Binding(IpAddress.parse("::"), Ports.parse("300/udp")), null));

        assertThat(List.of(
                        deliversBehindOptions(client, AT.host(), 100, web),
                        deliversBehindOptions(web, AT.db(), 200, db),
                        deliversBehindOptions(client, AT.host(), 301, host)))
                .containsOnly(true);
        assertThat(List.of(
                        deliversBehindOptions(client, AT.host(), 110, web),
                        deliversBehindOptions(web, AT.db(), 210, db),
                        deliversBehindOptions(client, AT.host(), 300, host)))
                .containsOnly(false);
    }

    @Test
    void anUntrackedPacketIsFilteredLikeAnyOther() {
        IpAddress filtered = IpAddress.parse(AT.web());
        apply(
                new DefaultDeny(Direction.INBOUND, filtered),
                new AllowRule(
                        Direction.INBOUND, filtered, AT.subnetOf(AT.client()), Traffic.of(Ports.parse("400-409/udp"))));
        Shell.run("nft 'table ip6 other { chain c { type filter hook prerouting priority -300; notrack; }; }'");

        assertThat(client.delivers(AT.client(), AT.web(), 400, web, 400)).isTrue();
        assertThat(client.delivers(AT.client(), AT.web(), 410, web, 410)).isFalse();
    }

    private static boolean deliversBehindOptions(TestNamespace from, String address, int port, TestNamespace to) {
        TestSocket receiver = to.open(Protocol.UDP, Family.IPV6).bind(IpAddress.any(Family.IPV6), port);
        TestSocket sender = from.open(Protocol.UDP, Family.IPV6).withDestinationOptions();
        sender.connect(IpAddress.parse(address), port);
        return sender.sendTo(receiver) == Outcome.ARRIVED;
    }

    private void apply(Resource... elements) {
        converge(
                actuator,
                Streams.<Resource>concat(
                                Stream.of(RULES),
                                Stream.of(RuleFeature.values()).map(RuleGroup::new),
                                Stream.of(elements))
                        .toList());
    }
}
