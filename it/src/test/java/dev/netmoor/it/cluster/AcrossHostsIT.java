package dev.netmoor.it.cluster;

import static dev.netmoor.it.fixtures.OwnNetworks.assertNoneAnswered;
import static dev.netmoor.it.fixtures.OwnNetworks.on;
import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Browser;
import dev.netmoor.it.lab.ClusterExtension;
import dev.netmoor.it.lab.Container;
import dev.netmoor.it.lab.EchoReply;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.Ip;
import dev.netmoor.it.lab.LabCluster;
import dev.netmoor.it.lab.ProbeResult;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@Order(1)
@ExtendWith(ClusterExtension.class)
class AcrossHostsIT {
    @Test
    void eachEncapsulationCarriesLargeTransfersAndKeepsTheSourceAddress(LabCluster fleet) {
        fleet.launch("""
        networks:
          mesh: {subnets: [10.42.0.0/16, "fd42::/48"], across: vxlan}
          plain: {type: routed, subnets: [10.43.0.0/16, "fd43::/48"], across: host-gw}
          near: {subnets: 10.44.0.0/16, across: vxlan, direct-routing: on, host-size: 26}
          flat: {type: overlay, subnets: [10.45.0.0/16, "fd45::/48"]}
        """);
        Map.of("mesh", 1450, "plain", 1500, "near", 1450, "flat", 1450).forEach((network, mtu) -> {
            var server = on(fleet.c(), network, network + "-server").serving(80).start();
            var client = on(fleet.a(), network, network + "-client").start();
            eventually(() ->
                    assertThat(client.probe(server.address(), 80)).as(network).isEqualTo(ProbeResult.ANSWERED));

            assertThat(client.connect(server.address(), 80).seenFrom()).isEqualTo(client.address());
            assertThat(client.open(server.address(), 80).carriesMuch()).isTrue();
            assertThat(mtuOf(client)).isEqualTo(mtu);
            assertThat(fleet.b().connect(server.address(), 80).name()).isEqualTo(network + "-server");
            if (!network.equals("near")) {
                assertThat(client.connect(server.address6(), 80).seenFrom()).isEqualTo(client.address6());
                assertThat(client.open(server.address6(), 80).carriesMuch()).isTrue();
            }
        });
        assertThat(fleet.a().netmoorRoutes())
                .filteredOn(route -> route.startsWith("10.44."))
                .anyMatch(route -> route.endsWith("/26 via " + fleet.c().address()));
        assertThat(fleet.a()
                        .ip("-d link show nv-mesh")
                        .at("/0/linkinfo/info_data/learning")
                        .asBoolean(true))
                .isFalse();

        var server = on(fleet.b(), "mesh", "server").serving(80).start();
        var client = on(fleet.a(), "mesh", "client").start();
        assertOnlyTheSameNetworkIsAdmitted(fleet, server, client);
        assertTunnelsAreRebuilt(fleet, server, client);
    }

    private static void assertOnlyTheSameNetworkIsAdmitted(LabCluster fleet, Container server, Container client) {
        var elsewhere = fleet.a().run("elsewhere").start();
        fleet.lan()
                .exec("ip", "route", "add", server.address(), "via", fleet.b().address());
        assertNoneAnswered(
                () -> elsewhere.probe(server.address(), 80), () -> fleet.lan().probe(server.address(), 80));

        // A machine outside the cluster sets up the same tunnel, and so does a container behind a node's address.
        var tunnel = fleet.b().ip("-d link show nv-mesh").path(0);
        var stranger = """
        ip link add x up type vxlan id %s remote %s dstport 4789
        ip address add 10.42.200.1/32 dev x
        ip route replace %s dev x
        ip neighbor add %3$s lladdr %s dev x
        echo hello >/dev/udp/%3$s/80
        """.formatted(
                        tunnel.at("/linkinfo/info_data/id"),
                        fleet.b().address(),
                        server.address(),
                        tunnel.path("address").asText());
        long before = receivedByTunnel(fleet.b());
        fleet.lan().exec("bash", "-ec", stranger);
        elsewhere.execFromHost("bash", "-ec", stranger);
        assertThat(receivedByTunnel(fleet.b())).isEqualTo(before);
        client.connectUdp(server.address(), 80);
        assertThat(receivedByTunnel(fleet.b())).isGreaterThan(before);
    }

    private static void assertTunnelsAreRebuilt(LabCluster fleet, Container server, Container client) {
        var connection = client.open(server.address(), 80);
        var b = fleet.b();
        List<Runnable> faults = List.of(
                () -> b.exec("ip", "link", "delete", "nv-mesh"),
                () -> b.sh(
                        "bridge fdb show dev nv-mesh | while read -r mac _ host _; do bridge fdb del $mac dev nv-mesh dst $host; done"),
                () -> b.sh(
                        "ip link set eth0 down; ip link set eth0 up; ip address add " + b.address6() + "/64 dev eth0"),
                () -> fleet.rewire(b, 12),
                () -> fleet.rewire(b, 22));
        for (var fault : faults) {
            fault.run();
            eventually(() -> assertThat(client.probe(server.address(), 80)).isEqualTo(ProbeResult.ANSWERED));
        }
        assertThat(connection.isAlive()).isTrue();
        fleet.awaitAgreement(fleet.hosts());
        assertThat(fleet.a().exec("bridge", "fdb", "show"))
                .contains("dst 192.0.2.22")
                .doesNotContain("dst 192.0.2.12");
        assertThat(fleet.a().netmoorRoutes())
                .anyMatch(route -> route.endsWith("via 192.0.2.22"))
                .noneMatch(route -> route.endsWith("via 192.0.2.12"));

        fleet.hosts().forEach(host -> host.exec("ip", "link", "set", "eth0", "mtu", 1400));
        eventually(() -> assertThat(List.of(mtuOf(client), mtuOf(server))).containsOnly(1350));
        fleet.awaitAgreement(fleet.hosts());
        assertThat(client.open(server.address(), 80).carriesMuch()).isTrue();
    }

    @Test
    void linksServicesDnsFirewallsTemplatesAndFloatingIpsWorkAcrossHosts(LabCluster fleet) throws IOException {
        var files = fleet.a().newDirectory();
        Files.writeString(files.resolve("in"), "{% for each in members('web') %}{{ each.name }};{% endfor %}");
        var networks = "networks:\n  mesh: {subnets: 10.42.0.0/16, across: vxlan}\n";
        fleet.launch(networks);
        var db = on(fleet.b(), "mesh", "db")
                .serving(5432)
                .exposing(5432)
                .options("--hostname", "pg1")
                .env("NAME", "shop")
                .env("PASSWORD", "hunter2")
                .label("netmoor.share-env", "NAME")
                .label("netmoor.allow", "5432 from app")
                .start();
        var app = on(fleet.a(), "mesh", "app")
                .label("netmoor.links", "db")
                .label("netmoor.localhost", "db")
                .label("netmoor.dns", "on")
                .start();
        var other = on(fleet.a(), "mesh", "other").start();
        var floating = Ip.of("192.0.2.50");
        var first = on(fleet.b(), "mesh", "web-b")
                .serving(80)
                .label("netmoor.service", "web")
                .label("netmoor.floating-ip", floating)
                .start();
        fleet.awaitAgreement(fleet.hosts());
        var second = on(fleet.c(), "mesh", "web-c")
                .serving(80)
                .label("netmoor.service", "web")
                .label("netmoor.floating-ip", floating)
                .start();
        fleet.a().netmoor().applyPolicy(fleet.policyOf("a", networks + """
        services:
          web: {vip: 10.96.0.10, ports: 80, publish: "8080:80"}
        templates:
          - {source: %s/in, target: %<s/out}
        """.formatted(files)));
        fleet.awaitAgreement(fleet.hosts());

        assertThat(app.connect("db", 5432).seenFrom()).isEqualTo(app.address());
        assertThat(app.connect("localhost", 5432).name()).isEqualTo("db");
        assertThat(app.read("/etc/hosts")).contains(db.address() + " db pg1 ");
        assertThat(app.linkVariables())
                .containsEntry("NETMOOR_NODE", "a")
                .containsEntry("DB_ENV_NAME", "shop")
                .containsEntry("DB_PORT", "tcp://" + db.address() + ":5432");
        assertThat(fleet.etcd().control("get", "--prefix", "/netmoor/v1/"))
                .contains("shop")
                .doesNotContain("hunter2");
        assertThat(fleet.a().netmoor().run("snapshot").orFail()).doesNotContain("shop");
        assertThat(app.exec("nslookup", "-type=a", "tasks.web")).contains("" + first.address(), "" + second.address());
        assertThat(Files.readString(files.resolve("out"))).isEqualTo("web-b;web-c;");
        assertThat(other.probe(db.address(), 5432)).isEqualTo(ProbeResult.TIMED_OUT);
        assertThat(fleet.b().netmoor().run("why", "app", "db:5432").exitCode()).isZero();
        assertThat(fleet.b().netmoor().run("why", "other", "db:5432").exitCode())
                .isOne();

        var vip = Ip.of("10.96.0.10");
        assertThat(app.connect(vip, 80).seenFrom()).isEqualTo(app.address());
        for (var dial : List.<Supplier<EchoReply>>of(
                () -> app.connect(vip, 80),
                () -> fleet.lan().connect(fleet.a().address(), 8080),
                () -> fleet.a().connect(Ip.of("127.0.0.1"), 8080))) {
            assertThat(Stream.generate(dial).limit(30).map(EchoReply::name)).containsOnly("web-b", "web-c");
        }

        assertThat(fleet.lan().connect(floating, 80).name()).isEqualTo("web-b");
        assertThat(fleet.c().netmoor().awaitProblem("stands by").path("cause").asText())
                .startsWith("web-b on b holds");
        first.remove();
        eventually(() -> assertThat(fleet.lan().connect(floating, 80).name()).isEqualTo("web-c"));
        first = on(fleet.b(), "mesh", "web-b").serving(80).start();
        fleet.b().netmoor().run("float", "web-b", floating).orFail();
        eventually(() -> assertThat(fleet.lan().connect(floating, 80).name()).isEqualTo("web-b"));

        // The allowed address is reassigned to another container, which must not inherit the access.
        var address = app.address();
        app.remove();
        fleet.awaitAgreement(fleet.hosts());
        var heir = on(fleet.a(), "mesh", "heir").options("--ip", address).start();
        assertThat(heir.connect(first.address(), 80).seenFrom()).isEqualTo(address);
        assertThat(heir.probe(db.address(), 5432)).isEqualTo(ProbeResult.TIMED_OUT);

        assertThat(fleet.a().netmoor().run("status").out())
                .containsPattern("a \\(this host\\) +alive +192.0.2.11")
                .containsPattern("c +alive +192.0.2.13.* 10.42.[0-2].0/24 +1\n");
        var browser = new Browser(fleet.a());
        browser.emulate(1280, 1400, "light");
        browser.open("http://127.0.0.1:9416/");
        browser.awaitText("#node-list tr", "b", "alive", "192.0.2.12");
        browser.screenshot("cluster");
        assertThat(browser.errors()).isEmpty();
    }

    private static int mtuOf(Container container) {
        return container.ip("link show eth0").at("/0/mtu").asInt();
    }

    private static long receivedByTunnel(Host host) {
        return host.ip("-s link show nv-mesh").at("/0/stats64/rx/packets").asLong();
    }
}
