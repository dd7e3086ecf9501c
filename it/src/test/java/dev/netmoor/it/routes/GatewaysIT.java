package dev.netmoor.it.routes;

import static dev.netmoor.it.fixtures.OwnNetworks.assertNoneAnswered;
import static dev.netmoor.it.fixtures.OwnNetworks.on;
import static dev.netmoor.it.lab.ProbeResult.TIMED_OUT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.fixtures.OwnNetworks;
import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Container;
import dev.netmoor.it.lab.ContainerSpec;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Ip;
import dev.netmoor.it.lab.Scenario;
import java.util.List;
import org.junit.jupiter.api.Tag;

/** A container whose routes lead through another container. */
class GatewaysIT {
    private static final List<Ip> BEHIND_VPN = List.of(Ip.of("10.8.0.1"), Ip.of("fd08::1"));

    @Scenario
    @HostWith(HostOption.IPV6)
    void trafficCannotBypassTheContainersRoutes(Host host, Client client) {
        client.serve(443, 444);
        client.sh("""
                ip address add 198.51.100.7/32 dev lo
                nft 'table inet count { chain c { type filter hook prerouting priority 0; th dport 443 counter; }; }'""");
        OwnNetworks.declare(host, "grid: {type: routed, ipv6: on}");
        var second = host.createDualStackNetwork("second");
        var vpn = startVpn(host.run("vpn"));
        on(host, "grid", "far-vpn").start();
        var accomplice = host.run("accomplice").start();
        accomplice.execFromHost("sysctl", "net.ipv4.ip_forward=1", "net.ipv6.conf.all.forwarding=1");
        var routed = on(host, "grid", "routed")
                .label("netmoor.routes", "default via far-vpn")
                .start();
        var astray = host.run("astray")
                .label("netmoor.routes", "default via 10.99.0.1")
                .start();
        var rogue = host.run("rogue")
                .label("netmoor.routes", "default via vpn, 198.51.100.0/24 via host")
                .start();
        rogue.stop();
        second.connect(rogue);
        rogue.start();
        host.netmoor().awaitSettled();
        var outside = List.of(client.address(), client.address6());

        assertThat(BEHIND_VPN)
                .allMatch(address -> rogue.connect(address, 80).name().equals("vpn"));
        assertThat(rogue.connect(Ip.of("198.51.100.7"), 444).name()).isEqualTo("client");
        assertThat(outside)
                .allMatch(address -> accomplice.connect(address, 444).name().equals("client"));
        for (var address : outside) {
            assertNoneAnswered(() -> routed.probe(address, 443), () -> astray.probe(address, 443));
        }

        // These routes are more specific than netmoor's. A container with NET_ADMIN could add them.
        for (var route : routed.ip("route show default").findValuesAsText("gateway")) {
            routed.execFromHost("ip", "route", "add", client.address(), "via", route);
        }
        assertNoneAnswered(() -> routed.probe(client.address(), 443));
        var ways = List.of(
                List.of(Ip.of("172.17.0.1"), Ip.of("fd00:d0c::1")),
                List.of(gatewayBeside(rogue.addressOn(second)), gatewayBeside(rogue.address6On(second))),
                List.of(accomplice.address(), accomplice.address6()));
        for (var way : ways) {
            rogue.execFromHost("ip", "route", "replace", client.address(), "via", way.get(0));
            rogue.execFromHost("ip", "route", "replace", client.address6(), "via", way.get(1));
            assertNoneAnswered(() -> rogue.probe(client.address(), 443), () -> rogue.probe(client.address6(), 443));
        }
        assertThat(client.nft("list table inet count").findValue("packets").asInt())
                .isZero();
        host.netmoor().awaitProblem("only a routed network");

        // netmoor does not filter what the gateway forwards, even if the source address is unchanged.
        host.sh("echo 0 | tee /proc/sys/net/bridge/bridge-nf-call-ip*tables");
        vpn.execFromHost("sysctl", "net.ipv4.ip_forward=1", "net.ipv6.conf.all.forwarding=1");
        rogue.execFromHost("ip", "route", "delete", client.address());
        rogue.execFromHost("ip", "route", "delete", client.address6());
        assertThat(outside)
                .allMatch(address -> rogue.connect(address, 444).name().equals("client"));
    }

    @Scenario
    @HostWith(HostOption.IPV6)
    @Tag("long")
    void repliesFromAPublishedPortReturnThroughTheHost(Host host, Client client) {
        var vpn = startVpn(host.run("vpn"));
        var stranger = host.run("stranger").on(host.createNetwork("elsewhere")).start();
        host.run("web")
                .label("netmoor.routes", "default via vpn")
                .label("netmoor.publish", "8080:80, 8080:80/udp")
                .options("--publish", "8081:80")
                .serving(80)
                .start();
        var guarded = host.run("guarded")
                .label("netmoor.routes", "default via vpn")
                .label("netmoor.publish", "8082:80")
                .label("netmoor.allow", "80 from 10.8.0.1, 80 from " + client.address())
                .serving(80)
                .start();
        host.run("split")
                .label("netmoor.routes", "default via vpn, 192.0.2.0/24 via host, blackhole 2001:db8::/64")
                .label("netmoor.publish", "8083:80")
                .serving(80)
                .start();
        host.netmoor().awaitConverged();

        for (var address : List.of(host.address(), host.address6())) {
            assertThat(client.connect(address, 8080).name()).isEqualTo("web");
            assertThat(client.connectUdp(address, 8080).name()).isEqualTo("web");
            assertThat(client.connect(address, 8081).name()).isEqualTo("web");
            assertThat(host.connect(address, 8080).name()).isEqualTo("web");
        }
        assertThat(stranger.connect(host.address(), 8080).name()).isEqualTo("web");
        assertThat(client.connect(host.address(), 8082).name()).isEqualTo("guarded");
        assertThat(client.connect(host.address(), 8083).seenFrom()).isEqualTo(client.address());
        assertNoneAnswered(
                () -> client.probe(host.address6(), 8082),
                () -> stranger.probe(host.address(), 8082),
                () -> client.probe(host.address6(), 8083));

        vpn.execFromHost("ip", "route", "add", guarded.address(), "dev", "eth0", "src", BEHIND_VPN.get(0));
        assertThat(vpn.connect(guarded.address(), 80).seenFrom()).isEqualTo(BEHIND_VPN.get(0));
    }

    @Scenario
    @HostWith(HostOption.IPV6)
    void theGatewayIsReachableOnAnIsolatingNetwork(Host host) {
        host.createDualStackNetwork("inner", "--internal");
        host.createDualStackNetwork("apart", "--opt", "com.docker.network.bridge.enable_icc=false");
        OwnNetworks.declare(host, "own: {icc: off, internal: on, ipv6: on}");
        for (var network : List.of("inner", "apart", "own")) {
            var vpn = startVpn(on(host, network, "vpn-" + network));
            var app = on(host, network, "app-" + network)
                    .label("netmoor.routes", "default via " + vpn.name())
                    .start();
            host.netmoor().awaitConverged();

            for (var address : BEHIND_VPN) {
                assertThat(app.connect(address, 80).name()).isEqualTo(vpn.name());
                assertThat(app.connectUdp(address, 80).name()).isEqualTo(vpn.name());
            }
            if (!network.equals("inner")) {
                assertThat(app.probe(vpn.address(), 80)).isEqualTo(TIMED_OUT);
            }
        }
    }

    /** The gateway answers for the addresses behind it, and forwards nothing. */
    private static Container startVpn(ContainerSpec spec) {
        var vpn = spec.serving(80).start();
        vpn.execFromHost("sysctl", "net.ipv4.ip_forward=0", "net.ipv6.conf.all.forwarding=0");
        BEHIND_VPN.forEach(address -> vpn.execFromHost("ip", "address", "add", address, "dev", "lo"));
        return vpn;
    }

    private static Ip gatewayBeside(Ip address) {
        return Ip.of(address.toString().replaceFirst("[0-9a-f]+$", "1"));
    }
}
