package dev.netmoor.it.routes;

import static dev.netmoor.it.lab.Eventually.eventually;
import static dev.netmoor.it.lab.ProbeResult.ANSWERED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.fixtures.OwnNetworks;
import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.Scenario;
import org.junit.jupiter.api.Tag;

/** A VPN that keeps its routes in tables of its own, as Tailscale and wg-quick do. */
@Tag("long")
class RoutingTablesIT {
    @Scenario
    void everyTableAndRuleCountsForSubnetsAndForTheMtu(Host host, Client client) {
        host.sh("""
                ip link add vpn0 mtu 1280 up type bridge
                ip rule add priority 5270 lookup 52
                ip route add 10.109.0.0/24 dev vpn0 table 52
                ip rule add priority 5280 to 10.109.1.0/24 lookup 1000
                ip route add default dev vpn0 table 1000
                ip rule add priority 5290 to 10.109.2.0/24 prohibit
                """);
        OwnNetworks.declare(host, "app: {}");
        var web = OwnNetworks.on(host, "app", "web")
                .label("netmoor.publish", "8080:80")
                .serving(80)
                .start();
        host.netmoor().awaitConverged();
        assertThat(client.probe(host.address(), 8080)).isEqualTo(ANSWERED);
        assertThat(web.address().toString()).startsWith("10.109.3.");
        assertThat(host.attempt("docker", "network", "create", "--driver=netmoor", "--subnet=10.109.0.0/24", "stated")
                        .err())
                .contains("overlaps 10.109.0.0/24", "vpn0", "table 52");

        // The VPN adds routes after the networks have been created.
        host.netmoor().turnOffFullPass();
        host.sh("ip route add 10.109.0.0/16 dev vpn0 table 52; ip route add 172.16.0.0/12 dev vpn0 table 52");
        assertThat(client.probe(host.address(), 8080)).isNotEqualTo(ANSWERED);
        assertThat(host.netmoor().awaitProblem("table 52").toString()).contains("network app", "10.109.0.0/16");
        assertThat(doctor(host))
                .contains("172.17.0.0/16 of the network bridge overlaps 172.16.0.0/12", "subnets for 16 more networks");

        host.sh("ip rule add priority 100 to 10.109.3.0/24 lookup main");
        host.netmoor().awaitConverged();
        assertThat(client.probe(host.address(), 8080)).isEqualTo(ANSWERED);

        // A full tunnel does not capture the main table's subnets, but becomes the host's uplink.
        host.sh("""
                ip route flush table 52
                ip rule add priority 6000 lookup main suppress_prefixlength 0
                ip rule add priority 6001 not fwmark 51820 lookup 1000
                """);
        eventually(
                () -> assertThat(web.ip("link show eth0").at("/0/mtu").asInt()).isEqualTo(1280));
        host.netmoor().awaitConverged();
        assertThat(client.probe(host.address(), 8080)).isEqualTo(ANSWERED);
        assertThat(doctor(host)).contains("the host's way out, vpn0, has 1280").doesNotContain("overlaps 1");
    }

    private static String doctor(Host host) {
        return host.netmoor().run("doctor", "--format=json").out();
    }
}
