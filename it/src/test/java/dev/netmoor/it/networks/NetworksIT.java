package dev.netmoor.it.networks;

import static dev.netmoor.it.fixtures.OwnNetworks.assertNoneAnswered;
import static dev.netmoor.it.fixtures.OwnNetworks.declare;
import static dev.netmoor.it.fixtures.OwnNetworks.on;
import static dev.netmoor.it.lab.Eventually.eventually;
import static dev.netmoor.it.lab.Eventually.promptly;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.EchoReply;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.Ip;
import dev.netmoor.it.lab.Network;
import dev.netmoor.it.lab.OnBothEngines;
import dev.netmoor.it.lab.ProbeResult;
import dev.netmoor.it.lab.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;

class NetworksIT {
    private static final String FIRST_INSTRUCTIONS = """
            ip route; ip -6 route
            timeout 2 nc 192.0.2.2 443; timeout 2 nc 2001:db8::2 443; timeout 0.3 nc 192.0.2.2 444
            exec serve app 80 81""";

    @Scenario
    @OnBothEngines(always = true)
    void settingsAreInPlaceAtTheFirstInstructionWithTheDaemonFrozen(Host host, Client client) {
        host.netmoor().turnOffFullPass();
        declare(host, """
                backend: {subnets: [10.40.0.0/24, 'fd00:40::/64']}
                grid: {type: routed, ipv6: on}""");
        client.serve(443, 444);
        host.exec("before-each-start", "kill -STOP " + host.netmoor().daemon().pid());

        for (var network : List.of("backend", "grid")) {
            var app = on(host, network, "app")
                    .options("-p", "8080:80", "-p", "8082:81")
                    .label("netmoor.publish", "8081:80")
                    .label("netmoor.allow", "80 from any")
                    .label("netmoor.egress", "443 to any")
                    .label("netmoor.routes", "10.8.0.0/24 via host, blackhole 10.66.0.0/16")
                    .command("sh", "-c", FIRST_INSTRUCTIONS)
                    .start();
            eventually(() -> assertThat(client.probe(host.address(), 8080)).isEqualTo(ProbeResult.ANSWERED));

            assertThat(app.logs())
                    .contains(
                            "default via",
                            "10.8.0.0/24 via",
                            "10.66.0.0/16",
                            "client 443 192.0.2.1",
                            "client 443 2001:db8::1")
                    .doesNotContain("client 444");
            assertThat(client.connect(host.address6(), 8081).seenFrom()).isEqualTo(client.address6());
            assertThat(host.probe(Ip.of("127.0.0.1"), 8080)).isEqualTo(ProbeResult.ANSWERED);
            assertNoneAnswered(
                    () -> client.probe(host.address(), 8082),
                    () -> client.probe(app.address(), 80),
                    () -> client.probe(app.address6(), 80));

            host.netmoor().daemon().signal("CONT");
            assertThat(host.netmoor().awaitConverged().at("/containers/0/ports").findValuesAsText("hostPorts"))
                    .contains("8080", "8081");
            assertThat(app.netmoorRoutes()).contains("blackhole 10.66.0.0/16");
            assertThat(on(host, network, "rival")
                            .options("-p", "8080:80")
                            .command("true")
                            .runToEnd()
                            .err())
                    .contains("app has the port");
            app.remove();
        }
        host.netmoor().awaitConverged();
        assertThat(host.netmoor().loggedChanges()).noneMatch(line -> line.contains("repaired"));

        host.netmoor().applyPolicy("version: 1");
        eventually(() -> assertThat(host.docker("network", "ls")).doesNotContain("netmoor"));
        promptly(
                host,
                () -> assertThat(host.exec("ip", "-brief", "link") + host.netmoorRoutes())
                        .doesNotContain("nm", "blackhole"));
    }

    @Scenario
    @OnBothEngines
    void networksMadeThroughDockerAreIsolatedAsAsked(Host host, Client client) {
        host.exec("ip", "link", "set", "eth0", "mtu", 1400);
        client.serve(443);
        var tiny = create(host, "tiny", "--ipam-driver=netmoor", "--subnet=10.41.0.0/30", "--subnet=10.41.1.0/30");
        var quiet = create(host, "quiet", "-o", "icc=off", "-o", "mtu=1300");
        var sealed = create(host, "sealed", "--internal");
        var grid = create(host, "grid", "-o", "type=routed");
        var first = host.run("first").on(tiny).serving(80).start();
        var second = host.run("second").on(tiny).start();
        var shy = host.run("shy").on(quiet).exposing(80).serving(80, 81).start();
        var friend = host.run("friend").on(quiet).label("netmoor.links", "shy").start();
        var inmate = host.run("inmate").on(sealed).start();
        var east = host.run("east").on(grid).serving(80).start();
        var west = host.run("west").on(grid).start();
        var dockers = host.run("dockers").options("-p", "8080:80").serving(80).start();
        host.netmoor().awaitConverged();
        inmate.execFromHost(
                "ip",
                "route",
                "add",
                "default",
                "via",
                inmate.address().toString().replaceFirst("[0-9]+$", "1"));

        var freed = second.address();
        assertThat(List.of(first.address(), freed)).containsExactlyInAnyOrder(Ip.of("10.41.0.2"), Ip.of("10.41.1.2"));
        assertThat(second.connect("first", 80)).isEqualTo(new EchoReply("first", 80, freed));
        assertThat(west.connect("east", 80).seenFrom()).isEqualTo(west.address());
        assertThat(List.of(first, shy, east))
                .allMatch(from -> from.connect(client.address(), 443).seenFrom().equals(host.address())
                        && from.probe(host.address(), 8080) == ProbeResult.ANSWERED);
        assertThat(List.of(friend.probe(shy.address(), 80), host.probe(east.address(), 80)))
                .containsOnly(ProbeResult.ANSWERED);
        assertThat(Stream.of(first, shy)
                        .map(each -> each.ip("link show eth0").at("/0/mtu").asInt()))
                .containsExactly(1400, 1300);
        assertNoneAnswered(
                () -> friend.probe(shy.address(), 81),
                () -> inmate.probe(client.address(), 443),
                () -> first.probe(east.address(), 80),
                () -> west.probe(first.address(), 80),
                () -> dockers.probe(first.address(), 80),
                () -> dockers.probe(east.address(), 80),
                () -> first.probe(dockers.address(), 80),
                () -> west.probe(dockers.address(), 80));
        var forge = "nsenter -n -t %s packets udp %s 0 %%s %s 53 %%s"
                .formatted(
                        west.inspect().at("/State/Pid"),
                        west.ip("neighbor").at("/0/lladdr").asText(),
                        east.address());
        assertThat(east.execFromHost(
                        "packets",
                        "catch",
                        "udp",
                        53,
                        "sh",
                        "-ec",
                        forge.formatted(west.address(), "genuine") + ";"
                                + forge.formatted(west.address() + "0", "forged")))
                .isEqualTo("genuine");

        assertThat(host.run("third").on(tiny).command("true").runToEnd().err())
                .contains("the network tiny has no IPv4 address left");
        assertThat(host.dockerd()
                        .attempt("network", "create", "-d", "netmoor", "-o", "tpye=routed", "bad")
                        .err())
                .contains("did you mean \"type\"");
        assertThat(host.dockerd()
                        .attempt("network", "create", "-d", "netmoor", "--subnet=192.0.2.0/25", "bad")
                        .err())
                .contains("which the host reaches by eth0");

        tiny.disconnect(second);
        tiny.connect(west);
        assertThat(west.connect(first.address(), 80).seenFrom()).isEqualTo(freed);
        host.netmoor().awaitConverged();
    }

    @Scenario
    @Tag("long")
    void underComposeAReplicaKeepsItsAddressAndAnInterfaceGetsItsName(Host host, Client client) throws IOException {
        var file = Files.writeString(host.newDirectory().resolve("compose.yaml"), """
                name: shop
                networks: {default: {driver: netmoor, ipam: {driver: netmoor}}}
                services:
                  web: {image: busybox, stop_signal: SIGKILL, command: serve web 80, ports: ["8080:80"]}
                """);
        assertThat(host.netmoor().run("diff", "--compose", file).out())
                .contains("type bridge", "+ port 0.0.0.0:8080/tcp -> <address of shop-web-1>:80");

        for (int round = 0; round < 2; round++) {
            host.docker("compose", "--file", file, "up", "--detach", "--force-recreate");
            eventually(() -> assertThat(client.probe(host.address(), 8080)).isEqualTo(ProbeResult.ANSWERED));
            assertThat(host.netmoor()
                            .awaitConverged()
                            .at("/containers/0/addresses/0")
                            .asText())
                    .isEqualTo("10.109.0.2");
        }

        if (host.engine().isAtLeast(28)) {
            var named = on(host, "name=shop_default,driver-opt=com.docker.network.endpoint.ifname=uplink", "named")
                    .label("netmoor.routes", "10.8.0.0/24 via 10.109.0.2")
                    .start();
            host.netmoor().awaitConverged();
            assertThat(named.ip("route").findValuesAsText("dev")).hasSize(3).containsOnly("uplink");
            assertThat(named.connect("web", 80).name()).isEqualTo("web");
            assertThat(host.netmoor().log()).doesNotContain("WARNING");
        }
    }

    private static Network create(Host host, String name, Object... options) {
        return host.createNetwork(
                name,
                Stream.concat(Stream.of("--driver=netmoor"), Stream.of(options)).toArray());
    }
}
