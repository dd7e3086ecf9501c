package dev.netmoor.policies.routes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.netmoor.model.net.Direction;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.firewall.PortSecurity;
import dev.netmoor.model.resource.routes.DestinationDrop;
import dev.netmoor.model.resource.routes.InboundMasquerade;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.policies.TestHost;
import org.junit.jupiter.api.Test;

class RoutesTest {
    private final TestHost host = new TestHost();

    @Test
    void aDefaultRouteViaAContainerIsTwoHalvesInEachFamily() {
        host.network("six", "ipv6");
        host.run("app", "netmoor.routes=default via vpn").on("six");
        host.run("vpn").on("bridge", "six");

        assertThat(host.routes("app"))
                .containsExactly(
                        "route 0.0.0.0/1 via 172.18.0.3",
                        "route 128.0.0.0/1 via 172.18.0.3",
                        "route ::/1 via fd00:18::3",
                        "route 8000::/1 via fd00:18::3");
    }

    @Test
    void whileTheGatewayIsAwayNothingLeaksPastIt() {
        host.run("app", "netmoor.routes=default via vpn");

        assertThat(host.routes("app")).containsExactly("route unreachable 0.0.0.0/1", "route unreachable 128.0.0.0/1");
        assertThat(host.problems()).singleElement().asString().startsWith("pending app");
    }

    @Test
    void theHostIsNeverCutOffForWantOfAGateway() {
        host.policy("host: {routes: [default via vpn, 10.30.0.0/16 via 192.0.2.254]}");

        assertThat(host.onHost(Route.class)).containsExactly("route 10.30.0.0/16 via 192.0.2.254");
    }

    @Test
    void theLongestPrefixDecidesWhatTheHostDropsAndMasquerades() {
        host.run("app", "netmoor.routes=default via vpn, 10.0.0.0/8 via host, blackhole 10.66.0.0/16");
        host.run("vpn");

        assertThat(host.onHost(DestinationDrop.class))
                .map(drop -> drop.replaceFirst(".* to ", ""))
                .containsExactlyInAnyOrder(
                        "0.0.0.0-9.255.255.255",
                        "10.66.0.0/16",
                        "11.0.0.0-172.16.255.255",
                        "172.18.0.0-255.255.255.255",
                        "::/0");
        assertThat(host.onHost(InboundMasquerade.class)).hasSize(3).noneMatch(rule -> rule.contains("10.66."));
    }

    @Test
    void aLinkedPeerOnAnotherNetworkIsNotDiverted() {
        host.network("back", "");
        host.run("app", "netmoor.routes=172.18.0.0/29 via vpn", "netmoor.links=db");
        host.run("vpn");
        host.run("db").on("back").exposing("80");

        assertThat(host.onHost(DestinationDrop.class))
                .map(drop -> drop.replaceFirst(".* to ", ""))
                .containsExactlyInAnyOrder("172.18.0.0/30", "172.18.0.5-172.18.0.7");
    }

    @Test
    void aDefaultGatewayOfOneFamilyClosesTheOtherUnlessAnItemOpensIt() {
        host.network("six", "ipv6");
        host.run("closed", "netmoor.routes=default via 172.18.0.9").on("six");
        host.run("open", "netmoor.routes=default via 172.18.0.9, ::/0 via host").on("six");

        assertThat(host.routes("closed")).contains("route unreachable ::/1", "route unreachable 8000::/1");
        assertThat(host.routes("open")).hasSize(4).noneMatch(route -> route.contains("unreachable"));
    }

    @Test
    void theHostsAddressAsAGatewayDivertsNothing() {
        host.run("app", "netmoor.routes=default via 172.17.0.1");

        assertThat(host.onHost(DestinationDrop.class)).isEmpty();
    }

    @Test
    void ipv6ClientsThatAGatewayWouldLeaveUnansweredOnARoutedNetworkAreAnError() {
        host.policy("networks: {mesh: {type: routed, subnets: [10.40.0.0/24, 'fd40::/64']}}");
        host.run("app", "netmoor.networks=mesh", "netmoor.publish=8080:80", "netmoor.routes=2001:db8::/32 via fd40::9")
                .on();
        host.run("job", "netmoor.networks=mesh", "netmoor.routes=2001:db8::/32 via fd40::9")
                .on();

        assertThat(host.desired().problems())
                .filteredOn(problem -> problem.code() == ProblemCode.FORWARD_BLOCKED)
                .extracting(Problem::container)
                .containsExactly("app");
    }

    @Test
    void aLinkLocalGatewayIsAnErrorOnlyWhereIccIsOff() {
        host.network("open", "ipv6").network("closed", "ipv6 no-icc");
        host.run("reaches", "netmoor.routes=2001:db8::/32 via fe80::9 dev eth0").on("open");
        host.run("isolated", "netmoor.routes=2001:db8::/32 via fe80::9 dev eth0")
                .on("closed");

        assertThat(host.desired().problems())
                .extracting(Problem::container, Problem::code)
                .containsExactly(tuple("isolated", ProblemCode.GATEWAY_UNUSABLE));
    }

    @Test
    void aVethWithoutAKnownOwnerIsClosedIfItMayBelongToAContainerWithRoutes() {
        host.run("vpn");
        host.run("app", "netmoor.routes=default via vpn").withUnknownVeths();

        assertThat(host.desired().in(Scope.HOST, PortSecurity.class))
                .containsExactly(new PortSecurity(Direction.OUTBOUND, "app-bridge"));
        assertThat(host.desired().problems())
                .anyMatch(problem -> problem.isError() && problem.code() == ProblemCode.VETH_NOT_FOUND);
    }

    @Test
    void viaHostMeansTheNetworksGateway() {
        host.run("app", "netmoor.routes=192.168.0.0/16 via host");

        assertThat(host.routes("app")).containsExactly("route 192.168.0.0/16 via 172.17.0.1");
    }
}
