package dev.netmoor.it.cluster;

import static dev.netmoor.it.cluster.ManagedCluster.asRoot;
import static dev.netmoor.it.cluster.ManagedCluster.awaitNetwork;
import static dev.netmoor.it.cluster.ManagedCluster.block;
import static dev.netmoor.it.cluster.ManagedCluster.etcdProcessOf;
import static dev.netmoor.it.cluster.ManagedCluster.etcdctl;
import static dev.netmoor.it.cluster.ManagedCluster.fileOf;
import static dev.netmoor.it.cluster.ManagedCluster.signalEtcd;
import static dev.netmoor.it.cluster.ManagedCluster.startWithEtcd;
import static dev.netmoor.it.cluster.ManagedCluster.unblock;
import static dev.netmoor.it.fixtures.OwnNetworks.on;
import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.ClusterExtension;
import dev.netmoor.it.lab.Connection;
import dev.netmoor.it.lab.Eventually;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.Ip;
import dev.netmoor.it.lab.LabCluster;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@Order(1)
@Tag("long")
@ExtendWith(ClusterExtension.class)
class ServerFaultsIT {
    private static final Ip FLOATING = Ip.of("192.0.2.50");
    private static final String NETWORKS = """
        networks:
          mesh: {subnets: 10.42.0.0/16, across: vxlan}
          flat: {type: overlay, subnets: 10.45.0.0/16}
        """;

    /** This is longer than a lease, with the time that a missing alive key is forgiven. */
    private static final Duration A_FAULT = Duration.ofSeconds(22);

    private final List<Ip> given = new ArrayList<>();
    private LabCluster fleet;

    @Test
    void noFaultOfOneMemberOfEtcdIsNoticedByAnyHost(LabCluster hosts) {
        form(hosts);
        var containers = fleet.hosts().stream()
                .map(host ->
                        on(host, "mesh", "on-" + fleet.nameOf(host)).serving(80).start())
                .toList();
        contend(fleet.a(), fleet.b());
        var blocks = blocksSeenBy(fleet.a());
        var connections = IntStream.range(0, 3)
                .mapToObj(index -> containers
                        .get(index)
                        .open(containers.get((index + 1) % 3).address(), 80))
                .toList();
        var streams =
                List.of(containers.get(0).stream(containers.get(2).address(), 80), fleet.lan().stream(FLOATING, 80));

        for (var server : fleet.hosts()) {
            // The daemon starts etcd again, unless it cannot run the program.
            server.exec("sh", "-c", "mount --bind /dev/null $LAB_CACHE/cluster/usr/bin/etcd");
            signalEtcd(server, "KILL");
            allWorksWithout(server);
            server.exec("sh", "-c", "umount $LAB_CACHE/cluster/usr/bin/etcd");
            awaitMember(server);

            signalEtcd(server, "STOP");
            allWorksWithout(server);
            signalEtcd(server, "CONT");
            awaitMember(server);

            block(server, "9419");
            allWorksWithout(server);
            unblock(server);
            awaitMember(server);
        }

        assertThat(blocksSeenBy(fleet.a())).hasSize(6).isEqualTo(blocks);
        assertThat(given).hasSize(27).doesNotHaveDuplicates();
        streams.forEach(
                stream -> assertThat(stream.awaitMore(5).stop().losses()).isEmpty());
        assertThat(connections).allMatch(Connection::isAlive);
    }

    @Test
    void aFloatingIpIsLetGoBeforeItMovesAndStaysWhileAllOfEtcdIsDown(LabCluster hosts) {
        form(hosts);
        contend(fleet.a(), fleet.b());
        var stream = fleet.lan().stream(FLOATING, 80);
        fleet.hosts().forEach(server -> block(server, "9419"));
        throughout(A_FAULT.multipliedBy(2), () -> assertThat(holders()).containsExactly("a"));
        fleet.hosts().forEach(ManagedCluster::unblock);
        throughout(A_FAULT, () -> assertThat(holders()).containsExactly("a"));
        assertThat(stream.awaitMore(5).stop().losses()).isEmpty();
        fleet.awaitAgreement(fleet.hosts());

        block(fleet.a(), "9417-9419");
        awaitMoveTo("b");
        fleet.a().netmoor().awaitProblem("node-cut-off");
        unblock(fleet.a());
        throughout(Duration.ofSeconds(10), () -> assertThat(holders()).containsExactly("b"));
        fleet.awaitAgreement(fleet.hosts());

        fleet.b().netmoor().whileFrozen(() -> awaitMoveTo("a"));
        throughout(Duration.ofSeconds(10), () -> assertThat(holders()).containsExactly("a"));
        fleet.awaitAgreement(fleet.hosts());

        fleet.a().netmoor().kill();
        awaitMoveTo("b");
        startWithEtcd(fleet.a(), "");
        throughout(Duration.ofSeconds(5), () -> assertThat(holders()).containsExactly("b"));
    }

    @Test
    void theFirstServerIsLostAndReplaced(LabCluster hosts) {
        var cluster = form(hosts);
        fleet.a().netmoor().kill();
        signalEtcd(fleet.a(), "KILL");
        LabCluster.awaitSilent(fleet.b(), "a");
        var server = on(fleet.b(), "flat", "server").serving(80).start();
        var client =
                on(fleet.c(), "flat", "client").label("netmoor.links", "server").start();
        eventually(() -> assertThat(client.connect("server", 80).name()).isEqualTo(server.name()));

        fleet.c().netmoor().run("remove-node", "a").orFail();
        assertThat(asRoot(fleet.b(), "member", "list").lines()).hasSize(2);
        assertThat(asRoot(fleet.b(), "user", "list").lines()).hasSize(3);
        fleet.awaitAgreement(List.of(fleet.b(), fleet.c()));
        assertThat(client.connect("server", 80).name()).isEqualTo(server.name());

        startWithEtcd(fleet.a(), "");
        fleet.a().netmoor().run("cluster", "leave").orFail();
        cluster.join(fleet.a(), cluster.token(fleet.c()), "--server").orFail();
        fleet.awaitAgreement(fleet.hosts());
        assertThat(asRoot(fleet.a(), "member", "list").lines()).hasSize(3).allMatch(member -> member.endsWith("false"));

        fleet.b().netmoor().run("cluster", "leave", "--force").orFail();
        assertThat(etcdProcessOf(fleet.b())).isEmpty();
        assertThat(asRoot(fleet.a(), "member", "list").lines()).hasSize(2);
    }

    private ManagedCluster form(LabCluster hosts) {
        fleet = hosts;
        var cluster = new ManagedCluster(hosts);
        cluster.formOfThreeServers(NETWORKS);
        fleet.hosts().forEach(host -> List.of("mesh", "flat").forEach(network -> awaitNetwork(host, network)));
        return cluster;
    }

    private void contend(Host... candidates) {
        for (var host : candidates) {
            host.run("front-" + fleet.nameOf(host))
                    .label("netmoor.floating-ip", FLOATING)
                    .serving(80)
                    .start();
            fleet.awaitAgreement(fleet.hosts());
            eventually(() -> assertThat(holders()).containsExactly("a"));
        }
    }

    /** Every host starts a container during the fault, and none ever counts another as silent. */
    private void allWorksWithout(Host server) {
        var fresh = fleet.hosts().stream()
                .map(host -> on(host, "flat", "new-" + given.size() + fleet.nameOf(host))
                        .serving(80)
                        .start())
                .toList();
        fresh.forEach(container -> given.add(container.address()));
        throughout(A_FAULT, () -> {
            assertThat(holders()).containsExactly("a");
            fleet.hosts()
                    .forEach(host -> assertThat(host.netmoor().status().path("nodes"))
                            .as(
                                    "the nodes as %s sees them without the member of %s",
                                    fleet.nameOf(host), fleet.nameOf(server))
                            .hasSize(3)
                            .allMatch(node -> node.path("alive").asBoolean()));
        });
        assertThat(fresh.get(0).connect(fresh.get(1).address(), 80).name())
                .isEqualTo(fresh.get(1).name());
        assertThat(fresh.get(1).connect(fresh.get(2).address(), 80).name())
                .isEqualTo(fresh.get(2).name());
    }

    private void awaitMember(Host server) {
        eventually(() -> assertThat(
                        etcdctl(server, server, fileOf(server, "server.pem"), fileOf(server, "node.key"), "get", "none")
                                .exitCode())
                .isZero());
        fleet.awaitAgreement(fleet.hosts());
    }

    private void awaitMoveTo(String node) {
        Eventually.await("the address moves to " + node)
                .atMost(Duration.ofMinutes(1))
                .until(() -> {
                    var holders = holders();
                    assertThat(holders).hasSizeLessThan(2);
                    return holders.equals(List.of(node));
                });
        eventually(() -> assertThat(fleet.lan().connect(FLOATING, 80).name()).isEqualTo("front-" + node));
    }

    private List<String> holders() {
        return fleet.hosts().stream()
                .filter(host -> host.exec("ip", "address").contains(FLOATING + "/"))
                .map(fleet::nameOf)
                .toList();
    }

    private static List<String> blocksSeenBy(Host server) {
        return asRoot(server, "get", "--prefix", "--print-value-only", "/netmoor/v1/blocks/")
                .lines()
                .toList();
    }

    private static void throughout(Duration period, Runnable assertions) {
        var end = Instant.now().plus(period);
        Eventually.await("the period ends")
                .atMost(period.multipliedBy(3))
                .pollInterval(Duration.ofMillis(300))
                .until(() -> {
                    assertions.run();
                    return Instant.now().isAfter(end);
                });
    }
}
