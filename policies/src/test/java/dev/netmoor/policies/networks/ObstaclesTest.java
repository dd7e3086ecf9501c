package dev.netmoor.policies.networks;

import static dev.netmoor.model.host.DockerBridge.Admission.ALL;
import static dev.netmoor.model.host.DockerBridge.Admission.FOREIGN;
import static dev.netmoor.model.host.DockerBridge.Admission.MARKED;
import static dev.netmoor.model.host.DockerBridge.Admission.NONE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.host.DockerBridge;
import dev.netmoor.model.host.DockerRule;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.policies.TestHost;
import dev.netmoor.policies.explain.TraceResult;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What the problems and {@code why} make of Docker's nftables back end, and of a host that does not forward. */
class ObstaclesTest {
    private static final String DIRECT_ROUTING = "--allow-direct-routing";
    private static final String MARK = "--bridge-accept-fwmark=0x1000/0x1000";
    private static final String OUTSIDE = "192.0.2.2";

    private final TestHost host = new TestHost()
            .network("back", "")
            .network("sealed", "internal")
            .network("quiet", "no-icc")
            .network("block", "internal no-icc");

    @Test
    void aLinkAcrossNetworksNeedsDirectRoutingOnBothSides() {
        host.run("db").on("back").exposing("80");
        host.run("web", "netmoor.links=db");
        bridge("bridge", MARKED);
        bridge("back", MARKED);
        assertThat(host.problems()).isEmpty();
        assertThat(why("web", "db:80")).startsWith("allowed");

        for (String network : List.of("bridge", "back")) {
            bridge(network, MARKED, "br-" + network);
            assertThat(host.problems())
                    .singleElement()
                    .asString()
                    .contains(
                            "error web: label netmoor.links: it cannot reach db", "network " + network, DIRECT_ROUTING);
            assertThat(why("web", "db:80")).startsWith("blocked").contains(DIRECT_ROUTING);
            bridge(network, MARKED, "br-bridge", "br-back");
            assertThat(host.problems()).isEmpty();
        }
    }

    @Test
    void withoutTheMarkALinkPassesOnlyWhereDockerLetsAnyoneIn() {
        host.run("db").on("back").exposing("80");
        host.run("shy").on("quiet").exposing("80");
        host.run("web", "netmoor.links=db");
        host.run("nosy", "netmoor.links=shy").on("quiet");
        bridge("back", NONE);
        bridge("quiet", NONE);
        assertThat(host.problems()).hasSize(2).allMatch(problem -> problem.contains(MARK));

        bridge("back", FOREIGN);
        bridge("quiet", FOREIGN);
        assertThat(host.problems()).singleElement().asString().contains("error nosy:", MARK);
        assertThat(why("web", "db:80")).startsWith("allowed");
        assertThat(why("nosy", "shy:80")).startsWith("blocked");
    }

    @Test
    void aLinkMayLeaveAnInternalNetworkButNotEnterOne() {
        host.run("db").on("back").exposing("80");
        host.run("vault", "netmoor.links=db").on("sealed").exposing("80");
        host.run("clerk", "netmoor.links=vault").on("sealed");
        host.run("web", "netmoor.localhost=vault:80");
        host.run("cell").on("block").exposing("80");
        host.run("mate", "netmoor.links=cell").on("block");
        assertThat(host.problems()).isEmpty();

        bridge("back", MARKED);
        bridge("sealed", NONE);
        bridge("block", NONE);
        assertThat(host.problems())
                .satisfiesExactlyInAnyOrder(
                        problem -> assertThat(problem).contains("error web:", "sealed is internal"),
                        problem -> assertThat(problem).contains("error mate:", "block is internal and has icc off"));
        assertThat(why("vault", "db:80")).startsWith("allowed");
        assertThat(why("web", "vault:80")).startsWith("blocked");
    }

    @Test
    void aPortNeedsDirectRoutingOnlyOnceAnotherNetworkCouldDialIt() {
        host.run("db", "netmoor.publish=7000:80").on("back");
        bridge("back", MARKED, "br-back");
        bridge("bridge", MARKED, "br-bridge");
        assertThat(host.problems()).isEmpty();

        host.run("web");
        assertThat(host.problems()).singleElement().asString().contains("error network bridge:", DIRECT_ROUTING);
        assertThat(why("web", "192.0.2.1:7000")).startsWith("blocked").contains(DIRECT_ROUTING);
        assertThat(why(OUTSIDE, "192.0.2.1:7000")).startsWith("allowed");

        host.run("db", "netmoor.publish=7000:80").on("back", "bridge");
        assertThat(host.problems()).isEmpty();
    }

    @Test
    void aPortNeedsTheMarkUnlessOnlyTheHostCanDialIt() {
        host.run("db", "netmoor.publish=7000:80");
        host.run("admin", "netmoor.publish=127.0.0.1:7001:80");
        bridge("bridge", NONE);

        assertThat(host.problems()).singleElement().asString().contains("error db: label netmoor.publish", MARK);
        assertThat(why(OUTSIDE, "192.0.2.1:7000")).startsWith("blocked").contains(MARK);
        assertThat(why("host", "192.0.2.1:7000")).startsWith("allowed");
    }

    @Test
    void directRoutingOpensDockersPublishedPortsAndNoOthers() {
        host.run("db").on("back").dockerPort("7100", 81);
        host.run("web");
        for (String client : List.of("web", OUTSIDE)) {
            bridge("back", MARKED, "br-back");
            assertThat(why(client, "172.18.0.2:81")).startsWith("blocked");

            bridge("back", MARKED);
            assertThat(why(client, "172.18.0.2:81")).startsWith("allowed");
            assertThat(why(client, "172.18.0.2:80")).startsWith("blocked");
        }
        bridge("back", MARKED, "br-back", "eth0");
        assertThat(why(OUTSIDE, "172.18.0.2:81")).startsWith("allowed");
        assertThat(why("web", "172.18.0.2:81")).startsWith("blocked");
    }

    @Test
    void theRuleAgainstDirectRoutingCountsWithoutTheRestOfTheTable() {
        host.run("db").on("back");
        host.run("web");
        host.lose(DockerRule.Part.ISOLATION);
        assertThat(why("web", "db:80")).startsWith("allowed").contains("isolates nothing");

        bridge("back", ALL, "br-back");
        assertThat(why("web", "db:80")).startsWith("blocked");
        assertThat(why(OUTSIDE, "172.18.0.2:80")).startsWith("blocked");
    }

    @Test
    void withoutForwardingOnlyWhatStaysOnABridgeOrComesFromTheHostPasses() {
        host.run("db", "netmoor.publish=7000:80").on("back").exposing("80");
        host.run("twin", "netmoor.links=db").on("back");
        host.run("web", "netmoor.links=db");
        host.unforwarded.add(Family.IPV6);
        assertThat(host.problems()).isEmpty();

        host.unforwarded.add(Family.IPV4);
        assertThat(host.problems())
                .allMatch(problem -> problem.contains("net.ipv4.ip_forward=1"))
                .satisfiesExactlyInAnyOrder(
                        problem -> assertThat(problem).startsWith("error web: label netmoor.links"),
                        problem -> assertThat(problem).startsWith("error db: label netmoor.publish"));
        assertThat(List.of(
                        why("web", "db:80"),
                        why("twin", "192.0.2.1:7000"),
                        why("web", OUTSIDE + ":443"),
                        why(OUTSIDE, "192.0.2.1:7000")))
                .allMatch(answer -> answer.startsWith("blocked") && answer.contains("forwarding is off"));
        assertThat(List.of(why("twin", "db:80"), why("host", "192.0.2.1:7000")))
                .allMatch(answer -> answer.startsWith("allowed"));
    }

    @Test
    void anInternalNetworkHasARouteOnlyToItsOwnGateway() {
        host.run("vault").on("sealed");

        assertThat(why("vault", "192.0.2.1:22")).startsWith("blocked").contains("no route");
        assertThat(why("vault", "host:22")).startsWith("allowed");
    }

    @Test
    void withoutDockersRulesTheRouteOfALinkOpensEveryPortOfAnInternalNetwork() {
        host.run("vault").on("sealed").exposing("80");
        host.run("web", "netmoor.links=vault");
        host.run("stranger");
        host.lose(DockerRule.Part.ISOLATION);
        // Masqueraded, the stranger has the host's address, to which the server does have a route.
        assertThat(why("stranger", "vault:81")).startsWith("allowed");
        host.lose(DockerRule.Part.NAT);

        assertThat(why("web", "vault:81")).startsWith("allowed");
        assertThat(why("stranger", "vault:81")).startsWith("blocked");
    }

    private void bridge(String network, DockerBridge.Admission admission, String... directFrom) {
        host.dockerBridges.removeIf(bridge -> bridge.name().equals("br-" + network));
        host.dockerBridges.add(new DockerBridge("br-" + network, Family.IPV4, admission, List.of(directFrom)));
    }

    private String why(String from, String to) {
        TraceResult result = host.ask(from, to, host.desired().in(Scope.HOST, Resource.class));
        return (result.allowed() ? "allowed " : "blocked ") + result.reasons();
    }
}
