package dev.netmoor.it.firewall;

import static dev.netmoor.it.fixtures.OwnNetworks.assertNoneAnswered;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Scenario;
import java.util.List;

/** Settings on a bridge on which the host has no address, and so no route back to any container. */
class IsolatedBridgesIT {
    private static final String OPTION = "--opt=com.docker.network.bridge.";

    @Scenario
    @HostWith(HostOption.IPV6)
    void allowRulesAndLinksWorkWhereTheHostHasNoAddress(Host host) {
        var isolated = host.createDualStackNetwork(
                "isolated", "--internal", OPTION + "gateway_mode_ipv4=isolated", OPTION + "gateway_mode_ipv6=isolated");
        var db = host.run("db")
                .on(isolated)
                .label("netmoor.allow", "80 from web")
                .serving(80)
                .start();
        var web =
                host.run("web").on(isolated).label("netmoor.egress", "80 to db").start();
        var stranger = host.run("stranger").on(isolated).start();
        var inhibited = host.createNetwork("inhibited", OPTION + "inhibit_ipv4=true", OPTION + "enable_icc=false");
        var cache = host.run("cache")
                .on(inhibited)
                .label("netmoor.allow", "80 from app")
                .exposing(80)
                .serving(80)
                .start();
        var app = host.run("app").on(inhibited).label("netmoor.links", "cache").start();
        host.netmoor().awaitConverged();

        for (var address : List.of(db.address(), db.address6())) {
            assertThat(web.connect(address, 80).name()).isEqualTo("db");
        }
        assertThat(app.connect(cache.address(), 80).name()).isEqualTo("cache");
        assertNoneAnswered(() -> stranger.probe(db.address(), 80), () -> stranger.probe(db.address6(), 80));
    }
}
