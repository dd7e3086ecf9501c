package dev.netmoor.policies.explain;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.policies.TestContainer;
import dev.netmoor.policies.TestHost;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** What {@code why} says of routes. The truth table holds the same to real packets. */
class ConnectionTracerTest {
    private static final String OUTSIDE = "203.0.113.9";

    private final TestHost host = new TestHost();

    @Test
    void aBlackholeRouteBlocksRequestsAndReplies() {
        host.run("app", "netmoor.routes=blackhole 203.0.113.0/24", "netmoor.publish=8080:80");

        assertThat(why("app", OUTSIDE + ":443"))
                .startsWith("blocked")
                .contains("label netmoor.routes", "drops packets to");
        assertThat(why(OUTSIDE, "host:8080")).startsWith("blocked").contains("replies", "drops packets to");
        assertThat(why("app", "198.51.100.1:443")).startsWith("allowed");
        assertThat(why("198.51.100.1", "host:8080")).startsWith("allowed");
    }

    @Test
    void aClientBehindAGatewayIsJudgedByItsOwnEgressAndThenGoesTheGatewaysWay() {
        host.network("sealed", "internal");
        host.run("vpn", "netmoor.routes=prohibit 198.51.100.0/24").on("bridge", "sealed");
        host.run("app", "netmoor.routes=default via vpn", "netmoor.egress=443 to any")
                .on("sealed");

        assertThat(why("app", OUTSIDE + ":443")).startsWith("allowed").contains("leads to vpn", "masquerades");
        assertThat(why("app", OUTSIDE + ":80")).startsWith("blocked").contains("no item allows");
        assertThat(why("app", "198.51.100.1:443")).startsWith("blocked").contains("vpn: label netmoor.routes");
        host.stop("vpn");
        assertThat(why("app", OUTSIDE + ":443")).startsWith("blocked").contains("unreachable");
    }

    @Test
    void localhostIsFollowedToItsPeer() {
        host.run("db", "netmoor.allow=5432 from web");
        host.run("web", "netmoor.localhost=6543=db:5432, db:6379");

        assertThat(host.ask("web", "127.0.0.1:6543", host.desiredOnHost()).path())
                .endsWith("db (172.17.0.2) port 5432/tcp");
        assertThat(why("web", "127.0.0.1:6543")).startsWith("allowed");
        assertThat(why("web", "127.0.0.1:6379")).startsWith("blocked");
    }

    @Test
    void aRouteThatTheContainerLacksIsNamedAndTheHostStillDrops() {
        TestContainer app = host.run("app", "netmoor.routes=blackhole 203.0.113.0/24");
        Route dockers = Route.via(Cidr.everything(Family.IPV4), IpAddress.parse("172.17.0.1"), "eth0");
        Map<Scope, Observed> observed = Map.of(
                Scope.HOST,
                new Observed(host.desiredOnHost(), List.of()),
                app.build().sandbox(),
                new Observed(List.of(), List.of(dockers)));

        TraceResult result = new ConnectionExplainer(host.inventory(), host.desired(), observed)
                .on(ConnectionQuery.parse("app", OUTSIDE + ":443", null));

        assertThat(result.notInForce()).singleElement().asString().contains("route blackhole 203.0.113.0/24");
        assertThat(result.allowed()).isFalse();
    }

    @Test
    void fromDocker29OnAPublishedPortIsForwardedAndNotProxiedForAnotherNetwork() {
        host.network("back", "").unforwarded.add(Family.IPV4);
        host.run("app");
        host.run("db").on("back").dockerPort("7100", 80);
        assertThat(why("app", "host:7100")).startsWith("allowed");

        host.dockerVersion = "29.7.2";

        assertThat(why("app", "host:7100")).startsWith("blocked").contains("forwarding is off");
    }

    private String why(String from, String to) {
        TraceResult result = host.ask(from, to, host.desiredOnHost());
        return (result.allowed() ? "allowed " : "blocked ") + result.reasons();
    }
}
