package dev.netmoor.it.firewall;

import static dev.netmoor.it.lab.Eventually.eventually;
import static dev.netmoor.it.lab.ProbeResult.ANSWERED;
import static dev.netmoor.it.lab.ProbeResult.TIMED_OUT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.fixtures.Outside;
import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Ip;
import dev.netmoor.it.lab.OnBothEngines;
import dev.netmoor.it.lab.Probes;
import dev.netmoor.it.lab.Scenario;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;

class ClosedByDefaultIT {
    private static final String INBOUND = "version: 1\nhost: {firewall: {inbound: closed}}\n";
    private static final String OUTBOUND = "version: 1\nhost: {firewall: {outbound: closed}}\n";

    @Scenario
    @OnBothEngines
    @HostWith(HostOption.IPV6)
    void aForgottenPortIsClosedEvenIfTheDaemonNeverSawIt(Host host, Client client) {
        var plain = host.createNetwork("plain");
        var early = host.run("early")
                .on(plain)
                .options("-p", "6379:6379")
                .serving(6379)
                .start();
        var neighbor = host.run("neighbor").on(plain).start();
        host.run("public")
                .on(plain)
                .options("-p", "80:80")
                .label("netmoor.allow", "80 from @internet")
                .serving(80)
                .start();
        addMachineBehindBridge(host, "br-lan", 1);
        var open = client.open(host.address(), 6379);
        var relayed = client.open(host.address6(), 6379);
        assertThat(host.netmoor().run("doctor").out())
                .contains("early", "6379/tcp")
                .doesNotContain("public");

        host.netmoor().applyPolicy(INBOUND);

        assertThat(host.netmoor().awaitProblem("port-closed").path("cause").asText())
                .contains("6379/tcp");
        assertThat(Probes.inParallel(List.of(open, relayed), each -> each.isAlive() ? ANSWERED : TIMED_OUT)
                        .values())
                .containsOnly(TIMED_OUT);
        assertClosed(host, 6379);
        assertThat(client.connect(host.address(), 80).name()).isEqualTo("public");
        assertThat(client.connect(host.address6(), 80).name()).isEqualTo("public");
        assertThat(host.connect(Ip.of("127.0.0.1"), 6379).name()).isEqualTo("early");
        assertThat(neighbor.connect(early.address(), 6379).name()).isEqualTo("early");
        assertThat(host.netmoor().run("why", client.address(), "host:6379").out())
                .contains("blocked", "inbound is closed");
        assertThat(host.netmoor().run("doctor").out()).doesNotContain("early");

        host.netmoor().kill();
        early.remove();
        host.run("successor").on(plain).options("-p", "7001:6379").serving(6379).start();
        host.run("dual")
                .on(host.createDualStackNetwork("new"))
                .options("-p", "7002:80")
                .serving(80)
                .start();
        var named = host.createNetwork("named", "-o", "com.docker.network.bridge.name=shop0");
        var server = host.run("server")
                .on(named)
                .options("-p", "7003:80")
                .serving(80)
                .start();
        var caller = host.run("caller").on(named).start();
        addMachineBehindBridge(host, "virbr0", 2);
        client.serve(80);

        // The bridge floods the first round to an old MAC address. In the second, the host resolves the new one.
        assertClosed(host, 7001, 7002, 7003);
        host.sh("ip neighbor flush all");
        assertClosed(host, 7001, 7002, 7003);
        assertThat(caller.connect(server.address(), 80).name()).isEqualTo("server");
        assertThat(caller.probe(client.address(), 80)).isEqualTo(ANSWERED);
        assertThat(client.connect(host.address(), 80).name()).isEqualTo("public");
        for (int machine = 1; machine <= 2; machine++) {
            assertThat(client.connect(Ip.of("10.77." + machine + ".2"), 80).name())
                    .isEqualTo("vm");
        }

        host.netmoor().start().awaitConverged();
        assertClosed(host, 7001, 7002, 7003);
        assertThat(host.connect(Ip.of("127.0.0.1"), 7003).name()).isEqualTo("server");
    }

    @Scenario
    @Tag("long")
    void whatAClientSentToTheProxyEarlyIsNeverDelivered(Host host, Client client) {
        host.netmoor().applyPolicy(INBOUND);
        host.netmoor().daemon().signal("STOP");

        var sink = host.run("sink")
                .options("-p", "6380:6380")
                .command("sh", "-c", "sleep 600 | nc -l -p 6380")
                .start();
        var sender = client.spawn(
                "sender",
                "bash",
                "-c",
                "exec 3<>/dev/tcp/" + host.address6() + "/6380; echo FLUSHALL >&3; echo sent; sleep 30");
        eventually(() -> assertThat(sender.output()).contains("sent"));
        eventually(
                () -> assertThat(host.exec("ss", "-Htn", "state", "syn-sent")).contains(sink.address() + ":6380"));

        host.netmoor().daemon().signal("CONT");

        eventually(
                () -> assertThat(host.exec("ss", "-Htn", "state", "syn-sent")).isEmpty());
        host.netmoor().awaitConverged();
        host.exec("bash", "-c", "echo hello >/dev/tcp/127.0.0.1/6380");
        eventually(() -> assertThat(sink.logs()).contains("hello").doesNotContain("FLUSHALL"));
    }

    @Scenario
    @Tag("long")
    void portsStayClosedThroughARestartOfDockerdAndOfTheHost(Host host, Client client) {
        host.netmoor().applyPolicy(INBOUND);
        host.run("redis")
                .options("-p", "6379:6379", "--restart=always")
                .serving(6379)
                .start();
        host.netmoor().awaitConverged();
        var attempts = List.of(client.stream(host.address(), 6379), client.stream(host.address6(), 6379));

        host.dockerd().restart();
        eventually(() -> assertThat(host.probe(Ip.of("127.0.0.1"), 6379)).isEqualTo(ANSWERED));

        // A boot starts with no rules, and the unit starts the daemon before dockerd.
        host.dockerd().stop();
        host.netmoor().kill();
        host.sh("nft flush ruleset; ip link delete docker0");
        host.netmoor().start();
        host.netmoor().kill();
        host.dockerd().start();
        eventually(() -> assertThat(host.docker("ps")).contains("redis"));
        assertClosed(host, 6379);

        host.netmoor().start();
        eventually(() -> assertThat(host.probe(Ip.of("127.0.0.1"), 6379)).isEqualTo(ANSWERED));
        assertThat(attempts)
                .allSatisfy(stream -> assertThat(stream.stop().answered()).isZero());
    }

    @Scenario
    @Tag("long")
    @HostWith(HostOption.NO_DAEMON)
    void theHostIsClosedBeforeDockerdHasEverAnswered(Host host) {
        host.dockerd().stop();
        host.netmoor().writePolicy(INBOUND);
        host.netmoor().launch();
        eventually(() -> assertThat(host.netmoor().log()).contains("close inbound IPv6"));
        host.netmoor().kill();

        host.dockerd().start();
        host.run("redis").options("-p", "6379:6379").serving(6379).start();

        assertClosed(host, 6379);
        host.netmoor().start().awaitConverged();
        assertThat(host.probe(Ip.of("127.0.0.1"), 6379)).isEqualTo(ANSWERED);
    }

    @Scenario
    @OnBothEngines
    void withOutboundClosedAContainerReachesOnlyItsNetworksAndLinks(Host host, Client client) {
        var names = Outside.startNameServer(host, "secret.test 60 A 198.51.100.10");
        client.serve(80);
        host.serve(9000, 9001);
        var front = host.createNetwork("front");
        var db = host.run("db")
                .on(host.createNetwork("back"))
                .exposing(5432)
                .serving(5432, 80)
                .start();
        var peer = host.run("peer").on(front).serving(80).start();
        var app = host.run("app")
                .on(front)
                .options("-p", "8080:80")
                .label("netmoor.links", "db")
                .label("netmoor.localhost", "host:9000")
                .serving(80)
                .start();
        var allowed = host.run("allowed")
                .on(front)
                .label("netmoor.egress", "80 to @internet")
                .start();
        host.netmoor().awaitConverged();
        var open = app.open(client.address(), 80);

        host.netmoor().applyPolicy(OUTBOUND);
        host.netmoor().awaitConverged();

        assertThat(open.isAlive()).isFalse();
        assertThat(Probes.inParallel(
                                List.of(
                                        Map.entry(client.address(), 80),
                                        Map.entry(host.address(), 9001),
                                        Map.entry(db.address(), 80)),
                                to -> app.probe(to.getKey(), to.getValue()))
                        .values())
                .containsOnly(TIMED_OUT);
        assertThat(Outside.dig(app, "secret.test")).contains("NXDOMAIN");
        assertThat(names.output()).doesNotContain("secret");
        assertThat(app.connect("peer", 80).name()).isEqualTo("peer");
        assertThat(app.connect("db", 5432).name()).isEqualTo("db");
        assertThat(app.probe(Ip.of("127.0.0.1"), 9000)).isEqualTo(ANSWERED);
        assertThat(client.connect(host.address(), 8080).name()).isEqualTo("app");
        assertThat(allowed.probe(client.address(), 80)).isEqualTo(ANSWERED);

        host.netmoor().kill();
        var unseen = host.createNetwork("unseen");
        var first = host.run("first").on(unseen).serving(80).start();
        var second = host.run("second").on(unseen).start();
        assertThat(second.probe(client.address(), 80)).isEqualTo(TIMED_OUT);
        assertThat(second.probe(host.address(), 9001)).isEqualTo(TIMED_OUT);
        addMachineBehindBridge(host, "uplink0", 1);
        assertThat(host.exec(
                        "ip", "netns", "exec", "vm1", "timeout", 5, "bash", "-c", "head -1 </dev/tcp/10.77.1.1/9001"))
                .startsWith("host");
        assertThat(second.connect(first.address(), 80).name()).isEqualTo("first");
        assertThat(peer.probe(client.address(), 80)).isEqualTo(TIMED_OUT);
    }

    private static void assertClosed(Host host, Integer... ports) {
        var targets = Stream.of(host.address(), host.address6())
                .flatMap(address -> Stream.of(ports).map(port -> Map.entry(address, port)))
                .toList();
        assertThat(Probes.inParallel(targets, to -> host.client().probe(to.getKey(), to.getValue())))
                .allSatisfy((to, result) -> assertThat(result).as("%s", to).isNotEqualTo(ANSWERED));
    }

    /** Adds a routed bridge with one machine on it, as libvirt would. */
    private static void addMachineBehindBridge(Host host, String bridge, int number) {
        host.sh("""
                ip netns add vm%2$d
                ip link add %1$s up type bridge
                ip address add 10.77.%2$d.1/24 dev %1$s
                ip link add vnet%2$d up master %1$s type veth peer name eth0 netns vm%2$d
                ip -n vm%2$d address add 10.77.%2$d.2/24 dev eth0
                ip -n vm%2$d link set eth0 up
                ip -n vm%2$d route add default via 10.77.%2$d.1
                iptables -I FORWARD -o %1$s -j ACCEPT
                iptables -I FORWARD -i %1$s -j ACCEPT
                """.formatted(bridge, number));
        host.spawn("vm", "ip", "netns", "exec", "vm" + number, "serve", "vm", 80);
        eventually(() ->
                assertThat(host.probe(Ip.of("10.77." + number + ".2"), 80)).isEqualTo(ANSWERED));
        host.client().exec("ip", "route", "replace", "10.77." + number + ".0/24", "via", host.address());
    }
}
