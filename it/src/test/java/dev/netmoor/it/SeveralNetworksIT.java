package dev.netmoor.it;

import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.Outcome;
import dev.netmoor.it.lab.Scenario;

/** A container that starts on a network of netmoor's and on another, which dockerd joins one after the other. */
class SeveralNetworksIT {
    @Scenario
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

        eventually(() -> assertThat(client.probe(host.address(), 8080)).isEqualTo(Outcome.ANSWERED));
    }

    @Scenario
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

        assertThat(app.netmoorRoutes()).contains("203.0.113.0/24 via " + vpn.address());
    }
}
