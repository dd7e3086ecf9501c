package dev.netmoor.it.networks;

import static dev.netmoor.it.fixtures.OwnNetworks.declare;
import static dev.netmoor.it.fixtures.OwnNetworks.on;
import static dev.netmoor.it.lab.Eventually.promptly;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Client;
import dev.netmoor.it.lab.EchoReply;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.Ip;
import dev.netmoor.it.lab.OnBothEngines;
import dev.netmoor.it.lab.ProbeResult;
import dev.netmoor.it.lab.Scenario;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;

class AttachingIT {
    private static final String NETWORKS = """
            lan: {type: macvlan, parent: eth0, subnets: 192.0.2.0/24, gateway: 192.0.2.2, ranges: 192.0.2.128/25, reserved: 192.0.2.128/31, host-address: 192.0.2.250}
            backend: {subnets: [10.40.0.0/24, 'fd00:40::/64']}
            grid: {type: routed, subnets: [10.42.0.0/24, 'fd00:42::/64']}""";

    @Scenario
    void runningContainersAreAttachedAndReattachedAtEachStart(Host host, Client client) {
        declare(host, NETWORKS);
        client.serve(443);
        var printer = on(host, "lan", "printer").serving(80).start();
        var app = on(host, "none", "app")
                .label("netmoor.networks", "grid")
                .label("netmoor.publish", "8080:80")
                .serving(80)
                .start();
        host.netmoor()
                .run("attach", "app", "lan", "ip=192.0.2.9", "mac=02:00:00:00:00:09", "ifname=lan0")
                .orFail();

        assertThat(client.connect(Ip.of("192.0.2.130"), 80)).isEqualTo(new EchoReply("printer", 80, client.address()));
        assertThat(host.connect(printer.address(), 80).seenFrom()).isEqualTo(Ip.of("192.0.2.250"));
        for (int start = 0; start < 2; start++) {
            host.netmoor().awaitConverged();
            assertThat(app.ip("link").findValuesAsText("ifname")).contains("eth0", "lan0");
            assertThat(app.connect(printer.address(), 80).seenFrom()).isEqualTo(Ip.of("192.0.2.9"));
            assertThat(host.connect(Ip.of("fd00:42::2"), 80).name()).isEqualTo("app");
            app.restart();
        }

        assertThat(host.netmoor().run("attach", "app", "backend", "ifname=lan0").err())
                .contains("the container already has an interface named lan0");
        assertThat(host.netmoor()
                        .run("attach", "printer", "grid", "ip=10.42.0.2")
                        .err())
                .contains("10.42.0.2 is taken by app");
        host.netmoor().run("detach", "app", "backend").orFail();
        host.netmoor().run("detach", "app", "lan").orFail();
        host.netmoor().awaitConverged();
        assertThat(app.ip("link").findValuesAsText("ifname")).doesNotContain("lan0", "eth1");
        assertThat(client.connect(host.address(), 8080)).isEqualTo(new EchoReply("app", 80, client.address()));
        assertThat(app.connect(client.address6(), 443).seenFrom()).isEqualTo(host.address6());

        assertThat(on(host, "lan", "guarded")
                        .label("netmoor.allow", "none")
                        .command("true")
                        .runToEnd()
                        .err())
                .contains("macvlan network lan does not pass the host");
        boolean hasVlans = host.attempt("ip", "link", "add", "link", "eth0", "probe", "type", "vlan", "id", 7)
                        .exitCode()
                == 0;
        assertThat(host.dockerd()
                        .attempt(
                                "network",
                                "create",
                                "-d",
                                "netmoor",
                                "-o",
                                "type=macvlan",
                                "-o",
                                "parent=eth0.20",
                                "tagged")
                        .err()
                        .contains("this kernel has no vlan devices"))
                .isEqualTo(!hasVlans);
    }

    @Scenario
    @OnBothEngines
    @Tag("long")
    void deletedObjectsAreRestoredAndChangesNeedNoRestart(Host host, Client client) {
        host.netmoor().turnOffFullPass();
        declare(host, NETWORKS);
        on(host, "backend", "early").start();
        var web = on(host, "backend", "web")
                .options("--restart=always", "-p", "8080:80")
                .label("netmoor.allow", "80 from any")
                .serving(80, 81)
                .start();
        var api = on(host, "grid", "api").options("-p", "8081:80").serving(80).start();
        var printer = on(host, "lan", "printer").serving(80).start();
        var addresses = List.of(web.address(), printer.address());
        Runnable allAnswer = () -> assertThat(List.of(
                        client.probe(host.address(), 8080),
                        client.probe(host.address6(), 8080),
                        client.probe(host.address(), 8081),
                        client.probe(host.address6(), 8081),
                        client.probe(addresses.get(1), 80)))
                .containsOnly(ProbeResult.ANSWERED);
        host.netmoor().awaitConverged();

        for (var damage : List.of(
                "ip link del nm-backend",
                "ip address flush dev nm-backend scope global",
                "for end in /sys/class/net/vethnm*; do ip link del ${end##*/}; done",
                "nft flush ruleset")) {
            host.sh(damage);
            promptly(host, allAnswer);
        }
        for (var damage :
                List.of("ip address flush dev eth0 scope global", "ip link set eth0 down", "ip link del eth0")) {
            List.of(web, api, printer).forEach(container -> container.execFromHost("sh", "-c", damage));
            promptly(host, allAnswer);
        }
        host.netmoor().awaitConverged();

        host.docker("rm", "--force", "early");
        web.restart();
        assertThat(web.address()).isEqualTo(addresses.get(0));

        host.netmoor().kill();
        allAnswer.run();
        var impatient = IntStream.range(0, 3)
                .mapToObj(each -> host.spawn(
                        "run" + each,
                        "docker",
                        "run",
                        "--detach",
                        "--stop-signal=KILL",
                        "--name=late" + each,
                        "--network=backend",
                        "busybox"))
                .toList();
        host.netmoor().start();
        assertThat(impatient).allMatch(run -> run.awaitExit() == 0);
        assertThat(host.netmoor().awaitConverged().path("containers").findValues("addresses"))
                .doesNotHaveDuplicates()
                .hasSize(6);

        host.dockerd().restart();
        web.awaitStarted();
        promptly(host, () -> assertThat(client.probe(host.address(), 8080)).isEqualTo(ProbeResult.ANSWERED));
        assertThat(host.probe(web.address(), 81)).isEqualTo(ProbeResult.TIMED_OUT);
        assertThat(host.netmoor().awaitConverged().path("containers")).hasSize(1);
        assertThat(host.exec("ip", "-brief", "link").lines())
                .filteredOn(line -> line.matches("(vethnm|nmpark).*"))
                .hasSize(1);
    }
}
