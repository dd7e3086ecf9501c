package dev.netmoor.it.firewall;

import static dev.netmoor.it.lab.Eventually.promptly;
import static dev.netmoor.it.lab.ProbeResult.ANSWERED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.fixtures.MixedNetworks;
import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Scenario;
import java.util.List;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;

/**
 * Docker 29 with {@code --firewall-backend=nftables}, where only dockerd's options can let netmoor's traffic through.
 */
@Order(1)
@Tag("docker29")
@HostWith({HostOption.NFTABLES_BACK_END, HostOption.IPV6})
class NftablesBackEndIT {
    private static final String DIRECT_ROUTING = "--allow-direct-routing";
    private static final String MARK = "--bridge-accept-fwmark=0x1000/0x1000";
    private static final String DELETE_TABLES = "nft 'delete table ip docker-bridges; delete table ip6 docker-bridges'";

    @Scenario
    @HostWith({HostOption.ACCEPTS_MARK, HostOption.DIRECT_ROUTING})
    void withBothOptionsOnlyInternalNetworksStayClosed(Host host) {
        var networks = new MixedNetworks(host);

        networks.assertWhyAndStatusMatchPackets();
        assertThat(networks.familiesThatReach("app", "db", 80)).isEqualTo(2);
        assertThat(networks.familiesThatReach("app", "host", 7000)).isEqualTo(2);
        assertThat(networks.familiesThatReach("nosy", "shy", 80)).isEqualTo(2);
        assertThat(networks.familiesThatReach("db", "app", 80)).isZero();
        assertThat(networks.familiesThatReach("app", "vault", 80)).isZero();
        assertThat(host.netmoor().status().path("problems"))
                .hasSize(3)
                .allSatisfy(
                        problem -> assertThat(problem.path("cause").asText()).contains("internal"));
        assertThat(doctor(host)).contains("ok firewall:", "ok docker-rules:", "ok forwarding:");
    }

    @Scenario
    @HostWith(HostOption.ACCEPTS_MARK)
    void withoutDirectRoutingEachCommandAsksForIt(Host host) {
        var networks = new MixedNetworks(host);

        networks.assertWhyAndStatusMatchPackets();
        assertThat(networks.familiesThatReach("app", "db", 80)).isZero();
        assertThat(networks.familiesThatReach("app", "host", 7000)).isZero();
        assertThat(networks.familiesThatReach("client", "host", 7000)).isEqualTo(2);
        assertThat(host.netmoor().run("status").out()).contains(DIRECT_ROUTING, "network bridge");
        assertThat(host.netmoor().run("why", "app", "db:80").out()).contains("blocked", DIRECT_ROUTING);
        assertThat(doctor(host)).contains("error firewall:", DIRECT_ROUTING).doesNotContain(MARK);
    }

    @Scenario
    @HostWith(HostOption.DIRECT_ROUTING)
    void withoutTheMarkEachCommandAsksForIt(Host host) {
        var networks = new MixedNetworks(host);

        networks.assertWhyAndStatusMatchPackets();
        assertThat(networks.familiesThatReach("client", "host", 7000)).isZero();
        assertThat(networks.familiesThatReach("host", "host", 7000)).isEqualTo(2);
        assertThat(host.netmoor().run("status").out()).contains(MARK);
        assertThat(host.netmoor().run("why", "nosy", "shy:80").out()).contains("blocked", MARK);
        assertThat(doctor(host)).contains("error firewall:", MARK).doesNotContain(DIRECT_ROUTING);
    }

    @Scenario
    @HostWith({HostOption.ACCEPTS_MARK, HostOption.DIRECT_ROUTING})
    void forwardingThatIsTurnedOffIsReported(Host host) {
        host.netmoor().turnOffFullPass();
        var networks = new MixedNetworks(host);
        host.netmoor().awaitSettled();

        host.exec("sysctl", "net.ipv4.ip_forward=0");

        promptly(host, () -> assertThat(host.netmoor().status().toString()).contains("net.ipv4.ip_forward=1"));
        networks.assertWhyAndStatusMatchPackets();
        assertThat(networks.familiesThatReach("app", "db", 80)).isOne();
        assertThat(doctor(host)).contains("error forwarding: IPv4");
    }

    @Scenario
    @HostWith({HostOption.ACCEPTS_MARK, HostOption.DIRECT_ROUTING})
    void withoutTheTablesNothingIsIsolated(Host host) {
        host.netmoor().turnOffFullPass();
        var networks = new MixedNetworks(host);
        host.netmoor().awaitProblem("internal");

        host.sh(DELETE_TABLES);

        promptly(
                host, () -> assertThat(host.netmoor().status().path("problems")).isEmpty());
        networks.assertWhyAndStatusMatchPackets();
        assertThat(networks.familiesThatReach("db", "app", 80)).isEqualTo(2);
        assertThat(doctor(host)).contains("error docker-rules:", "ip docker-bridges", "ip6 docker-bridges");
    }

    @Scenario
    @HostWith({HostOption.ACCEPTS_MARK, HostOption.LIVE_RESTORE})
    void fallbackRulesExistOnlyWhileDockersTablesAreMissing(Host host) {
        host.netmoor().turnOffFullPass();
        host.netmoor().applyPolicy("{version: 1, host: {protect-docker-rules: true}}");
        var networks = new MixedNetworks(host);
        assertThat(host.netmoor().awaitSettled().toString()).doesNotContain("rules replace them");
        assertThat(networks.familiesThatReach("client", "bare", 80)).isEqualTo(2);

        host.sh(DELETE_TABLES);
        promptly(host, () -> assertThat(host.netmoor().status().toString()).contains("rules replace them"));
        host.netmoor().awaitSettled();
        assertThat(networks.familiesThatReach("client", "host", 7100)).isEqualTo(2);
        assertThat(networks.familiesThatReach("app", "db", 80)).isEqualTo(2);
        assertThat(networks.familiesThatReach("db", "app", 80)).isZero();

        // Docker writes just the chain that a new container changes, which isolates no network.
        host.run("late").start();
        assertThat(host.exec("nft", "list", "table", "ip", "docker-bridges"))
                .contains("raw-PREROUTING")
                .doesNotContain("filter-FORWARD");
        host.netmoor().awaitProblem(DIRECT_ROUTING);
        host.netmoor().awaitProblem("rules replace them");
        networks.assertWhyAndStatusMatchPackets();

        host.dockerd().restart();
        promptly(host, () -> assertThat(host.netmoor().status().toString()).doesNotContain("rules replace them"));
        host.netmoor().awaitSettled();
        assertThat(networks.familiesThatReach("client", "bare", 80)).isEqualTo(2);
        assertThat(networks.familiesThatReach("db", "app", 80)).isZero();
    }

    @Scenario
    @HostWith({HostOption.LIVE_RESTORE, HostOption.ICC_OFF})
    void theOptionsThatNetmoorSuggestsFixTheProblems(Host host, Client client) {
        var db = host.run("db")
                .label("netmoor.publish", "7000:80")
                .serving(80)
                .exposing(80)
                .start();
        var near = host.run("near").label("netmoor.links", "db").start();
        var far = host.run("far")
                .on(host.createDualStackNetwork("other"))
                .label("netmoor.links", "db")
                .start();
        host.netmoor().awaitProblem(MARK);
        host.netmoor().awaitProblem(DIRECT_ROUTING);
        assertThat(List.of(
                        near.probe(db.address(), 80), far.probe(db.address(), 80), client.probe(host.address(), 7000)))
                .doesNotContain(ANSWERED);

        host.dockerd().restart(MARK, DIRECT_ROUTING);

        host.netmoor().awaitConverged();
        for (var asker : List.of(near, far)) {
            assertThat(asker.connect(db.address(), 80).seenFrom()).isEqualTo(asker.address());
            assertThat(asker.connect(db.address6(), 80).seenFrom()).isEqualTo(asker.address6());
        }
        assertThat(far.connect(host.address(), 7000).seenFrom()).isEqualTo(far.address());
        assertThat(client.connect(host.address6(), 7000).seenFrom()).isEqualTo(client.address6());
        assertThat(doctor(host)).contains("ok firewall:");
    }

    @Scenario
    @HostWith(HostOption.ACCEPTS_MARK)
    void networksThatTrustEachOthersBridgesNeedNoDirectRouting(Host host) {
        var name = "com.docker.network.bridge.name=";
        var trusts = "com.docker.network.bridge.trusted_host_interfaces=";
        var db = host.run("db")
                .on(host.createDualStackNetwork("back", "-o", name + "back", "-o", trusts + "front"))
                .serving(80)
                .exposing(80)
                .start();
        var app = host.run("app")
                .on(host.createDualStackNetwork("front", "-o", name + "front", "-o", trusts + "back"))
                .label("netmoor.links", "db")
                .start();

        host.netmoor().awaitConverged();
        assertThat(app.probe(db.address(), 80)).isEqualTo(ANSWERED);
        assertThat(app.probe(db.address6(), 80)).isEqualTo(ANSWERED);

        var stranger = host.run("stranger").label("netmoor.links", "db").start();
        assertThat(host.netmoor().awaitProblem(DIRECT_ROUTING).path("container").asText())
                .isEqualTo("stranger");
        assertThat(stranger.probe(db.address(), 80)).isNotEqualTo(ANSWERED);
    }

    private static String doctor(Host host) {
        var text = new StringBuilder();
        host.netmoor()
                .run("doctor", "--format=json")
                .json()
                .path("findings")
                .forEach(found -> text.append("%s %s: %s; %s%n"
                        .formatted(
                                found.path("verdict").asText(),
                                found.path("check").asText(),
                                found.path("message").asText(),
                                found.path("cure").asText())));
        return text.toString();
    }
}
