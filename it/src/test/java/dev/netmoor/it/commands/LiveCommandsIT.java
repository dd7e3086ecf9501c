package dev.netmoor.it.commands;

import static dev.netmoor.it.lab.ProbeResult.REFUSED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Container;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.ProbeResult;
import dev.netmoor.it.lab.Scenario;

class LiveCommandsIT {
    @Scenario
    void liveCommandsApplyBeforeReturningAndSurviveRestartsAndRecreation(Host host, Client client) {
        var netmoor = host.netmoor();
        var db = host.run("db")
                .on(host.createNetwork("back"))
                .exposing(5432)
                .serving(5432)
                .start();
        var spec = host.run("web").label("netmoor.publish", "7070:80, 7071:80").serving(80);
        var web = spec.start();

        netmoor.run("publish", "web", "8080:80").orFail();
        assertThat(client.connect(host.address(), 8080).seenFrom()).isEqualTo(client.address());
        netmoor.run("link", "web", "db:database").orFail();
        netmoor.run("unpublish", "web", "7070:80").orFail();
        netmoor.kill();
        assertCommandsInForce(host, web);

        host.sh("nft delete table inet netmoor");
        netmoor.start();
        assertCommandsInForce(host, web);

        host.dockerd().restart();
        web.start();
        db.start();
        netmoor.awaitConverged();
        assertCommandsInForce(host, web);

        web.remove();
        web = spec.start();
        netmoor.awaitConverged();
        assertCommandsInForce(host, web);

        netmoor.run("unpublish", "web", "8080").orFail();
        netmoor.run("unlink", "web", "database").orFail();
        assertThat(client.probe(host.address(), 8080)).isEqualTo(REFUSED);
        assertThat(web.probe(db.address(), 5432)).isEqualTo(ProbeResult.TIMED_OUT);
        web.restart();
        netmoor.awaitConverged();
        assertThat(client.probe(host.address(), 8080)).isEqualTo(REFUSED);
        assertThat(web.read("/etc/hosts")).doesNotContain("database");
    }

    private static void assertCommandsInForce(Host host, Container web) {
        assertThat(host.client().connect(host.address(), 8080).name()).isEqualTo("web");
        assertThat(host.client().probe(host.address(), 7070)).isEqualTo(REFUSED);
        assertThat(web.connect("database", 5432).name()).isEqualTo("db");
    }
}
