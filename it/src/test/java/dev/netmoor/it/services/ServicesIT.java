package dev.netmoor.it.services;

import static dev.netmoor.it.lab.Eventually.promptly;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.Connection;
import dev.netmoor.it.lab.Container;
import dev.netmoor.it.lab.EchoReply;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Ip;
import dev.netmoor.it.lab.Node;
import dev.netmoor.it.lab.ProbeResult;
import dev.netmoor.it.lab.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;

class ServicesIT {
    private static final Ip VIP = Ip.of("10.96.0.10");
    private static final Ip LOOPBACK = Ip.of("127.0.0.1");
    private static final String SHOP = """
            name: shop
            x-quick: &quick {image: busybox, stop_signal: SIGKILL}
            services:
              web:
                <<: *quick
                expose: [80]
                healthcheck: {test: [CMD, test, "!", -e, /sick], interval: 500ms, retries: 1}
              app:
                <<: *quick
                labels: {netmoor.links: web}
            """;

    @Scenario
    @Tag("docker28")
    void aLinkFollowsComposeAsItScales(Host host) throws IOException {
        host.netmoor().turnOffFullPass();
        var file = Files.writeString(host.newDirectory().resolve("compose.yaml"), SHOP);
        Consumer<Integer> scale =
                count -> host.docker("compose", "--file", file, "up", "--detach", "--scale", "web=" + count);
        Supplier<String> app = () -> host.docker("exec", "shop-app-1", "cat", "/etc/hosts", "/dev/netmoor/env");

        scale.accept(3);
        host.netmoor().awaitConverged();
        promptly(
                host,
                () -> assertThat(app.get())
                        .contains(
                                " web web-1 ",
                                " web web-2 ",
                                " web web-3 ",
                                "WEB_PORT=",
                                "WEB_1_PORT=",
                                "WEB_3_PORT="));

        host.docker("exec", "shop-web-1", "touch", "/sick");
        promptly(
                host,
                () -> assertThat(app.get())
                        .contains(" web-1 ", " web web-2 ", "WEB_1_PORT=")
                        .doesNotContain(" web web-1 "));

        scale.accept(2);
        promptly(
                host,
                () -> assertThat(app.get())
                        .contains(" web web-2 ", "WEB_2_PORT=")
                        .doesNotContain("web-3", "WEB_3"));
    }

    @Scenario
    @HostWith(HostOption.IPV6)
    void connectionsAreBalancedOverHealthyMembersAndSurviveScaling(Host host, Client client) {
        host.netmoor().turnOffFullPass();
        host.netmoor().applyPolicy("""
                version: 1
                services:
                  web: {vip: [10.96.0.10, 'fd00:96::10'], ports: [80, 80/udp], publish: ['8080:80']}
                """);
        var app = host.run("app").label("netmoor.egress", "any to any").start();
        var stranger = host.run("stranger").on(host.createNetwork("other")).start();
        host.netmoor().awaitSettled();
        for (int again = 0; again < 10; again++) {
            assertThat(List.of(app.probe(VIP, 80), host.probe(VIP, 80), client.probe(host.address(), 8080)))
                    .containsOnly(ProbeResult.REFUSED);
        }

        var red = member(host, "red");
        host.netmoor().awaitConverged();
        var open = List.of(app.open(VIP, 80), client.open(host.address(), 8080));
        var datagrams = app.openUdp(VIP, 80);
        assertThat(datagrams.ask().name()).isEqualTo("red");

        member(host, "green");
        var blue = member(host, "blue");
        host.netmoor().awaitConverged();
        assertThat(List.of(
                        reached(app, VIP, 80),
                        reached(stranger, VIP, 80),
                        reached(red, VIP, 80),
                        reached(host, VIP, 80),
                        reached(app, Ip.of("fd00:96::10"), 80),
                        reached(host, LOOPBACK, 8080),
                        reached(client, host.address(), 8080),
                        reached(client, host.address6(), 8080)))
                .containsOnly(Set.of("red", "green", "blue"));
        assertThat(client.connect(host.address(), 8080).seenFrom()).isEqualTo(client.address());
        assertThat(client.probe(VIP, 80)).isEqualTo(ProbeResult.TIMED_OUT);
        assertThat(app.probe(VIP, 22)).isEqualTo(ProbeResult.REFUSED);
        assertThat(host.exec("nft", "list", "ruleset")).contains("virtual_shares4");

        blue.remove();
        host.docker("pause", "red");
        promptly(
                host,
                () -> assertThat(datagrams.probe() == ProbeResult.ANSWERED
                                && datagrams.ask().name().equals("green"))
                        .isTrue());
        assertThat(reached(app, VIP, 80)).containsExactly("green");
        host.docker("unpause", "red");
        assertThat(open).allMatch(Connection::isAlive);

        host.netmoor().applyPolicy("{version: 1, services: {web: {vip: 10.96.0.10, ports: 80, affinity: on}}}");
        var sticky = reached(app, VIP, 80);
        assertThat(sticky).hasSize(1);
        host.exec("nft", "delete", "table", "ip", "netmoor");
        promptly(host, () -> assertThat(app.probe(VIP, 80)).isEqualTo(ProbeResult.ANSWERED));
        assertThat(reached(app, VIP, 80)).isEqualTo(sticky);
    }

    @Scenario
    void localhostFollowsItsPeerAndKeepsTheLoopbackPrivate(Host host) {
        host.netmoor().turnOffFullPass();
        var app = host.run("app").start();
        var before = app.kernelState().withoutHandles();
        host.netmoor()
                .applyPolicy(
                        "{version: 1, containers: [{match: {name: app}, localhost: ['6543=db:5432', 'db:53/udp']}]}");
        assertThat(app.probe(LOOPBACK, 6543)).isEqualTo(ProbeResult.REFUSED);

        var db = host.run("db").serving(5432, 53).start();
        host.netmoor().awaitConverged();
        var datagrams = app.openUdp(LOOPBACK, 53);
        assertThat(app.connect("localhost", 6543)).isEqualTo(new EchoReply("db", 5432, app.address()));
        assertThat(datagrams.ask().name()).isEqualTo("db");

        host.run("successor").on(host.createNetwork("other")).serving(5432, 53).start();
        db.remove();
        host.docker("rename", "successor", "db");
        promptly(
                host,
                () -> assertThat(datagrams.probe() == ProbeResult.ANSWERED
                                && datagrams.ask().name().equals("successor"))
                        .isTrue());

        app.execFromHost("sh", "-ec", "nft delete table ip netmoor; sysctl -q net.ipv4.conf.all.route_localnet=0");
        promptly(host, () -> assertThat(app.probe(LOOPBACK, 6543)).isEqualTo(ProbeResult.ANSWERED));

        var rogue = host.run("rogue").start();
        var send = "nsenter -n -t %s packets udp %s 0 %s %%s 99 %%s"
                .formatted(
                        rogue.inspect().at("/State/Pid"),
                        app.ip("link show eth0").at("/0/address").asText(),
                        rogue.address());
        assertThat(app.execFromHost(
                        "packets",
                        "catch",
                        "udp",
                        99,
                        "sh",
                        "-ec",
                        send.formatted(app.address(), "open") + ";" + send.formatted(LOOPBACK, "private")))
                .isEqualTo("open");

        host.netmoor().applyPolicy("version: 1");
        assertThat(app.kernelState().withoutHandles().changesSince(before)).isEmpty();
    }

    private static Container member(Host host, String name) {
        return host.run(name).label("netmoor.service", "web").serving(80).start();
    }

    /** With this many connections, one of three members is missed only once in ten million runs. */
    private static Set<String> reached(Node from, Ip address, int port) {
        return IntStream.range(0, 45)
                .mapToObj(each -> from.connect(address, port).name())
                .collect(Collectors.toSet());
    }
}
