package dev.netmoor.it.firewall;

import static dev.netmoor.it.fixtures.Outside.LAN;
import static dev.netmoor.it.fixtures.Outside.OTHER_SITE;
import static dev.netmoor.it.fixtures.Outside.SITE;
import static dev.netmoor.it.fixtures.Outside.SITE6;
import static dev.netmoor.it.fixtures.Outside.dig;
import static dev.netmoor.it.lab.ProbeResult.ANSWERED;
import static dev.netmoor.it.lab.ProbeResult.TIMED_OUT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.fixtures.Outside;
import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Eventually;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.OnBothEngines;
import dev.netmoor.it.lab.ProbeResult;
import dev.netmoor.it.lab.Probes;
import dev.netmoor.it.lab.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;

class EgressByNameIT {
    private static final String ZONE = """
            api.example.com 300 CNAME edge.cdn.test
            edge.cdn.test 1 A 198.51.100.10
            edge.cdn.test 1 AAAA 2001:db8:7::10
            lan.example.org 300 A 192.168.77.1
            lan.example.org 300 A 192.0.2.1
            *.example.org 300 A 198.51.100.20
            *.evil.test 300 A 198.51.100.20""";

    private static final String POLICY = """
            version: 1
            containers:
              - match: {name: "app*"}
                egress: [%s]
            """;

    private static final String BOTH =
            "443 to dns:api.example.com, 8000-8001/udp to dns:*.example.org, 443 to dns:*.example.org";

    @Scenario
    @OnBothEngines
    @HostWith(HostOption.IPV6)
    void anAnswerOpensItsAddressesForTheAskerOnThosePortsAlone(Host host, Client client) {
        Outside.serveSites(client, 443, 80, 8001);
        host.serve(443);
        var names = Outside.startNameServer(host, ZONE);
        host.netmoor().applyPolicy(POLICY.formatted(BOTH));
        var app = host.run("app").on(host.createDualStackNetwork("own")).start();
        var other = host.run("app-on-default-bridge").start();
        host.netmoor().awaitConverged();
        assertThat(app.probe(SITE, 443)).isEqualTo(TIMED_OUT);

        // A probe sends one SYN, so the address must be open when the answer arrives.
        assertThat(dig(app, "+short API.example.com")).contains(SITE.toString());
        assertThat(app.probe(SITE, 443)).isEqualTo(ANSWERED);
        assertThat(dig(app, "+short +tcp api.example.com AAAA")).contains(SITE6.toString());
        if (host.engine().isAtLeast(27)) {
            assertThat(app.probe(SITE6, 443)).isEqualTo(ANSWERED);
        }
        assertThat(dig(other, "+short deep.www.example.org")).isEqualTo(OTHER_SITE.toString());
        assertThat(other.probeUdp(OTHER_SITE, 8001)).isEqualTo(ANSWERED);
        assertThat(other.connect("www.example.org", 443).port()).isEqualTo(443);

        assertThat(dig(other, "+short lan.example.org")).contains(LAN.toString());
        List<Supplier<ProbeResult>> closed = List.of(
                () -> app.probe(SITE, 80),
                () -> app.probeUdp(SITE, 8001),
                () -> app.probe(OTHER_SITE, 443),
                () -> other.probe(SITE, 443),
                () -> other.probe(LAN, 443),
                () -> other.probe(host.address(), 443));
        assertThat(Probes.inParallel(closed, Supplier::get).values()).containsOnly(TIMED_OUT);
        for (var name :
                List.of("secret.evil.test", "example.org", "'secret\\.example.org'", "secret.api.example.com")) {
            assertThat(dig(app, name)).contains("NXDOMAIN");
        }
        assertThat(names.output()).doesNotContain("secret");
        assertThat(host.netmoor()
                        .run("why", "app", SITE + ":443", "dns:a.example.org:443")
                        .orFail())
                .contains("443/tcp to dns:api.example.com");
        assertThat(host.netmoor().run("why", "app", OTHER_SITE + ":443").out()).contains("blocked");

        dig(app, "www.example.org");
        var kept = app.open(SITE, 443);
        var cut = app.open(OTHER_SITE, 443);
        host.netmoor().kill();
        assertThat(kept.isAlive()).isTrue();
        host.sh("nft add rule inet netmoor firewall counter");
        host.netmoor().writePolicy(POLICY.formatted("443 to dns:api.example.com"));
        host.netmoor().start().awaitConverged();

        assertThat(kept.isAlive()).isTrue();
        assertThat(app.probe(SITE, 443)).as("after the table was rebuilt").isEqualTo(ANSWERED);
        assertThat(app.probe(OTHER_SITE, 443)).isEqualTo(TIMED_OUT);
        assertThat(cut.isAlive()).isFalse();
    }

    @Scenario
    @Tag("long")
    void anAddressExpiresAndItsOpenConnectionStays(Host host, Client client) {
        Outside.serveSites(client, 443);
        Outside.startNameServer(host, ZONE);
        host.netmoor().applyPolicy(POLICY.formatted(BOTH));
        var app = host.run("app").start();
        host.netmoor().awaitConverged();
        dig(app, "api.example.com");
        var connection = app.open(SITE, 443);

        Eventually.await("the address expires")
                .atMost(Duration.ofMinutes(2))
                .pollInterval(Duration.ofSeconds(2))
                .until(() -> app.probe(SITE, 443) == TIMED_OUT);

        assertThat(connection.isAlive()).isTrue();
        host.netmoor().applyPolicy(POLICY.formatted("443 to dns:api.example.com"));
        host.netmoor().awaitConverged();
        assertThat(connection.isAlive()).as("after another item went").isTrue();
        host.netmoor().kill();
        host.netmoor().start().awaitConverged();
        assertThat(connection.isAlive()).as("after a restart").isTrue();
        host.netmoor().applyPolicy(POLICY.formatted("none"));
        host.netmoor().awaitConverged();
        assertThat(connection.isAlive()).isFalse();
    }

    @Scenario
    @Tag("long")
    void manyAnswersAreBoundedAndDisturbNoPass(Host host, Client client) throws IOException {
        Outside.serveSites(client, 443);
        Outside.startNameServer(
                host,
                IntStream.range(0, 1500)
                                .mapToObj(n -> "n%d.example.org 300 A 203.1.%d.%d\n".formatted(n, n / 250, n % 250))
                                .collect(Collectors.joining())
                        + "last.example.org 300 A " + SITE);
        host.netmoor().applyPolicy(POLICY.formatted("443 to dns:*.example.org"));
        var network = host.createNetwork("own");
        var app = host.run("app").on(network).start();
        host.netmoor().awaitConverged();
        var queries = host.newDirectory().resolve("queries");
        Files.write(
                queries,
                IntStream.range(0, 1500).mapToObj(n -> "n" + n + ".example.org").toList());

        var asking = CompletableFuture.supplyAsync(() -> dig(app, "+short -f " + queries));
        do {
            host.netmoor().hangUp();
            host.netmoor().awaitConverged();
        } while (!asking.isDone());

        assertThat(asking.join().lines()).hasSize(1500);
        assertThat(app.connect("last.example.org", 443).port()).isEqualTo(443);
        assertThat(host.nft("list set inet netmoor granted_ports4").findValues("concat"))
                .hasSize(1000);
        assertThat(host.netmoor().log()).doesNotContain("repaired", "cannot");

        var address = app.address();
        app.remove();
        var successor = host.run("app-successor").on(network).start();
        host.netmoor().awaitConverged();
        assertThat(successor.address()).isEqualTo(address);
        assertThat(successor.probe(SITE, 443)).isEqualTo(TIMED_OUT);
    }
}
