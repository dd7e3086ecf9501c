package dev.netmoor.it.firewall;

import static dev.netmoor.it.lab.Eventually.eventually;
import static dev.netmoor.it.lab.ProbeResult.ANSWERED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.OnBothEngines;
import dev.netmoor.it.lab.ProbeResult;
import dev.netmoor.it.lab.Probes;
import dev.netmoor.it.lab.Scenario;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;

/** Each kind of host keeps its ports, firewall and isolation, also when Docker's own rules are wiped. */
@Order(1)
class DockerFallbackIT {
    private static final String FLUSH = "for t in filter nat raw; do iptables -t $t -F; ip6tables -t $t -F; done";

    @Scenario
    @OnBothEngines
    @HostWith({HostOption.LIVE_RESTORE, HostOption.IPV6})
    void afterAFlushOfNftables(Host host, Client client) {
        survives(host, client, "nft flush ruleset", true);
    }

    @Scenario
    @HostWith({HostOption.LIVE_RESTORE, HostOption.IPTABLES_LEGACY, HostOption.NO_USERLAND_PROXY})
    @Tag("long")
    void afterAFlushOfLegacyIptablesThatLeavesForwardingClosed(Host host, Client client) {
        survives(host, client, FLUSH + "; iptables -P FORWARD DROP", true);
    }

    @Scenario
    @HostWith({HostOption.LIVE_RESTORE, HostOption.UFW})
    @Tag("long")
    void afterAReloadOfUfwThatOwnsTheBuiltInChains(Host host, Client client) {
        survives(host, client, "sed -i s/MANAGE_BUILTINS=no/MANAGE_BUILTINS=yes/ /etc/default/ufw; ufw reload", true);
    }

    @Scenario
    @HostWith(HostOption.FIREWALLD)
    @Tag("long")
    void afterAReloadOfFirewalld(Host host, Client client) {
        survives(host, client, "firewall-cmd --reload", false);
    }

    private static void survives(Host host, Client client, String wipe, boolean dockerStaysAway) {
        host.netmoor().writePolicy("{version: 1, host: {protect-docker-rules: true}}");
        client.serve(443);
        var web = host.run("web").options("-p", "8080:80").serving(80, 81).start();
        var db = host.run("db")
                .label("netmoor.publish", "5432:80, 5433:81")
                .label("netmoor.allow", "80 from any, 81 from web")
                .serving(80, 81)
                .start();
        var stranger = host.run("stranger").on(host.createNetwork("other")).start();
        var inmate = host.run("inmate")
                .on(host.createNetwork("sealed", "--internal"))
                .options("--cap-add=NET_ADMIN")
                .start();
        var quiet = host.createNetwork("quiet", "-o", "com.docker.network.bridge.enable_icc=false");
        var shy = host.run("shy").on(quiet).serving(80).start();
        var nosy = host.run("nosy").on(quiet).start();
        inmate.sh("ip route replace default via " + inmate.address().toString().replaceFirst("[0-9]+$", "1"));
        Runnable allIsAsBefore = () -> {
            assertThat(client.probe(host.address(), 8080)).isEqualTo(ANSWERED);
            assertThat(client.connect(host.address(), 8080).seenFrom()).isEqualTo(client.address());
            assertThat(client.probe(host.address(), 5432)).isEqualTo(ANSWERED);
            assertThat(web.probe(db.address(), 81)).isEqualTo(ANSWERED);
            assertThat(stranger.probe(client.address(), 443)).isEqualTo(ANSWERED);
            assertThat(stranger.connect(client.address(), 443).seenFrom()).isEqualTo(host.address());
            assertThat(Probes.inParallel(
                                    List.<Supplier<ProbeResult>>of(
                                            () -> client.probe(host.address(), 5433),
                                            () -> client.probe(web.address(), 81),
                                            () -> stranger.probe(web.address(), 81),
                                            () -> inmate.probe(client.address(), 443),
                                            () -> nosy.probe(shy.address(), 80)),
                                    Supplier::get)
                            .values())
                    .doesNotContain(ANSWERED);
        };
        host.netmoor().awaitConverged();
        allIsAsBefore.run();

        host.sh(wipe);
        if (dockerStaysAway) {
            host.netmoor().awaitProblem("rules replace them");
            allIsAsBefore.run();
            var throughStandIn = client.open(host.address(), 8080);
            host.dockerd().restart();
            assertThat(throughStandIn.isAlive()).isTrue();
            // Docker sets this policy only when it turns forwarding on, and 20.10 relies on it.
            host.exec("iptables", "-P", "FORWARD", "DROP");
        }

        eventually(() ->
                assertThat(host.netmoor().awaitConverged().path("problems")).isEmpty());
        assertThat(host.exec("nft", "list", "table", "inet", "netmoor")).doesNotContain("8080");
        eventually(allIsAsBefore);
    }
}
