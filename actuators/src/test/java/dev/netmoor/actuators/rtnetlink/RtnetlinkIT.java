package dev.netmoor.actuators.rtnetlink;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.netmoor.actuators.FakeContainer;
import dev.netmoor.actuators.KernelFixture;
import dev.netmoor.actuators.PrivateNamespaces;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.plan.Plan;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.networks.Device;
import dev.netmoor.model.resource.routes.Neighbor;
import dev.netmoor.model.resource.routes.Route;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;

@ExtendWith(PrivateNamespaces.class)
class RtnetlinkIT {
    @RegisterExtension
    final KernelFixture fixture = new KernelFixture();

    private FakeContainer container;
    private Sandbox scope;

    @BeforeEach
    void setUp() {
        container = fixture.startContainer();
        scope = container.sandbox();
        container.sh(Examples.SET_UP);
    }

    @Test
    void everyKindIsMadeAsIpShowsItAndRemovedWithoutTouchingWhatIsForeign() {
        container.sh(
                "ip link add theirs type bridge; ip route add 10.7.0.0/16 via 10.1.0.7; ip neigh add 10.1.0.7 lladdr 02:00:00:00:00:07 dev eth0");
        String before = state();

        fixture.converge(scope, Examples.ALL);

        JsonNode bridge = container.ip("-d address show dev br0").get(0);
        assertThat(bridge.at("/linkinfo/info_kind").asText()).isEqualTo("bridge");
        assertThat(bridge.path("mtu").asInt()).isEqualTo(1400);
        assertThat(bridge.path("address").asText()).isEqualTo("02:00:00:00:00:b0");
        assertThat(bridge.findValuesAsText("local")).contains("10.2.0.1", "fd02::1");
        assertThat(container.ip("route show proto 109").findValuesAsText("dst"))
                .containsExactly("default", "10.66.0.0/16", "10.67.0.1");
        assertThat(container.ip("route get 198.51.100.1").findValuesAsText("gateway"))
                .containsExactly("10.1.0.9");
        assertThat(container.ip("-6 route show proto 109").findValuesAsText("dst"))
                .containsExactly("fd08::/64", "fd66::/48");
        assertThat(container.ip("route get fd08::1").findValuesAsText("gateway"))
                .containsExactly("fd01::9");
        assertThat(container.ip("neigh show nud permanent").findValuesAsText("dst"))
                .containsExactlyInAnyOrder("10.1.0.7", "10.1.0.200", "fd01::200");

        fixture.converge(scope);
        assertThat(state()).isEqualTo(before);
    }

    @Test
    void valuesChangeInOnePass() {
        fixture.converge(scope, Examples.ALL);
        int index = container.ip("link show br0").at("/0/ifindex").asInt();

        fixture.converge(
                scope,
                new Device("br0", "bridge", Mac.parse("02:00:00:00:00:b1"), 1300, true, null, null, null),
                Examples.address("10.2.0.1", 25),
                Examples.address("fd02::1", 80),
                Examples.via("0.0.0.0/0", "10.1.0.10"),
                Examples.via("10.66.0.0/16", "10.1.0.10"),
                Examples.via("fd08::/64", "fd01::10"),
                new Neighbor(IpAddress.parse("10.1.0.200"), Mac.parse("02:00:00:00:00:03"), null));

        assertThat(container.ip("link show br0").at("/0/ifindex").asInt()).isEqualTo(index);
        assertThat(container.ip("address show br0 scope global").findValuesAsText("prefixlen"))
                .containsExactly("25", "80");
        assertThat(container.ip("route show proto 109").findValuesAsText("gateway"))
                .containsExactly("10.1.0.10", "10.1.0.10");
        assertThat(container.ip("neigh show nud permanent").findValuesAsText("lladdr"))
                .containsExactly("02:00:00:00:00:03");
    }

    @Test
    void anAddressSurvivesTheRemovalOfItsSubnetsPrimary() {
        container.sh("sysctl -qw net.ipv4.conf.all.promote_secondaries=0 net.ipv4.conf.default.promote_secondaries=0");
        fixture.converge(scope, Examples.BRIDGE, Examples.address("10.2.0.1", 24));

        fixture.converge(scope, Examples.BRIDGE, Examples.address("10.2.0.2", 24));

        container.sh("ip address add 10.2.0.3/24 dev br0");
        assertThat(fixture.attempt(scope, Examples.BRIDGE))
                .singleElement()
                .asString()
                .contains("not netmoor's");
        assertThat(container.ip("-4 address show br0").findValuesAsText("local"))
                .containsExactly("10.2.0.2", "10.2.0.3");
    }

    @Test
    void aForeignResourceThatAppearsAfterPlanningIsNotReplaced() {
        Plan plan = fixture.plan(
                scope,
                Examples.BRIDGE,
                Examples.via("10.8.0.0/24", "10.1.0.9"),
                Examples.via("fd08::/64", "fd01::9"),
                Examples.NEIGHBOR);
        container.sh(
                "ip link add br0 type bridge; ip route add 10.8.0.0/24 via 10.1.0.7; ip route add fd08::/64 via fd01::7; ip neigh add 10.1.0.200 lladdr 02:00:00:00:00:07 dev eth0");
        String before = state();

        assertThat(fixture.apply(plan)).hasSize(4);
        assertThat(state()).isEqualTo(before);
    }

    @Test
    void aForeignResourceThatReplacesOursAfterPlanningIsNotRemoved() {
        fixture.converge(
                scope,
                Examples.BRIDGE,
                Examples.via("10.8.0.0/24", "10.1.0.9"),
                Examples.via("fd08::/64", "fd01::9"),
                Examples.NEIGHBOR);
        Plan plan = fixture.plan(scope);
        container.sh(
                "ip link del br0; ip link add br0 type bridge; ip route replace 10.8.0.0/24 via 10.1.0.9; ip route replace fd08::/64 via fd01::9;"
                        + "ip neigh del 10.1.0.200 dev eth0; ip neigh add 10.1.0.200 lladdr 02:00:00:00:00:07 dev eth0");
        String before = state();

        assertThat(fixture.apply(plan)).isEmpty();
        assertThat(state()).isEqualTo(before);
    }

    @Test
    void aForeignHopThatIpv6MergedIntoOurRouteStaysWhenOursGoes() {
        fixture.converge(scope, Examples.via("fd08::/64", "fd01::9"));
        container.sh("ip route append fd08::/64 via fd01::7");

        fixture.converge(scope);

        assertThat(container.ip("-6 route show fd08::/64").findValuesAsText("gateway"))
                .containsExactly("fd01::7");
    }

    @Test
    void oneChangeThatTheKernelRefusesHoldsUpNoOther() {
        Route unreachable = Route.via(Cidr.parse("10.5.0.0/16"), IpAddress.parse("203.0.113.1"), "eth0");
        Route nowhere = Route.via(Cidr.parse("10.6.0.0/16"), IpAddress.parse("10.1.0.9"), "no-such-device-at-all");

        assertThat(fixture.attempt(scope, unreachable, nowhere, Examples.via("10.8.0.0/24", "10.1.0.9")))
                .satisfiesExactly(
                        first -> assertThat(first).contains("the kernel says"),
                        second -> assertThat(second).contains("there is no device"));
        assertThat(container.ip("route show proto 109").findValuesAsText("dst")).containsExactly("10.8.0.0/24");
    }

    private String state() {
        return container.sh(
                "ip -br link | cut -d' ' -f1; ip -o address show scope global; ip route; ip -6 route | grep -v ^fe80; ip neigh show nud permanent | sort");
    }
}
