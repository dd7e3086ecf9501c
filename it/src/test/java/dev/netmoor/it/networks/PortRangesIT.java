package dev.netmoor.it.networks;

import static dev.netmoor.it.fixtures.OwnNetworks.assertNoneAnswered;
import static dev.netmoor.it.fixtures.OwnNetworks.declare;
import static dev.netmoor.it.fixtures.OwnNetworks.on;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.Ip;
import dev.netmoor.it.lab.OnBothEngines;
import dev.netmoor.it.lab.Scenario;
import java.util.List;

class PortRangesIT {
    @Scenario
    @OnBothEngines
    void aRangeOfDockersOptionIsOneElementAndEachPortStaysASetting(Host host, Client client) {
        declare(host, "backend: {subnets: [10.40.0.0/24, 'fd00:40::/64']}");
        on(host, "backend", "app")
                .options("-p", "9980-10019:9980-10019", "-p", "9980-9999:9980-9999/udp", "-p", "10020:9980")
                .serving(9979, 9980, 9999, 10000, 10001, 10019)
                .start();
        host.netmoor().awaitConverged();

        assertThat(elementsOf(host, "wildcard_ranges4")).isEqualTo(2);
        assertThat(elementsOf(host, "wildcard_ports4")).isEqualTo(1);
        for (Ip address : List.of(host.address(), host.address6())) {
            assertThat(List.of(9980, 10000, 10019, 10020))
                    .map(port -> client.connect(address, port).port())
                    .containsExactly(9980, 10000, 10019, 9980);
            assertThat(client.connectUdp(address, 9999).port()).isEqualTo(9999);
            assertNoneAnswered(() -> client.probe(address, 9979), () -> client.probeUdp(address, 10000));
        }
        assertThat(on(host, "backend", "rival")
                        .options("-p", "10000:80")
                        .command("true")
                        .runToEnd()
                        .err())
                .contains("app has the port");

        var neighbors = List.of(client.open(host.address(), 9999), client.open(host.address6(), 10001));
        var stream = client.stream(host.address(), 10019).awaitMore(3);
        host.netmoor().run("unpublish", "app", 10000).orFail();

        assertNoneAnswered(() -> client.probe(host.address(), 10000), () -> client.probe(host.address6(), 10000));
        assertThat(why(host, client, 10000)).doesNotContain("app");
        assertThat(why(host, client, 10001)).contains("app", "docker run -p");

        // What remains above this port is too short for a range.
        host.netmoor().run("unpublish", "app", 10010).orFail();

        assertThat(elementsOf(host, "wildcard_ports4")).isEqualTo(19);
        assertThat(neighbors).allMatch(connection -> connection.isAlive());
        assertThat(stream.awaitMore(3).stop().losses()).isEmpty();
        host.netmoor().awaitConverged();
    }

    private static String why(Host host, Client client, int port) {
        return host.netmoor()
                .run("why", client.address(), host.address() + ":" + port)
                .orFail();
    }

    private static int elementsOf(Host host, String map) {
        return host.nft("list map inet netmoor " + map).findPath("elem").size();
    }
}
