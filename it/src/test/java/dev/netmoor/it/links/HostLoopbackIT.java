package dev.netmoor.it.links;

import static dev.netmoor.it.fixtures.OwnNetworks.assertNoneAnswered;
import static dev.netmoor.it.fixtures.OwnNetworks.on;
import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.EchoReply;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.Ip;
import dev.netmoor.it.lab.ProbeResult;
import dev.netmoor.it.lab.Scenario;
import java.util.List;

/** {@code localhost: host:PORT}, wherever on the host the server listens. */
class HostLoopbackIT {
    private static final Ip LOCALHOST = Ip.of("127.0.0.1");
    private static final Ip GATEWAY = Ip.of("172.17.0.1");

    @Scenario
    void onlyTheNamedLoopbackPortOpensAndOnlyToThatContainer(Host host) {
        var ports = "host:5432, host:5432/udp";
        var policy =
                "{version: 1, networks: {grid: {type: routed}}, containers: [{match: {name: app}, localhost: [%s]}]}";
        host.netmoor().applyPolicy(policy.formatted(ports));
        host.netmoor().awaitConverged();
        var inner = host.createNetwork("inner", "--internal");
        var app = host.run("app").start();
        var routed =
                on(host, "grid", "routed").label("netmoor.localhost", ports).start();
        var confined = host.run("confined")
                .on(inner)
                .label("netmoor.localhost", ports)
                .label("netmoor.egress", "5432 to host, 5432/udp to host")
                .label("netmoor.routes", "blackhole 0.0.0.0/0")
                .start();
        var stranger = host.run("stranger").start();
        host.netmoor().awaitConverged();
        host.serveOn(LOCALHOST, 5432, 22);

        for (var container : List.of(app, routed, confined)) {
            var answer = new EchoReply("host", 5432, container.address());
            assertThat(container.connect(LOCALHOST, 5432)).isEqualTo(answer);
            assertThat(container.connectUdp(LOCALHOST, 5432)).isEqualTo(answer);
        }
        stranger.execFromHost("sh", "-ec", """
                sysctl -qw net.ipv4.conf.all.route_localnet=1
                ip address del 127.0.0.1/8 dev lo
                ip route add 127.0.0.1 via 172.17.0.1""");
        assertNoneAnswered(
                () -> app.probe(GATEWAY, 22),
                () -> stranger.probe(GATEWAY, 5432),
                () -> stranger.probe(LOCALHOST, 5432),
                () -> stranger.probe(LOCALHOST, 22));

        stranger.execFromHost("ip", "address", "flush", "dev", "eth0");
        stranger.execFromHost("ip", "address", "add", app.address() + "/16", "dev", "eth0");
        host.exec("ip", "neighbor", "flush", "dev", "docker0");
        assertNoneAnswered(() -> stranger.probe(GATEWAY, 5432));

        var direct = app.open(GATEWAY, 5432);
        assertThat(direct.isAlive()).isTrue();
        host.netmoor().applyPolicy(policy.formatted("host:5433"));
        eventually(() -> assertThat(direct.isAlive()).isFalse());
        assertThat(app.probe(GATEWAY, 5432)).isEqualTo(ProbeResult.REFUSED);
    }

    @Scenario
    void aServerOnAnotherAddressOfTheHostIsReachedThere(Host host) {
        host.serve(81);
        host.run("web")
                .label("netmoor.publish", "83:80, 127.0.0.1:84:80")
                .serving(80)
                .start();
        var app = host.run("app")
                .label("netmoor.localhost", "host:81, host:81/udp, host:82, host:83, host:84")
                .label("netmoor.egress", "81-82 to 172.17.0.1, udp to 172.17.0.1, 80 to web")
                .start();
        assertThat(host.netmoor().awaitProblem("only for the host").toString()).contains("web:80");

        assertThat(app.connect(LOCALHOST, 81).name()).isEqualTo("host");
        assertThat(app.connectUdp(LOCALHOST, 81).name()).isEqualTo("host");
        assertThat(app.connect(LOCALHOST, 83).name()).isEqualTo("web");

        host.serveOn(GATEWAY, 82);
        eventually(() -> assertThat(app.connect(LOCALHOST, 82).name()).isEqualTo("host"));
    }
}
