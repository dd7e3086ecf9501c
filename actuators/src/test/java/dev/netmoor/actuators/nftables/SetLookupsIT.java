package dev.netmoor.actuators.nftables;

import static dev.netmoor.actuators.nftables.Convergence.converge;
import static dev.netmoor.actuators.nftables.Samples.forward;
import static dev.netmoor.actuators.nftables.Samples.isolationException;
import static dev.netmoor.actuators.sockets.TestSocket.Outcome.ARRIVED;
import static dev.netmoor.actuators.sockets.TestSocket.Outcome.DROPPED;
import static dev.netmoor.actuators.sockets.TestSocket.Outcome.REFUSED;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Streams;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.RuleFeature;
import dev.netmoor.model.resource.cluster.ClusterSnat;
import dev.netmoor.model.resource.cluster.SharedSubnet;
import dev.netmoor.model.resource.cluster.TunnelEndpoint;
import dev.netmoor.model.resource.cluster.TunnelFilter;
import dev.netmoor.model.resource.firewall.AddressBinding;
import dev.netmoor.model.resource.firewall.AllowRule;
import dev.netmoor.model.resource.firewall.BoundAddress;
import dev.netmoor.model.resource.firewall.DefaultDeny;
import dev.netmoor.model.resource.firewall.DockerProxyBypass;
import dev.netmoor.model.resource.firewall.DockerProxyFilter;
import dev.netmoor.model.resource.networks.IsolationRule;
import dev.netmoor.model.resource.networks.Masquerade;
import dev.netmoor.model.resource.ports.SourceNat;
import dev.netmoor.model.resource.services.BackendBuckets;
import dev.netmoor.model.resource.services.RejectPort;
import dev.netmoor.model.resource.services.VirtualAddress;
import dev.netmoor.model.resource.tables.ContainerBridge;
import dev.netmoor.model.resource.tables.ContainerSubnet;
import dev.netmoor.model.resource.tables.RuleGroup;
import dev.netmoor.model.resource.tables.Ruleset;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Checks that real packets match the elements of hash sets and interval sets, and miss adjacent values. A key that a
 * library compiles wrongly still loads and reads back, so {@link MatrixIT} repeats this on each pair.
 *
 * <p>Each test uses its own ports, so that it meets no conntrack entry of an earlier test.
 */
class SetLookupsIT extends RoutedHostFixture {

    @BeforeAll
    static void setUpHost() throws IOException {
        buildHost("plain-host.sh");
    }

    @ParameterizedTest
    @CsvSource({"IPV4, INBOUND", "IPV6, INBOUND", "IPV4, OUTBOUND", "IPV6, OUTBOUND"})
    void aDefaultDenyPassesWhatIsAllowedAndDropsTheRest(PlainHost at, Direction direction) {
        IpAddress filtered = ip(at.web());
        Cidr outside = at.subnetOf(at.client());
        apply(
                new DefaultDeny(direction, filtered),
                new AllowRule(direction, filtered, Cidr.of(ip(at.client())), traffic("1001")),
                new AllowRule(direction, filtered, outside, traffic("1100-1400")),
                new AllowRule(direction, filtered, outside, traffic("1500-1600/udp")),
                new AllowRule(direction, filtered, null, traffic("1700-1800")));
        boolean inbound = direction == Direction.INBOUND;
        TestNamespace sender = inbound ? client : web;
        TestNamespace receiver = inbound ? web : client;
        String from = inbound ? at.client() : at.web();
        String to = inbound ? at.web() : at.client();

        for (int port : List.of(1001, 1100, 1400)) {
            assertThat(sender.connect(to, port, receiver, port).carriesReplies())
                    .isTrue();
        }
        for (int port : List.of(1002, 1401, 1500)) {
            assertThat(sender.tryConnect(to, port, receiver, port))
                    .as("port %d", port)
                    .isEqualTo(DROPPED);
        }
        assertThat(sender.delivers(from, to, 1500, receiver, 1500)).isTrue();
        assertThat(sender.delivers(from, to, 1100, receiver, 1100)).isFalse();
        assertThat(inbound ? db.tryConnect(to, 1100, web, 1100) : web.tryConnect(at.db(), 1100, db, 1100))
                .isEqualTo(DROPPED);
        assertThat(inbound ? host.tryConnect(to, 1800, web, 1800) : web.tryConnect(at.host(), 1800, host, 1800))
                .isEqualTo(ARRIVED);
        assertThat(inbound ? host.tryConnect(to, 1801, web, 1801) : web.tryConnect(at.host(), 1801, host, 1801))
                .isEqualTo(DROPPED);
    }

    @ParameterizedTest
    @EnumSource
    void anIsolationRuleDropsAllButItsExceptions(PlainHost at) {
        apply(
                new IsolationRule("br1", at.family(), IsolationRule.Side.INWARD),
                isolationException(at.web(), at.db(), "2001"),
                isolationException(at.web(), at.db(), "2100-2400"),
                isolationException(at.web(), at.db(), "2500-2600/udp"));

        assertThat(web.connect(at.db(), 2001, db, 2001).carriesReplies()).isTrue();
        assertThat(web.connect(at.db(), 2400, db, 2400).carriesReplies()).isTrue();
        assertThat(web.delivers(at.web(), at.db(), 2500, db, 2500)).isTrue();
        assertThat(web.tryConnect(at.db(), 2500, db, 2500)).isEqualTo(DROPPED);
        assertThat(peer.tryConnect(at.db(), 2001, db, 2001)).isEqualTo(DROPPED);
    }

    @ParameterizedTest
    @EnumSource
    void portsAndRangesAreForwarded(PlainHost at) {
        apply(
                forward(at.any(), "3001", at.web(), "80"),
                forward(at.any(), "3100-3400", at.web(), "3100-3400"),
                forward(at.host(), "3002", at.db(), "80"),
                forward(at.host(), "3500-3600/udp", at.db(), "3500-3600"));

        assertThat(client.connect(at.host(), 3001, web, 80).source()).isEqualTo(at.client());
        assertThat(client.connect(at.host(), 3400, web, 3400).source()).isEqualTo(at.client());
        assertThat(client.connect(at.host(), 3002, db, 80).source()).isEqualTo(at.client());
        assertThat(client.delivers(at.client(), at.host(), 3500, db, 3500)).isTrue();
        assertThat(client.tryConnect(at.host(), 3401, web, 3401)).isEqualTo(REFUSED);
        assertThat(client.tryConnect(at.host(), 3500, db, 3500)).isEqualTo(REFUSED);
    }

    @ParameterizedTest
    @EnumSource
    void sourcesAreTranslated(PlainHost at) {
        apply(new SourceNat(ip(at.web()), ip(at.gateway())), new Masquerade("br0", at.subnetOf(at.web())));

        assertThat(web.connect(at.client(), 4001, client, 4001).source()).isEqualTo(at.gateway());
        assertThat(peer.connect(at.client(), 4001, client, 4001).source()).isEqualTo(at.host());
        assertThat(db.connect(at.client(), 4001, client, 4001).source()).isEqualTo(at.db());
    }

    @ParameterizedTest
    @EnumSource
    void aServiceReachesItsBackendOrRejects(PlainHost at) {
        apply(
                new VirtualAddress(ip(at.virtual())),
                allBuckets(at.virtual(), "5001", true, false, at.db()),
                allBuckets(at.virtual(), "5002", true, true, at.db()),
                allBuckets(at.any(), "5003", false, false, at.db()),
                allBuckets(at.host(), "5004", false, true, at.db()),
                new RejectPort(binding(at.any(), "5005")));

        assertThat(web.connect(at.virtual(), 5001, db, 80).source()).isEqualTo(at.web());
        assertThat(web.connect(at.virtual(), 5002, db, 80).source()).isEqualTo(at.web());
        assertThat(client.connect(at.host(), 5003, db, 80).source()).isEqualTo(at.client());
        assertThat(client.connect(at.host(), 5004, db, 80).source()).isEqualTo(at.client());
        assertThat(web.tryConnect(at.virtual(), 5003, db, 80)).isEqualTo(REFUSED);
        assertThat(client.tryConnect(at.virtual(), 5001, db, 80)).isEqualTo(DROPPED);
        assertThat(client.tryConnect(at.host(), 5005, host, 5005)).isEqualTo(REFUSED);
        assertThat(client.tryConnect(at.host(), 5006, host, 5006)).isEqualTo(ARRIVED);
    }

    @ParameterizedTest
    @EnumSource
    void aProxyBypassForwardsForEveryoneOrForClientsWithADefaultDeny(PlainHost at) {
        apply(
                new DockerProxyBypass(binding(at.any(), "6001"), ip(at.db()), 80, true),
                new DockerProxyBypass(binding(at.any(), "6002"), ip(at.db()), 80, false),
                new DefaultDeny(Direction.OUTBOUND, ip(at.web())),
                new AllowRule(Direction.OUTBOUND, ip(at.web()), Cidr.of(ip(at.db())), Traffic.ANY));

        assertThat(client.connect(at.host(), 6001, db, 80).source()).isEqualTo(at.client());
        assertThat(web.connect(at.host(), 6002, db, 80).source()).isEqualTo(at.web());
        assertThat(client.tryConnect(at.host(), 6002, db, 80)).isEqualTo(REFUSED);
    }

    @Test
    void aProxyFilterAdmitsOnlyTheNamedClients() {
        PlainHost at = PlainHost.IPV6;
        Binding port = binding(at.any(), "6100");
        apply(new DockerProxyFilter(port, null), new DockerProxyFilter(port, at.subnetOf(at.client())));

        assertThat(client.tryConnect(at.host(), 6100, host, 6100)).isEqualTo(ARRIVED);
        assertThat(web.tryConnect(at.host(), 6100, host, 6100)).isEqualTo(DROPPED);
        assertThat(web.delivers(at.web(), at.host(), 6100, host, 6100)).isTrue();
    }

    @ParameterizedTest
    @EnumSource
    void aBoundAddressPassesOnlyThePortThatItIsBoundTo(PlainHost at) {
        apply(new BoundAddress(ip(at.web())), new AddressBinding(ip(at.web()), "web"));
        assertThat(web.tryConnect(at.host(), 7001, host, 7001)).isEqualTo(ARRIVED);

        apply(new BoundAddress(ip(at.web())), new AddressBinding(ip(at.web()), "peer"));
        assertThat(web.tryConnect(at.host(), 7002, host, 7002)).isEqualTo(DROPPED);
    }

    @ParameterizedTest
    @EnumSource
    void aSharedSubnetIsReachedOnlyByAForwardAndClusterSnatChangesTheSource(PlainHost at) {
        apply(
                new SharedSubnet(at.subnetOf(at.web())),
                new ClusterSnat(Cidr.of(ip(at.peer())), ip(at.gateway())),
                forward(at.host(), "8001", at.peer(), "81"),
                forward(at.host(), "8002", at.web(), "81"));

        assertThat(client.connect(at.host(), 8001, peer, 81).source()).isEqualTo(at.gateway());
        assertThat(client.connect(at.host(), 8002, web, 81).source()).isEqualTo(at.client());
        assertThat(client.tryConnect(at.web(), 8003, web, 8003)).isEqualTo(DROPPED);
    }

    @Test
    void aTunnelPortAcceptsOnlyPacketsFromTunnelEndpoints() {
        PlainHost at = PlainHost.IPV4;
        apply(
                new TunnelFilter(traffic("4789/udp")),
                new TunnelEndpoint(ip(at.host())),
                new TunnelEndpoint(ip(at.client())));

        assertThat(client.delivers(at.client(), at.host(), 4789, host, 4789)).isTrue();
        assertThat(web.delivers(at.web(), at.host(), 4789, host, 4789)).isFalse();
        assertThat(web.delivers(at.web(), at.host(), 4790, host, 4790)).isTrue();
    }

    /** Applies these elements with their tables and every rule group. */
    private void apply(Resource... elements) {
        converge(
                actuator,
                Streams.<Resource>concat(
                                Stream.of(Samples.RULES, new ContainerBridge("br0"), new ContainerBridge("br1")),
                                Stream.of(elements).map(element -> new Ruleset(Ruleset.Table.holding(element), true)),
                                Stream.of(RuleFeature.values()).map(RuleGroup::new),
                                Stream.of(PlainHost.values())
                                        .flatMap(at -> Stream.of(at.subnetOf(at.web()), at.subnetOf(at.db())))
                                        .map(ContainerSubnet::new),
                                Stream.of(elements))
                        .distinct()
                        .toList());
    }

    private static BackendBuckets allBuckets(
            String frontend, String port, boolean virtual, boolean sticky, String backend) {
        return new BackendBuckets(
                binding(frontend, port), virtual, sticky, 0, BackendBuckets.BUCKETS - 1, ip(backend), 80);
    }

    private static Binding binding(String address, String ports) {
        return new Binding(ip(address), Ports.parse(ports));
    }

    private static Traffic traffic(String ports) {
        return Traffic.of(Ports.parse(ports));
    }

    private static IpAddress ip(String address) {
        return IpAddress.parse(address);
    }
}
