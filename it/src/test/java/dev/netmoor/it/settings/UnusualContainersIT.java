package dev.netmoor.it.settings;

import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.OnBothEngines;
import dev.netmoor.it.lab.ProbeResult;
import dev.netmoor.it.lab.Scenario;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

@HostWith(HostOption.IPV6)
class UnusualContainersIT {
    @Scenario
    void aReadOnlyContainerWithoutPrivilegesGetsEverything(Host host) {
        host.run("db").exposing(80).serving(80).start();
        var web = host.run("web")
                .options("--read-only", "--cap-drop=ALL", "--user=1000")
                .label("netmoor.links", "db")
                .label("netmoor.routes", "blackhole 10.66.0.0/16")
                .start();
        host.netmoor().awaitConverged();

        assertThat(web.connect("db", 80).name()).isEqualTo("db");
        assertThat(web.linkVariables()).containsKey("DB_PORT");
        assertThat(web.netmoorRoutes()).containsExactly("blackhole 10.66.0.0/16");
    }

    @Scenario
    void theHostsNamespaceIsNeverMistakenForTheContainers(Host host, Client client) {
        var db = host.run("db").serving(80).start();
        host.run("sidecar").options("--network=container:db").start();
        host.run("hosted")
                .options("--network=host")
                .label("netmoor.routes", "blackhole 10.66.0.0/16")
                .label("netmoor.neighbors", "172.17.0.200=02:00:00:00:00:01")
                .label("netmoor.publish", "8080:80")
                .start();
        var monitor = host.run("monitor")
                .options("--network=host")
                .label("netmoor.links", "sidecar")
                .serving(9000)
                .start();
        var web = host.run("web").label("netmoor.links", "monitor").start();

        var problems = host.netmoor().awaitSettled().path("problems");
        assertThat(problems.findValuesAsText("container")).containsExactly("hosted", "hosted", "hosted");
        for (var owner : List.of(host, db)) {
            assertThat(owner.netmoorRoutes()).isEmpty();
            assertThat(owner.netmoorNeighbors()).isEmpty();
        }
        assertThat(client.probe(host.address(), 8080)).isEqualTo(ProbeResult.REFUSED);
        assertThat(monitor.connect("sidecar", 80).name()).isEqualTo("db");
        assertThat(web.connect("monitor", 9000).name()).isEqualTo("monitor");
        assertThat(Files.exists(host.file("/dev/netmoor"))).isFalse();
        assertThat(host.file("/etc/hosts")).content().doesNotContain("sidecar");
    }

    @Scenario
    @OnBothEngines
    void labelsOfAnImageCountOnlyWhenThePolicyTrustsThem(Host host, Client client) {
        host.docker(
                "commit",
                "--change",
                "LABEL netmoor.publish=8080:80",
                host.run("model").start().id(),
                "greedy");
        host.run("web")
                .image("greedy")
                .label("netmoor.hosts", "api.internal=10.9.0.4")
                .serving(80)
                .start();

        assertThat(host.netmoor()
                        .awaitProblem("came with the image")
                        .path("severity")
                        .asText())
                .isEqualTo("notice");
        assertThat(client.probe(host.address(), 8080)).isEqualTo(ProbeResult.REFUSED);

        host.netmoor().applyPolicy("version: 1\ntrust-image-labels: true\n");
        assertThat(client.connect(host.address(), 8080).name()).isEqualTo("web");
    }

    @Scenario
    void anInvalidLabelAffectsOnlyItsContainer(Host host, Client client) {
        host.run("bad")
                .label("netmoor.publish", "80800:80")
                .label("netmoor.link", "db")
                .start();
        host.run("astray").label("netmoor.routes", "10.8.0.0/24 via 10.99.0.1").start();
        host.run("good").label("netmoor.publish", "8080:80").serving(80).start();
        eventually(() -> assertThat(client.probe(host.address(), 8080)).isEqualTo(ProbeResult.ANSWERED));

        var status = host.netmoor().run("status", "--format", "json");
        assertThat(status.exitCode()).isEqualTo(1);
        assertThat(status.json().path("containers"))
                .extracting(each ->
                        each.path("name").asText() + " " + each.path("state").asText())
                .containsExactlyInAnyOrder("astray failing", "bad failing", "good converged");
        assertThat(status.json().path("problems"))
                .extracting(JsonNode::toString)
                .satisfiesExactlyInAnyOrder(
                        problem -> assertThat(problem).contains("label netmoor.publish", "80800", "65535"),
                        problem -> assertThat(problem).contains("label netmoor.link", "did you mean", "netmoor.links"),
                        problem -> assertThat(problem).contains("label netmoor.routes", "10.99.0.1"));
        assertThat(host.netmoor().log()).doesNotContain("Exception");
    }

    @Scenario
    void removingContainersLogsNoWarningAndNoAdvice(Host host) {
        var names = IntStream.range(0, 6).mapToObj(number -> "web" + number).toList();
        names.forEach(name -> host.run(name)
                .label("netmoor.publish", "80")
                .label("netmoor.hosts", "api=10.9.0.4")
                .start());
        host.netmoor().awaitConverged();

        host.docker(Stream.concat(Stream.of("rm", "--force"), names.stream()).toArray());
        host.run("brief")
                .label("netmoor.hosts", "api=10.9.0.4")
                .command("true")
                .runToEnd()
                .orFail();
        host.netmoor().awaitConverged();

        assertThat(host.netmoor().log()).contains("- port").doesNotContain("PID namespace", "WARN");
    }
}
