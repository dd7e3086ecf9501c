package dev.netmoor.it.cluster;

import static dev.netmoor.it.fixtures.OwnNetworks.on;
import static dev.netmoor.it.lab.Eventually.eventually;
import static dev.netmoor.it.lab.LabCluster.awaitSilent;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.ClusterExtension;
import dev.netmoor.it.lab.Container;
import dev.netmoor.it.lab.Etcd;
import dev.netmoor.it.lab.Ip;
import dev.netmoor.it.lab.LabCluster;
import java.util.List;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@Order(1)
@ExtendWith(ClusterExtension.class)
@Tag("long")
class ClusterFaultsIT {
    private static final Ip FLOATING = Ip.of("192.0.2.50");
    private static final String NETWORKS = """
        networks:
          mesh: {subnets: 10.42.0.0/16, across: vxlan}
          flat: {type: overlay, subnets: 10.45.0.0/16}
        """;

    @Test
    void trafficSurvivesAnEtcdOutageAndOnlyDeadNodesLoseTheirSubnets(LabCluster fleet) {
        fleet.launch(NETWORKS);
        var server = on(fleet.b(), "mesh", "server")
                .label("netmoor.floating-ip", FLOATING)
                .serving(80)
                .start();
        fleet.awaitAgreement(fleet.hosts());
        var client = on(fleet.a(), "mesh", "client")
                .label("netmoor.links", "server")
                .label("netmoor.floating-ip", FLOATING)
                .serving(80)
                .start();
        fleet.awaitAgreement(fleet.hosts());
        var blocks = blocksIn(fleet.etcd());
        var connection = client.open(server.address(), 80);
        var stream = client.stream(server.address(), 80);

        withoutEtcd(fleet, client, server);
        assertThat(blocksIn(fleet.etcd())).hasSize(6).isEqualTo(blocks);
        partitionedDuringACompaction(fleet, client, server);
        assertThat(blocksIn(fleet.etcd())).isEqualTo(blocks);
        conflictingNodesDoNoDamage(fleet);
        deadNodesAreRemoved(fleet);

        assertThat(stream.awaitMore(5).stop().losses()).isEmpty();
        assertThat(connection.isAlive()).isTrue();
    }

    private static void withoutEtcd(LabCluster fleet, Container client, Container server) {
        var a = fleet.a();
        fleet.etcd().kill();
        a.netmoor().awaitProblem("cannot use etcd");
        var before = a.kernelState();
        a.netmoor().kill();
        a.netmoor().start().awaitProblem("cannot use etcd");
        assertThat(a.kernelState().changesSince(before)).isEmpty();
        assertThat(client.connect("server", 80).name()).isEqualTo("server");

        assertThat(on(a, "mesh", "late").start().connect(server.address(), 80).name())
                .isEqualTo("server");
        on(a, "flat", "fresh").command("true").runToEnd().orFail();
        assertThat(on(a, "flat", "stated")
                        .options("--ip", "10.45.0.9")
                        .command("true")
                        .runToEnd()
                        .err())
                .contains("could be in use on another host, and etcd does not answer");
        fleet.etcd().start();
        fleet.awaitAgreement(fleet.hosts());
        assertThat(fleet.lan().connect(FLOATING, 80).name()).isEqualTo("server");
    }

    private static void partitionedDuringACompaction(LabCluster fleet, Container client, Container server) {
        var gone = on(fleet.a(), "flat", "gone").start();
        var stale = gone.address() + "=";
        // The hosts can also agree before this container has been written to etcd.
        eventually(() -> assertThat(fleet.b().netmoorNeighbors()).anyMatch(entry -> entry.startsWith(stale)));
        fleet.etcd().cutOff(fleet.b());
        gone.remove();
        var come = on(fleet.c(), "flat", "come").serving(80).start();
        awaitSilent(fleet.a(), "b");
        assertThat(client.connect("server", 80).name()).isEqualTo(server.name());
        fleet.etcd().control("compact", fleet.etcd().revision());

        fleet.etcd().heal();
        fleet.awaitAgreement(fleet.hosts());
        assertThat(fleet.b().netmoorNeighbors()).noneMatch(entry -> entry.startsWith(stale));
        assertThat(fleet.b().connect(come.address(), 80).name()).isEqualTo("come");
        assertThat(fleet.lan().connect(FLOATING, 80).name()).isEqualTo("client");
        assertThat(fleet.b().exec("ip", "address")).doesNotContain(FLOATING + "/");
        come.remove();
    }

    private static void conflictingNodesDoNoDamage(LabCluster fleet) {
        var c = fleet.c().netmoor();
        fleet.awaitAgreement(fleet.hosts());
        var routes = fleet.a().netmoorRoutes();
        var blocks = blocksIn(fleet.etcd());

        c.applyPolicy(fleet.policyOf("c", NETWORKS.replace("across: vxlan", "across: host-gw")));
        assertThat(c.awaitProblem("here mesh is across host-gw").path("cause").asText())
                .contains("it is across vxlan");
        assertThat(fleet.a().netmoor().run("remove-node", "c").err()).contains("the node c is alive");
        c.applyPolicy(fleet.policyOf("b", NETWORKS));
        assertThat(c.awaitProblem("another host is the node b").path("cause").asText())
                .contains("192.0.2.12");

        assertThat(blocksIn(fleet.etcd())).isEqualTo(blocks);
        assertThat(fleet.a().netmoorRoutes()).isEqualTo(routes);
    }

    /** Node c has been silent since its host took another name. Node 9 has never had a daemon. */
    private static void deadNodesAreRemoved(LabCluster fleet) {
        var a = fleet.a();
        fleet.etcd().write(SimulatedNode.numbered(9).keys());
        awaitSilent(a, "node-9");
        assertThat(a.netmoorRoutes()).contains("10.42.9.0/24 via 10.42.9.1");
        a.netmoor().run("remove-node", "node-9").orFail();
        eventually(() -> assertThat(a.netmoorRoutes()).doesNotContain("10.42.9.0/24 via 10.42.9.1"));

        awaitSilent(a, "c");
        assertThat(blocksIn(fleet.etcd())).hasSize(6);
        a.netmoor().applyPolicy(fleet.policyOf("a", "  grace: 1s\n" + NETWORKS));
        eventually(() -> assertThat(blocksIn(fleet.etcd())).hasSize(4));
        eventually(() -> assertThat(fleet.b().exec("bridge", "fdb", "show"))
                .contains("dst 192.0.2.11")
                .doesNotContain("dst 192.0.2.13"));
    }

    private static List<String> blocksIn(Etcd etcd) {
        return etcd.control("get", "--prefix", "--print-value-only", "/netmoor/v1/blocks/")
                .lines()
                .toList();
    }
}
