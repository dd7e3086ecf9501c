package dev.netmoor.it.commands;

import static dev.netmoor.it.lab.ProbeResult.REFUSED;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Container;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.ProbeResult;
import dev.netmoor.it.lab.Scenario;
import java.io.IOException;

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

    @Scenario
    void theReplyOnTheSocketDescribesTheWholeContainerUnlessItIsAskedToBeBrief(Host host) throws IOException {
        host.run("web").label("netmoor.publish", "7070:80").start();

        var whole = publish(host, "");
        var brief = publish(host, "?brief");

        assertThat(whole.at("/container/settings").findValuesAsText("item")).contains("9000:80/tcp");
        assertThat(whole.at("/container/resources").findValuesAsText("kind")).contains("port");
        assertThat(whole.at("/container/ports").findValuesAsText("hostPorts"))
                .containsExactlyInAnyOrder("7070", "9000", "9100-9102");
        ((ObjectNode) whole.path("container")).retain("running", "ports");
        assertThat(brief).isEqualTo(whole);
    }

    private static JsonNode publish(Host host, String query) throws IOException {
        return new ObjectMapper()
                .readTree(host.exec(
                        "curl",
                        "--fail",
                        "--silent",
                        "--unix-socket",
                        "/run/netmoor/netmoor.sock",
                        "--json",
                        "{\"arguments\": [\"9000:80\", \"9100-9102:90-92\"]}",
                        "http://localhost/v1/containers/web/publish" + query));
    }

    private static void assertCommandsInForce(Host host, Container web) {
        assertThat(host.client().connect(host.address(), 8080).name()).isEqualTo("web");
        assertThat(host.client().probe(host.address(), 7070)).isEqualTo(REFUSED);
        assertThat(web.connect("database", 5432).name()).isEqualTo("db");
    }
}
