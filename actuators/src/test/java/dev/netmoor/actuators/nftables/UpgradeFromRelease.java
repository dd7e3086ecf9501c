package dev.netmoor.actuators.nftables;

import static dev.netmoor.actuators.nftables.Convergence.converge;
import static dev.netmoor.actuators.nftables.Samples.forward;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Streams;
import com.google.common.io.Resources;
import dev.netmoor.actuators.Shell;
import dev.netmoor.actuators.sockets.TestSocket.Outcome;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.RuleFeature;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.firewall.AddressBinding;
import dev.netmoor.model.resource.firewall.AllowRule;
import dev.netmoor.model.resource.firewall.BoundAddress;
import dev.netmoor.model.resource.firewall.DefaultDeny;
import dev.netmoor.model.resource.networks.Masquerade;
import dev.netmoor.model.resource.tables.ContainerBridge;
import dev.netmoor.model.resource.tables.ContainerSubnet;
import dev.netmoor.model.resource.tables.RuleGroup;
import dev.netmoor.model.resource.tables.Ruleset;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Upgrades tables that an earlier release wrote. {@link MatrixIT} runs this on the pairs that accept its rules. */
class UpgradeFromRelease extends RoutedHostFixture {

    @BeforeAll
    static void setUpHost() throws IOException {
        buildHost("plain-host.sh");
    }

    @AfterEach
    void cleanUp() {
        Shell.run("nft flush ruleset");
    }

    @ParameterizedTest
    @EnumSource
    void oldTablesAreReplacedInOneTransactionThatKeepsConnectionsAndDefaultDenies(PlainHost at) throws IOException {
        IpAddress filtered = IpAddress.parse(at.web());
        Cidr subnet = at.subnetOf(at.web());
        List<Resource> elements = List.of(
                new ContainerBridge("br0"),
                new DefaultDeny(Direction.INBOUND, filtered),
                new AllowRule(Direction.INBOUND, filtered, at.subnetOf(at.client()), Traffic.of(Ports.parse("80-89"))),
                forward(at.any(), "80-99", at.web(), "80-99"),
                new Masquerade("br0", subnet),
                new AddressBinding(filtered, "web"),
                new BoundAddress(filtered));
        Script script = new Script();
        elements.forEach(script::add);
        String version = Codecs.version(filtered);
        Shell.run("nft -f - <<'END'\n"
                + Resources.toString(Resources.getResource(UpgradeFromRelease.class, "release-f733464.nft"), UTF_8)
                + script.text()
                + "add element inet netmoor subnets" + version + " { ipv" + version + " . " + subnet + " }\nEND");
        List<TestNamespace.Connection> open =
                List.of(client.connect(at.host(), 80, web, 80), web.connect(at.client(), 90, client, 90));
        assertThat(client.tryConnect(at.host(), 90, web, 90)).isEqualTo(Outcome.DROPPED);
        assertThat(actuator.observe().ours()).containsAll(elements).contains(new Ruleset(Ruleset.Table.INET, false));
        int generation = nftables.reader().generation();

        converge(
                actuator,
                Streams.<Resource>concat(
                                Ruleset.Table.in(Scope.HOST).stream().map(table -> new Ruleset(table, true)),
                                Stream.of(new RuleGroup(RuleFeature.FIREWALL), new ContainerSubnet(subnet)),
                                elements.stream())
                        .toList());

        assertThat(nftables.reader().generation()).isEqualTo(generation + 1);
        assertThat(open).allMatch(connection -> connection.carriesRequests() && connection.carriesReplies());
        assertThat(client.tryConnect(at.host(), 81, web, 81)).isEqualTo(Outcome.ARRIVED);
        assertThat(client.tryConnect(at.host(), 91, web, 91)).isEqualTo(Outcome.DROPPED);
    }
}
