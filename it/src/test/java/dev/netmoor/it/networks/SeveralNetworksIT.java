package dev.netmoor.it.networks;

import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.ProbeResult;
import dev.netmoor.it.lab.Scenario;
import org.junit.jupiter.api.Tag;

/** Containers and connections that involve more than one kind of network. */
class SeveralNetworksIT {
    @Scenario
    @Tag("docker28")
    void aPortThatDockerHoldsForAnEarlierNetworkDoesNotStopTheStart(Host host, Client client) {
        host.createNetwork("a-ours", "--driver", "netmoor");
        host.createNetwork("b-dockers");
        host.docker(
                "run",
                "--detach",
                "--network=b-dockers",
                "--network=a-ours",
                "-p8080:80",
                "busybox",
                "serve",
                "web",
                80);
        host.netmoor().awaitConverged();

        eventually(() -> assertThat(client.probe(host.address(), 8080)).isEqualTo(ProbeResult.ANSWERED));
    }

    @Scenario
    @Tag("docker28")
    void aNeighborOnTheSecondNetworkReachesAPublishedPort(Host host) {
        var front = host.createNetwork("a-front");
        var grid = host.createNetwork("b-grid", "--driver", "netmoor", "-o", "type=routed");
        host.run("web")
                .on(front)
                .on(grid)
                .label("netmoor.publish", "8080:80")
                .serving(80)
                .start();
        var neighbor = host.run("neighbor").on(grid).start();
        host.netmoor().awaitConverged();

        assertThat(neighbor.connect(host.address(), 8080).name()).isEqualTo("web");
    }

    @Scenario
    @Tag("docker28")
    void aNeighborReachesAPublishedPortInIpv6WithIccOff(Host host) {
        var quiet = host.createDualStackNetwork("quiet", "-o", "com.docker.network.bridge.enable_icc=false");
        var web = host.run("web")
                .on(quiet)
                .label("netmoor.publish", "8080:80")
                .serving(80)
                .start();
        var neighbor = host.run("neighbor").on(quiet).start();
        host.netmoor().awaitConverged();

        eventually(() -> assertThat(neighbor.probe(host.address6(), 8080)).isEqualTo(ProbeResult.ANSWERED));

        // Docker 28 gives it the same address with another MAC address.
        neighbor.restart();

        assertThat(neighbor.probe(host.address6(), 8080)).isEqualTo(ProbeResult.ANSWERED);
        assertThat(neighbor.probe(web.address6(), 80)).isEqualTo(ProbeResult.TIMED_OUT);
    }

    @Scenario
    @Tag("long")
    void aLinkOutOfAnInternalNetworkOpensNoMoreOfARoutedNetworkThanTheExposedPort(Host host) {
        var sealed = host.createNetwork("sealed", "--internal");
        var routed = host.createNetwork("routed", "-o", "com.docker.network.bridge.gateway_mode_ipv4=routed");
        var db = host.run("db").on(routed).serving(80).exposing(80).start();
        var app = host.run("app").on(sealed).label("netmoor.links", "db").start();
        host.netmoor().awaitConverged();

        assertThat(app.connect(db.address(), 80).name()).isEqualTo("db");
        assertThat(app.attempt("ping", "-c1", "-W1", db.address()).out()).contains("100% packet loss");
    }

    @Scenario
    @Tag("docker28")
    void aRouteIsHandedToDockerForOneNetworkOnly(Host host) {
        var first = host.createNetwork("first", "--driver", "netmoor");
        host.createNetwork("second", "--driver", "netmoor");
        var vpn = host.run("vpn").on(first).start();

        var app = host.run("app")
                .options("--network=second")
                .options("--network=first")
                .label("netmoor.routes", "203.0.113.0/24 via vpn")
                .start();
        host.netmoor().awaitConverged();

        // Docker joins the networks in any order. If it starts with the gateway's, Docker adds the final route itself,
        // and that route does not have netmoor's protocol number.
        assertThat(app.ip("route show 203.0.113.0/24").findValuesAsText("gateway"))
                .containsExactly(vpn.address().toString());
        assertThat(app.ip("route show 203.0.113.0/24")).hasSize(1);
    }
}
