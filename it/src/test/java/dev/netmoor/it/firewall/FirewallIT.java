package dev.netmoor.it.firewall;

import static dev.netmoor.it.lab.Eventually.eventually;
import static dev.netmoor.it.lab.ProbeResult.ANSWERED;
import static dev.netmoor.it.lab.ProbeResult.TIMED_OUT;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Container;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Ip;
import dev.netmoor.it.lab.OnBothEngines;
import dev.netmoor.it.lab.ProbeResult;
import dev.netmoor.it.lab.Probes;
import dev.netmoor.it.lab.Scenario;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

class FirewallIT {
    /** cat writes directly to the socket. nc would copy in pieces so small that none might exceed the path MTU. */
    private static final String ECHO_MUCH = ": >/tmp/echo; seq 20000 >/tmp/much;"
            + " nc %s 443 -e timeout 20 sh -c 'cat /tmp/much & grep -m1 -x 20000 >/tmp/echo'; cat /tmp/echo";

    @Scenario
    @HostWith(HostOption.IPV6)
    void allowRulesFollowTheirPeersAndRemovingOneEndsItsConnections(Host host, Client client) {
        host.sh("echo 0 | tee /proc/sys/net/bridge/bridge-nf-call-ip*tables");
        host.run("earlier").start(); // Docker makes some of its tables for the first container.
        var before = host.kernelState().withoutHandles();
        var db = host.run("db")
                .label("netmoor.allow", "5432 from label:role=app")
                .label("netmoor.egress", "none")
                .serving(5432, 22)
                .start();
        host.netmoor().writePolicy("{version: 1, containers: [{match: {name: db}, allow: [22 from host]}]}");
        var app = host.run("app").label("role", "app").start();
        eventually(() -> assertThat(host.probe(db.address(), 22)).isEqualTo(ANSWERED));
        eventually(() -> assertThat(app.probe(db.address6(), 5432)).isEqualTo(ANSWERED));

        var kept = app.open(db.address(), 5432);
        var ended = host.open(db.address6(), 22);
        host.netmoor().writePolicy("version: 1");
        eventually(() -> assertThat(host.probe(db.address(), 22)).isEqualTo(TIMED_OUT));
        assertThat(ended.isAlive()).isFalse();
        assertThat(kept.isAlive()).isTrue();

        client.serve(443);
        assertThat(app.probe(client.address(), 443)).isEqualTo(ANSWERED);
        long dropped = drops(host).path("outbound").asLong();
        assertThat(db.probeUdp(client.address(), 443)).isEqualTo(TIMED_OUT);
        assertThat(drops(host).path("outbound").asLong()).isEqualTo(dropped + 1);
        assertThat(drops(host).path("inbound").asLong()).isPositive();

        // The address is reassigned while netmoor is down, and the new container must not inherit the access.
        var address = app.address();
        host.netmoor().kill();
        app.remove();
        var heir = host.run("heir").start();
        assertThat(heir.address()).isEqualTo(address);
        assertThat(heir.probe(db.address(), 5432)).isNotEqualTo(ANSWERED);
        host.netmoor().start().awaitConverged();
        eventually(() -> assertThat(heir.probe(client.address(), 443)).isEqualTo(ANSWERED));
        assertThat(heir.probe(db.address(), 5432)).isNotEqualTo(ANSWERED);

        db.remove();
        heir.remove();
        host.netmoor().awaitConverged();
        assertThat(host.kernelState().withoutHandles().changesSince(before)).isEmpty();
    }

    @Scenario
    @HostWith(HostOption.IPV6)
    void pathMtuDiscoveryWorksWithAllowAndEgress(Host host, Client client) {
        var app = host.run("app")
                .label("netmoor.allow", "none")
                .label("netmoor.egress", "443 to any, icmp to host")
                .start();
        host.netmoor().awaitConverged();
        client.serve(443);
        host.exec("ip", "link", "set", "eth0", "mtu", 1300);
        // The link would silently drop the client's large segments. The client still advertises a large MSS.
        Stream.of(host.address(), host.address6())
                .forEach(to -> client.exec("ip", "route", "add", to, "dev", "eth0", "mtu", 1300, "advmss", 1400));

        for (var server : List.of(client.address(), client.address6())) {
            assertThat(app.sh(ECHO_MUCH.formatted(server))).isEqualTo("20000");
            assertThat(app.execFromHost("ip", "route", "get", server)).contains("mtu 1300");
        }
        assertThat(Stream.of(host.address(), host.address6(), client.address())
                        .map(to -> app.attempt("ping", "-c1", "-W1", to).exitCode()))
                .containsExactly(0, 0, 1);
    }

    @Scenario
    @OnBothEngines(always = true)
    void dockerProxyDoesNotHideClientsFromTheFirewall(Host host, Client client) {
        host.run("db")
                .options("-p", "8080:80", "-p", "8081:81")
                .label("netmoor.allow", "80 from host, 80 from friend, 81 from 2001:db8::2")
                .serving(80, 81)
                .start();
        var friend = host.run("friend").start();
        var stranger = host.run("stranger").start();
        host.netmoor().awaitConverged();

        assertThat(host.probe(Ip.of("127.0.0.1"), 8080)).isEqualTo(ANSWERED);
        assertThat(friend.connect(host.address(), 8080).seenFrom()).isEqualTo(friend.address());
        assertThat(stranger.probe(host.address(), 8080)).isEqualTo(TIMED_OUT);
        assertThat(client.probe(host.address6(), 8080)).isEqualTo(TIMED_OUT);
        assertThat(client.probe(host.address6(), 8081)).isEqualTo(ANSWERED);
        assertThat(client.probe(host.address(), 8081)).isEqualTo(TIMED_OUT);
        assertThat(stranger.probe(host.address(), 8081)).isEqualTo(TIMED_OUT);
    }

    @Scenario
    @HostWith(HostOption.IPV6)
    void netAdminAndAddressSpoofingDoNotBypassTheFirewall(Host host, Client client) {
        var db = host.run("db")
                .options("--cap-add=NET_ADMIN")
                .label("netmoor.allow", "any from web, any from 10.0.0.0/8")
                .label("netmoor.egress", "none")
                .label("netmoor.publish", "53:53/udp")
                .serving(80)
                .start();
        var web = host.run("web").start();
        var rogue = host.run("rogue").options("--cap-add=NET_ADMIN").serving(80).start();
        host.netmoor().awaitConverged();
        client.serve(443);

        // The container with the firewall gives itself other addresses.
        db.sh(
                "ip address add 172.17.9.9/16 dev eth0; ip address add fd00:d0c::99/64 dev eth0; ip route replace default via 172.17.0.1 src 172.17.9.9; ip route add "
                        + rogue.address() + " dev eth0 src 172.17.9.9");
        assertThat(web.probe(db.address(), 80)).isEqualTo(ANSWERED);
        assertThat(Probes.inParallel(
                                List.<Supplier<ProbeResult>>of(
                                        () -> rogue.probe(Ip.of("172.17.9.9"), 80),
                                        () -> host.probe(Ip.of("172.17.9.9"), 80),
                                        () -> rogue.probe(Ip.of("fd00:d0c::99"), 80),
                                        () -> db.probe(client.address(), 443),
                                        () -> db.probe(rogue.address(), 80)),
                                Supplier::get)
                        .values())
                .doesNotContain(ANSWERED);

        // Other containers spoof an allowed source address: on the bridge, through the host, and behind VLAN tags.
        String dbMac = macOf(db.ip("link show eth0"));
        String gatewayMac = macOf(host.ip("link show docker0"));
        var sendings = new ArrayList<>(List.of(send(web, dbMac, 0, web.address(), db.address(), "genuine")));
        for (int tags = 0; tags < 3; tags++) {
            for (var source : List.of(web.address(), Ip.of("10.0.0.1"))) {
                sendings.add(send(rogue, dbMac, tags, source, db.address(), "bridged-" + tags + "-" + source));
                sendings.add(send(rogue, gatewayMac, tags, source, host.address(), "routed-" + tags + "-" + source));
            }
        }
        sendings.add("on-client packets udp " + macOf(host.ip("link show eth0")) + " 0 " + web.address() + " "
                + host.address() + " 53 from-outside");
        assertThat(db.execFromHost("packets", "catch", "udp", 53, "sh", "-ec", String.join(";", sendings)))
                .isEqualTo("genuine");

        rogue.execFromHost(
                "sh",
                "-ec",
                "ip address add " + web.address6() + "/128 dev eth0 nodad; ip route add " + db.address6()
                        + " dev eth0 src " + web.address6());
        assertThat(rogue.probe(db.address6(), 80)).isNotEqualTo(ANSWERED);
        assertThat(web.probe(db.address6(), 80)).isEqualTo(ANSWERED);
    }

    @Scenario
    void aBridgeThatStopsCallingNetfilterIsBlockedAndThenRepaired(Host host) {
        host.sh("echo 0 | tee /proc/sys/net/bridge/bridge-nf-call-ip*tables");
        var db = host.run("db")
                .label("netmoor.allow", "80 from web")
                .serving(80, 81)
                .start();
        var web = host.run("web").start();
        host.netmoor().awaitConverged();

        host.netmoor().daemon().signal("STOP");
        host.exec("ip", "link", "set", "docker0", "type", "bridge", "nf_call_iptables", 0);
        assertThat(web.probe(db.address(), 81)).isEqualTo(TIMED_OUT);
        host.netmoor().daemon().signal("CONT");

        eventually(() -> assertThat(web.probe(db.address(), 80)).isEqualTo(ANSWERED));
        assertThat(web.probe(db.address(), 81)).isEqualTo(TIMED_OUT);
    }

    private static JsonNode drops(Host host) {
        return host.netmoor().get("/v1/containers/db").json().path("drops");
    }

    private static String macOf(JsonNode links) {
        return links.path(0).path("address").asText();
    }

    private static String send(Container from, String mac, int tags, Ip source, Ip to, String text) {
        return "nsenter -n -t %s packets udp %s %d %s %s 53 %s"
                .formatted(from.inspect().at("/State/Pid"), mac, tags, source, to, text);
    }
}
