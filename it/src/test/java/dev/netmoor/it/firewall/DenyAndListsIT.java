package dev.netmoor.it.firewall;

import static dev.netmoor.it.lab.Eventually.eventually;
import static dev.netmoor.it.lab.ProbeResult.ANSWERED;
import static dev.netmoor.it.lab.ProbeResult.TIMED_OUT;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.netmoor.it.fixtures.Outside;
import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.Ip;
import dev.netmoor.it.lab.OnBothEngines;
import dev.netmoor.it.lab.Probes;
import dev.netmoor.it.lab.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

class DenyAndListsIT {
    @Scenario
    @OnBothEngines
    void theInternetButNotTheLanIsOneLine(Host host, Client client) {
        Outside.serveSites(client, 80);
        Outside.startNameServer(host, "www.test 60 A " + Outside.SITE);
        host.serve(9000);
        var network = host.createNetwork("own");
        var db = host.run("db").on(network).serving(80).start();
        var denying = host.run("denying")
                .on(network)
                .label("netmoor.deny", "any to @private")
                .serving(80)
                .start();
        var listing =
                host.run("listing").label("netmoor.egress", "any to @internet").start();
        host.netmoor().awaitConverged();

        for (var app : List.of(denying, listing)) {
            assertThat(app.connect("www.test", 80).port()).isEqualTo(80);
            var gateway = Ip.of(app.ip("route show default").at("/0/gateway").asText());
            assertThat(Probes.inParallel(
                                    List.of(
                                            Map.entry(Outside.LAN, 80),
                                            Map.entry(host.address(), 9000),
                                            Map.entry(gateway, 9000)),
                                    to -> app.probe(to.getKey(), to.getValue()))
                            .values())
                    .containsOnly(TIMED_OUT);
        }
        assertThat(db.probe(Outside.LAN, 80)).isEqualTo(ANSWERED);
        assertThat(denying.connect(db.address(), 80).name()).isEqualTo("db");
        assertThat(host.connect(denying.address(), 80).name()).isEqualTo("denying");
        assertThat(host.netmoor().run("why", "denying", Outside.LAN + ":80").out())
                .contains("blocked", "denies any to @private");
    }

    @Scenario
    void aListFollowsItsFileAndEndsOnlyTheConnectionsThatItCovers(Host host, Client client) throws IOException {
        var file = host.newDirectory().resolve("abusers.txt");
        var blocks = IntStream.range(0, 20_000)
                .mapToObj(n -> "11.%d.%d.0/%d ; SBL%d".formatted(n / 250, n % 250, 23 + n % 9, n))
                .collect(Collectors.joining("\n", "# A public list\n", "\n"));
        Files.writeString(file, blocks);
        host.netmoor().applyPolicy("""
                version: 1
                lists:
                  abusers: {file: %s}
                containers:
                  - match: {name: web}
                    deny: [any from @abusers]
                """.formatted(file));
        var web = host.run("web").options("-p", "80:80").serving(80).start();
        host.netmoor().awaitConverged();
        var abuser = client.open(host.address(), 80);
        var relayed = client.open(host.address6(), 80);
        var local = host.open(web.address(), 80);

        Files.writeString(file, blocks + client.address() + "\n2001:db8::/64\n");
        eventually(() -> assertThat(host.netmoor().log()).contains("~ list @abusers"));
        host.netmoor().awaitConverged();

        assertThat(Probes.inParallel(List.of(abuser, relayed), each -> each.isAlive() ? ANSWERED : TIMED_OUT)
                        .values())
                .containsOnly(TIMED_OUT);
        assertThat(local.isAlive()).isTrue();

        Files.writeString(file, "<html>Too many requests</html>\n");
        assertThat(host.netmoor().awaitProblem("list-stale").path("cause").asText())
                .contains("abusers.txt:1", "last good list");
        host.netmoor().kill();
        Files.delete(file);
        host.sh("nft delete table inet netmoor");
        host.netmoor().start().awaitProblem("there is no file");
        assertThat(client.probe(host.address(), 80)).isEqualTo(TIMED_OUT);

        Files.writeString(file, blocks);
        eventually(() -> assertThat(client.probe(host.address(), 80)).isEqualTo(ANSWERED));
        host.netmoor().awaitConverged();
        assertThat(client.connect(host.address6(), 80).name()).isEqualTo("web");
    }

    @Scenario
    void aServerThatKeepsSendingCannotKeepADeniedConnectionOpen(Host host) {
        var network = host.createNetwork("own");
        var server = host.run("server")
                .on(network)
                .label("netmoor.allow", "80 from network:own")
                .command("sh", "-c", "while :; do echo tick; sleep 0.05; done | nc -l -p 80")
                .start();
        host.netmoor().awaitConverged();
        var client = host.run("client")
                .on(network)
                .command(
                        "sh",
                        "-c",
                        "until [ -e /go ]; do sleep 0.1; done; i=0; while :; do echo $((i+=1)); sleep 0.05; done | nc server 80")
                .start();
        host.netmoor().awaitConverged();
        client.exec("touch", "/go");
        eventually(() -> assertThat(server.logs()).contains("5"));

        host.netmoor().applyPolicy("version: 1\ncontainers: [{match: {name: server}, deny: any from client}]\n");
        host.netmoor().awaitConverged();

        eventually(() -> assertThat(dropsOf(host)).isPositive());
        var received = List.of(server.logs(), client.logs());
        long before = dropsOf(host);
        eventually(() -> assertThat(dropsOf(host)).isGreaterThan(before + 1));
        assertThat(List.of(server.logs(), client.logs())).isEqualTo(received);
    }

    @Scenario
    void anAuditDropsNothingUntilItIsEnforced(Host host, Client client) {
        client.serve(80);
        var app = host.run("app").options("-p", "8080:80").serving(80).start();
        var policy = """
                version: 1
                host: {firewall: {inbound: closed, outbound: closed}}
                containers:
                  - {match: {name: app}, egress: none, deny: any from any, firewall: %s}
                  - {match: {name: ap}, allow: none}
                """;
        host.netmoor().applyPolicy(policy.formatted("audit"));
        host.netmoor().awaitConverged();

        var connections = List.of(
                app.open(client.address(), 80), client.open(host.address(), 8080), client.open(host.address6(), 8080));
        assertThat(host.netmoor().run("why", "app", client.address() + ":80").orFail())
                .contains("only audits");
        assertThat(host.netmoor().awaitProblem("rule-unmatched").path("cure").asText())
                .contains("\"app\"");
        assertThat(host.netmoor().run("check").orFail())
                .contains("is valid", "no container matches name \"ap\"", "\"app\"");

        host.netmoor().applyPolicy(policy.formatted("enforce"));
        host.netmoor().awaitConverged();
        assertThat(Probes.inParallel(connections, each -> each.isAlive() ? ANSWERED : TIMED_OUT)
                        .values())
                .containsOnly(TIMED_OUT);
    }

    private static long dropsOf(Host host) {
        return host.nft("list set inet netmoor inbound_guards4").findValues("packets").stream()
                .mapToLong(JsonNode::asLong)
                .sum();
    }
}
