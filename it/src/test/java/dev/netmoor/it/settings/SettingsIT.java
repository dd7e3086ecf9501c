package dev.netmoor.it.settings;

import static dev.netmoor.it.lab.ProbeResult.ANSWERED;
import static dev.netmoor.it.lab.ProbeResult.REFUSED;
import static dev.netmoor.it.lab.ProbeResult.UNREACHABLE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.fixtures.EveryKind;
import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Container;
import dev.netmoor.it.lab.EchoReply;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Ip;
import dev.netmoor.it.lab.ProbeResult;
import dev.netmoor.it.lab.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;

/** Each kind of setting carries traffic while it is set, and leaves nothing behind when it is removed. */
@HostWith(HostOption.IPV6)
class SettingsIT {
    private static final String NO_SETTINGS = "version: 1\n";
    private static final List<Ip> BEHIND_VPN = List.of(Ip.of("10.8.0.1"), Ip.of("fd08::1"));

    @Scenario
    void portsLinksAndHostsEntriesComeAndGo(Host host, Client client) throws IOException {
        var db = host.run("db")
                .on(host.createDualStackNetwork("back"))
                .exposing(5432)
                .serving(5432)
                .start();
        var web = host.run("web")
                .options("--add-host", "dockers:10.1.1.1")
                .serving(80)
                .start();
        client.serve(443);
        web.sh("printf '10.2.2.2\\town # no line end' >>/etc/hosts");
        var hosts = web.read("/etc/hosts");
        var before = host.kernelState();

        host.netmoor().applyPolicy("""
                version: 1
                containers:
                  - match: {name: web}
                    publish: ["8080:80", "8080:80/udp"]
                    links: [db]
                    hosts: [four.internal=192.0.2.2, "six.internal=2001:db8::2"]
                """);

        assertThat(client.connect(host.address(), 8080)).isEqualTo(new EchoReply("web", 80, client.address()));
        assertThat(client.connect(host.address6(), 8080)).isEqualTo(new EchoReply("web", 80, client.address6()));
        assertThat(client.connectUdp(host.address(), 8080).seenFrom()).isEqualTo(client.address());
        assertThat(client.connectUdp(host.address6(), 8080).seenFrom()).isEqualTo(client.address6());
        assertThat(host.nft("list table inet netmoor").findValues("elem").toString())
                .contains("8080", "" + web.address(), "" + web.address6(), "" + db.address());
        assertThat(web.connect("db", 5432).name()).isEqualTo("db");
        assertThat(web.connect("four.internal", 443).name()).isEqualTo("client");
        assertThat(web.connect("six.internal", 443).name()).isEqualTo("client");
        assertThat(web.read("/etc/hosts")).startsWith(hosts);
        assertThat(host.netmoor().loggedChanges())
                .filteredOn(line -> line.contains("8080"))
                .hasSize(4)
                .allMatch(line -> line.contains("(web: ") && line.contains("policy.yaml:4"));

        host.netmoor().applyPolicy(NO_SETTINGS);

        assertThat(client.probe(host.address(), 8080)).isEqualTo(REFUSED);
        assertThat(client.probe(host.address6(), 8080)).isEqualTo(REFUSED);
        assertThat(web.probe(db.address(), 5432)).isEqualTo(ProbeResult.TIMED_OUT);
        assertThat(Files.readString(web.file("/etc/hosts"))).isEqualTo(hosts);
        assertThat(web.file("/dev/netmoor")).doesNotExist();
        assertThat(host.kernelState().changesSince(before)).isEmpty();
    }

    @Scenario
    void routesComeAndGoInAContainerAndOnTheHost(Host host, Client client) {
        var vpn = startVpn(host);
        var web = host.run("web").start();
        client.serve(443);
        var before = web.kernelState();

        host.netmoor().applyPolicy("""
                version: 1
                containers:
                  - match: {name: web}
                    routes: [10.8.0.0/24 via %s, "fd08::/64 via vpn", unreachable 192.0.2.2/32, "blackhole 2001:db8::2/128"]
                host:
                  routes: [10.8.0.0/24 via vpn, "fd08::/64 via %s"]
                """.formatted(vpn.address(), vpn.address6()));

        var viaVpn = List.of("10.8.0.0/24 via " + vpn.address(), "fd08::/64 via " + vpn.address6());
        assertThat(host.netmoorRoutes()).isEqualTo(viaVpn);
        assertThat(web.netmoorRoutes()).hasSize(4).containsAll(viaVpn);
        for (var node : List.of(web, host)) {
            assertThat(BEHIND_VPN).allMatch(address -> node.probe(address, 80) == ANSWERED);
        }
        assertThat(List.of(client.address(), client.address6()))
                .allMatch(address -> web.probe(address, 443) == UNREACHABLE);

        host.netmoor().applyPolicy(NO_SETTINGS);

        assertThat(host.netmoorRoutes()).isEmpty();
        assertThat(web.kernelState().changesSince(before)).isEmpty();
        assertThat(BEHIND_VPN).noneMatch(address -> web.probe(address, 80) == ANSWERED);
        assertThat(List.of(client.address(), client.address6()))
                .allMatch(address -> web.probe(address, 443) == ANSWERED);
    }

    @Scenario
    void aDefaultRouteFollowsItsGatewayAndLeaksNothingWhileTheGatewayIsDown(Host host, Client client) {
        client.serve(443);
        var outside = List.of(client.address(), client.address6());
        var plain = host.run("plain").start();
        var web = host.run("web").label("netmoor.routes", "default via vpn").start();
        host.netmoor().awaitProblem("no gateway yet");
        assertThat(outside)
                .allMatch(address -> plain.probe(address, 443) == ANSWERED)
                .allMatch(address -> web.probe(address, 443) == UNREACHABLE);

        var vpn = startVpn(host);
        host.netmoor().awaitConverged();
        assertThat(web.netmoorRoutes())
                .containsExactly(
                        "0.0.0.0/1 via " + vpn.address(),
                        "128.0.0.0/1 via " + vpn.address(),
                        "::/1 via " + vpn.address6(),
                        "8000::/1 via " + vpn.address6());
        assertThat(BEHIND_VPN).allMatch(address -> web.probe(address, 80) == ANSWERED);

        // dockerd refuses to connect a running container to a subnet that one of its routes covers.
        web.stop();
        host.createDualStackNetwork("another").connect(web);
        web.start();
        host.netmoor().awaitConverged();
        assertThat(BEHIND_VPN).allMatch(address -> web.probe(address, 80) == ANSWERED);

        vpn.remove();
        host.netmoor().awaitProblem("no gateway yet");
        assertThat(outside).allMatch(address -> web.probe(address, 443) == UNREACHABLE);
    }

    @Scenario
    void neighborsComeAndGoInAContainerAndOnTheHost(Host host) {
        // The neighbor has these addresses, but does not answer ARP or NDP for them.
        var silent = List.of(Ip.of("172.17.0.200"), Ip.of("fd00:d0c::200"));
        var db = host.run("db")
                .options(
                        "--mac-address=02:00:00:00:00:01",
                        "--sysctl=net.ipv4.conf.all.arp_ignore=1",
                        "--sysctl=net.ipv4.conf.all.arp_announce=2")
                .serving(80)
                .start();
        silent.forEach(address -> db.execFromHost("ip", "address", "add", address, "dev", "lo"));
        var nodes = List.of(host.run("web").start(), host);

        host.netmoor().applyPolicy("""
                version: 1
                containers:
                  - match: {name: web}
                    neighbors: ["%1$s", "%2$s"]
                host:
                  neighbors: ["%1$s", "%2$s"]
                """.formatted(EveryKind.NEIGHBORS.get(0), EveryKind.NEIGHBORS.get(1)));

        for (var node : nodes) {
            assertThat(node.netmoorNeighbors()).containsExactlyInAnyOrderElementsOf(EveryKind.NEIGHBORS);
            assertThat(silent)
                    .allMatch(address -> node.connect(address, 80).name().equals("db"));
        }

        host.netmoor().applyPolicy(NO_SETTINGS);

        for (var node : nodes) {
            assertThat(node.netmoorNeighbors()).isEmpty();
            assertThat(silent).noneMatch(address -> node.probe(address, 80) == ANSWERED);
        }
    }

    private static Container startVpn(Host host) {
        var vpn = host.run("vpn").serving(80).start();
        BEHIND_VPN.forEach(address -> vpn.execFromHost("ip", "address", "add", address, "dev", "lo"));
        return vpn;
    }
}
