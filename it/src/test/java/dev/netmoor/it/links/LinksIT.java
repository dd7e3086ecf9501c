package dev.netmoor.it.links;

import static dev.netmoor.it.lab.ProbeResult.ANSWERED;
import static dev.netmoor.it.lab.ProbeResult.TIMED_OUT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.Container;
import dev.netmoor.it.lab.ContainerSpec;
import dev.netmoor.it.lab.EchoReply;
import dev.netmoor.it.lab.Engine;
import dev.netmoor.it.lab.Eventually;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.HostOption;
import dev.netmoor.it.lab.HostWith;
import dev.netmoor.it.lab.Ip;
import dev.netmoor.it.lab.OnBothEngines;
import dev.netmoor.it.lab.ProbeResult;
import dev.netmoor.it.lab.Probes;
import dev.netmoor.it.lab.Scenario;
import java.util.HashMap;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;

@HostWith(HostOption.IPV6)
class LinksIT {
    @Scenario
    @OnBothEngines
    void aLinkWaitsForItsPeerAndFollowsItThroughEveryChange(Host host) {
        var web = host.run("web").label("netmoor.links", "db:database").start();
        assertThat(host.netmoor().awaitProblem("db").path("severity").asText()).isEqualTo("pending");

        var spec = host.run("db").serving(5432);
        var db = spec.start();
        assertLinkPointsTo(host, web, db);

        var first = db.address();
        db.stop();
        var squatter = host.run("squatter").serving(5432).start();
        assertThat(squatter.address()).isEqualTo(first);
        assertPending(host, web);
        db.start();
        assertLinkPointsTo(host, web, db);

        db.remove();
        assertPending(host, web);
        db = spec.start();
        web.restart();
        assertLinkPointsTo(host, web, db);

        db.rename("retired");
        assertPending(host, web);
        squatter.rename("db");
        host.netmoor().awaitConverged();
        assertThat(web.connect("database", 5432).name()).isEqualTo("squatter");
    }

    @Scenario
    void linksMayFormACycleOnAUserDefinedNetwork(Host host) {
        var ring = host.createDualStackNetwork("ring");
        var rock = host.run("rock")
                .on(ring)
                .label("netmoor.links", "paper:next")
                .serving(80)
                .start();
        var paper = host.run("paper")
                .on(ring)
                .label("netmoor.links", "scissors:next")
                .serving(80)
                .start();
        var scissors = host.run("scissors")
                .on(ring)
                .label("netmoor.links", "rock:next")
                .serving(80)
                .start();
        host.netmoor().awaitConverged();

        assertThat(Stream.of(rock, paper, scissors)
                        .map(each -> each.connect("next", 80).name()))
                .containsExactly("paper", "scissors", "rock");
    }

    @Scenario
    @OnBothEngines
    void acrossNetworksALinkOpensJustTheExposedPortsInOneDirection(Host host) {
        var db = exposingDb(host).on(host.createDualStackNetwork("back")).start();
        assertOpensJustTheExposedPorts(host, db);
    }

    @Scenario
    @HostWith(HostOption.ICC_OFF)
    @OnBothEngines(always = true)
    void withIccOffALinkOpensJustTheExposedPortsInOneDirection(Host host) {
        assertOpensJustTheExposedPorts(host, exposingDb(host).start());
    }

    @Scenario
    @OnBothEngines
    void aLinkFollowsNetworksAsTheyAreConnectedAndDisconnected(Host host) {
        var front = host.createDualStackNetwork("front");
        var back = host.createDualStackNetwork("back");
        var db = exposingDb(host).on(back).start();
        var web =
                host.run("web").on(front).label("netmoor.links", "db:database").start();
        assertLinkPointsTo(host, web, db);

        front.connect(db);
        host.netmoor().awaitConverged();
        assertThat(web.read("/etc/hosts"))
                .contains(db.addressOn(front) + " database")
                .doesNotContain(db.addressOn(back) + " ");
        assertThat(web.connect("database", 5433).name()).isEqualTo("db");

        front.disconnect(db);
        assertLinkPointsTo(host, web, db);

        back.connect(web);
        front.disconnect(web);
        assertLinkPointsTo(host, web, db);
        assertThat(web.netmoorRoutes()).isEmpty();

        back.disconnect(db);
        assertPending(host, web);
    }

    @Scenario
    void localhostWithoutAPortLeadsToEveryExposedPortOfThePeer(Host host) {
        var loopback = Ip.of("127.0.0.1");
        var web = host.run("web").label("netmoor.localhost", "db").start();
        assertThat(host.netmoor().awaitProblem("db").path("severity").asText()).isEqualTo("pending");

        var db = exposingDb(host).on(host.createNetwork("back")).start();
        host.netmoor().awaitConverged();
        assertThat(web.connect(loopback, 5432)).isEqualTo(new EchoReply("db", 5432, web.address()));
        assertThat(web.connect(loopback, 7001).port()).isEqualTo(7001);
        assertThat(web.connectUdp(loopback, 53).name()).isEqualTo("db");
        assertThat(web.probe(loopback, 5433)).isEqualTo(ProbeResult.REFUSED);
        assertThat(host.netmoor().run("why", "web", "127.0.0.1:7001").orFail())
                .contains("allowed", "netmoor.localhost");

        db.remove();
        host.run("db").exposing(5433).serving(5432, 5433).start();
        host.netmoor().awaitConverged();
        assertThat(web.connect(loopback, 5433).name()).isEqualTo("db");
        assertThat(web.probe(loopback, 5432)).isEqualTo(ProbeResult.REFUSED);
    }

    @Scenario
    @Tag("long")
    void localhostWithoutAPortFollowsTheListenersOfAPeerOnTheHostsNetwork(Host host) {
        host.netmoor().turnOffFullPass();
        var loopback = Ip.of("127.0.0.1");
        var web = host.run("web").label("netmoor.localhost", "agent").start();
        host.run("agent").options("--network", "host").exposing(8125, 8126).start();
        host.netmoor().awaitConverged();
        assertThat(web.probe(loopback, 8125)).isEqualTo(ProbeResult.REFUSED);

        host.serveOn(loopback, 8125);
        host.serveOn(Ip.of("172.17.0.1"), 8126);
        Eventually.promptly(
                host,
                () -> assertThat(List.of(web.probe(loopback, 8125), web.probe(loopback, 8126)))
                        .containsOnly(ANSWERED));
    }

    @Scenario
    void pairedLinksFollowTheNumbersOfTwoServices(Host host) {
        var dbs = Stream.of("red", "green")
                .map(name -> host.run(name)
                        .label("netmoor.service", "db")
                        .serving(5432)
                        .start())
                .toList();
        var webs = Stream.of("one", "two", "three")
                .map(name -> host.run(name)
                        .label("netmoor.service", "web")
                        .label("netmoor.links", "db:database paired")
                        .start())
                .toList();
        host.netmoor().awaitConverged();
        assertThat(webs).map(web -> web.connect("database", 5432).name()).containsExactly("red", "green", "red");
        assertThat(webs.get(2).linkVariables())
                .containsEntry("NETMOOR_CONTAINER", "three")
                .containsEntry("NETMOOR_SERVICE", "web")
                .containsEntry("NETMOOR_NUMBER", "3")
                .doesNotContainKey("NETMOOR_NODE");

        dbs.get(1).stop();
        assertThat(host.netmoor()
                        .awaitProblem("member 2 of db")
                        .path("container")
                        .asText())
                .isEqualTo("two");
        assertThat(webs.get(1).read("/etc/hosts")).doesNotContain("database");

        dbs.get(1).remove();
        host.netmoor().awaitConverged();
        assertThat(webs.get(1).connect("database", 5432).name()).isEqualTo("red");
    }

    private static ContainerSpec exposingDb(Host host) {
        return host.run("db").exposing(5432, "53/udp", "7000-7002").serving(5432, 5433, 53, 7001);
    }

    private static void assertOpensJustTheExposedPorts(Host host, Container db) {
        var web = host.run("web")
                .label("netmoor.links", "db")
                .exposing(80)
                .serving(80)
                .start();
        var stranger = host.run("stranger").start();
        host.netmoor().awaitConverged();

        for (Function<Container, Ip> of : List.<Function<Container, Ip>>of(Container::address, Container::address6)) {
            assertThat(web.connect(of.apply(db), 5432)).isEqualTo(new EchoReply("db", 5432, of.apply(web)));
            assertThat(web.connect(of.apply(db), 7001).port()).isEqualTo(7001);
            assertThat(web.connectUdp(of.apply(db), 53).seenFrom()).isEqualTo(of.apply(web));
        }
        var closed = new HashMap<String, Supplier<ProbeResult>>();
        for (var of : familiesThatDockerIsolates(host)) {
            var server = of.apply(db);
            closed.put("a port that is not exposed, " + server, () -> web.probe(server, 5433));
            closed.put("another protocol, " + server, () -> web.probeUdp(server, 5432));
            closed.put("another container, " + server, () -> stranger.probe(server, 5432));
            closed.put("the other direction, " + server, () -> db.probe(of.apply(web), 80));
        }
        assertThat(Probes.inParallel(closed.entrySet(), each -> each.getValue().get()))
                .allSatisfy(
                        (each, outcome) -> assertThat(outcome).as(each.getKey()).isEqualTo(TIMED_OUT));

        var opened = web.address();
        web.stop();
        var heir = host.run("heir").start();
        host.netmoor().awaitConverged();
        assertThat(heir.address()).isEqualTo(opened);
        assertThat(heir.probe(db.address(), 5432)).isEqualTo(TIMED_OUT);
        assertThat(host.probe(db.address(), 5432)).isEqualTo(ANSWERED);
    }

    /** Docker 20.10 writes no IPv6 rules. */
    private static List<Function<Container, Ip>> familiesThatDockerIsolates(Host host) {
        return host.engine() == Engine.DOCKER_20_10
                ? List.of(Container::address)
                : List.of(Container::address, Container::address6);
    }

    private static void assertLinkPointsTo(Host host, Container web, Container db) {
        host.netmoor().awaitConverged();
        assertThat(web.connect("database", 5432).name()).isEqualTo("db");
        assertThat(web.read("/etc/hosts")).contains(db.address() + " database", db.address6() + " database");
        assertThat(web.read("/dev/netmoor/env")).contains("DATABASE_NAME=/web/database");
    }

    private static void assertPending(Host host, Container web) {
        assertThat(host.netmoor().awaitSettled().path("state").asText()).isEqualTo("pending");
        assertThat(web.read("/etc/hosts")).contains("localhost").doesNotContain("database");
        assertThat(web.linkVariables()).containsOnlyKeys("NETMOOR_CONTAINER");
    }
}
