package dev.netmoor.it.settings;

import static dev.netmoor.it.fixtures.OwnNetworks.assertNoneAnswered;
import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.ProbeResult;
import dev.netmoor.it.lab.Scenario;

/** Containers that use the network namespace of another. */
class SharedNamespaceIT {
    @Scenario
    void aSidecarsSettingsApplyToTheNamespaceUntilItsOwnerRestarts(Host host, Client client) {
        client.serve(80, 81);
        var vpn = host.run("vpn").serving(81).start();
        var app = host.run("app")
                .options("--network=container:vpn")
                .label("netmoor.publish", "8080:80, 8081:81")
                .label("netmoor.allow", "80 from any")
                .label("netmoor.egress", "80 to any")
                .serving(80)
                .start();
        var web = host.run("web").label("netmoor.links", "app").start();

        assertThat(host.netmoor()
                        .awaitProblem("the network of vpn")
                        .path("severity")
                        .asText())
                .isEqualTo("notice");
        host.netmoor().run("publish", "app", "9090:80").orFail();
        assertThat(client.connect(host.address(), 8080).name()).isEqualTo("app");
        assertThat(client.connect(host.address(), 9090).name()).isEqualTo("app");
        assertThat(app.probe(client.address(), 80)).isEqualTo(ProbeResult.ANSWERED);
        assertNoneAnswered(
                () -> client.probe(host.address(), 8081),
                () -> app.probe(client.address(), 81),
                () -> vpn.probe(client.address(), 81));
        assertThat(host.netmoor().run("why", "app", client.address() + ":81").out())
                .startsWith("blocked")
                .contains("label netmoor.egress of app");

        vpn.restart();

        assertThat(host.netmoor().awaitProblem("vpn was restarted").path("cure").asText())
                .isEqualTo("run docker restart app");
        assertThat(host.netmoor().run("doctor").out()).contains("app has only its loopback");
        assertThat(web.read("/dev/netmoor/status")).doesNotStartWith("ready");

        app.restart();
        eventually(() -> assertThat(client.probe(host.address(), 8080)).isEqualTo(ProbeResult.ANSWERED));
    }
}
