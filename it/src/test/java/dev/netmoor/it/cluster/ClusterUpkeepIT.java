package dev.netmoor.it.cluster;

import static dev.netmoor.it.cluster.ManagedCluster.awaitNetwork;
import static dev.netmoor.it.cluster.ManagedCluster.fileOf;
import static dev.netmoor.it.cluster.ManagedCluster.signalEtcd;
import static dev.netmoor.it.cluster.ManagedCluster.startWithEtcd;
import static dev.netmoor.it.fixtures.OwnNetworks.on;
import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.ClusterExtension;
import dev.netmoor.it.lab.Eventually;
import dev.netmoor.it.lab.LabCluster;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@Tag("long")
@ExtendWith(ClusterExtension.class)
class ClusterUpkeepIT {
    private static final String MESH = "version: 1\nnetworks: {mesh: {subnets: 10.42.0.0/16, across: vxlan}}\n";

    @Test
    void aBackupBringsBackAClusterWhoseEtcdIsLost(LabCluster fleet) {
        var cluster = new ManagedCluster(fleet);
        var a = fleet.a();
        var pair = List.of(a, fleet.b());
        a.netmoor().writePolicy(MESH);
        fleet.hosts().forEach(host -> startWithEtcd(host, ""));
        cluster.join(fleet.b(), cluster.init()).orFail();
        awaitNetwork(fleet.b(), "mesh");
        var server = on(a, "mesh", "server").serving(80).start();
        var client = on(fleet.b(), "mesh", "client").start();
        fleet.awaitAgreement(pair);
        var stream = client.stream(server.address(), 80);
        var backup = a.newDirectory().resolve("cluster.json");
        a.netmoor().run("cluster", "backup", backup).orFail();
        assertThat(a.exec("stat", "--format=%a", backup)).startsWith("600");
        assertThat(a.netmoor().run("cluster", "restore", backup).err()).contains("a restore would split it");

        a.netmoor().whileFrozen(() -> {
            signalEtcd(a, "KILL");
            a.exec("rm", "-r", fileOf(a, "etcd"));
        });
        a.netmoor().awaitProblem("is gone");
        a.netmoor().awaitProblem("etcd-unavailable");
        assertThat(a.netmoor()
                        .run("cluster", "restore", a.netmoor().policyFile())
                        .err())
                .contains("not a whole backup");
        a.netmoor().run("cluster", "restore", backup).orFail();

        fleet.awaitAgreement(pair);
        assertThat(stream.awaitMore(5).stop().losses()).isEmpty();
        cluster.join(fleet.c(), cluster.token(a)).orFail();
        awaitNetwork(fleet.c(), "mesh");
        var late =
                on(fleet.c(), "mesh", "late").label("netmoor.links", "server").start();
        eventually(() -> assertThat(late.connect("server", 80).name()).isEqualTo("server"));
        assertThat(List.of(server.address(), client.address(), late.address())).doesNotHaveDuplicates();
    }

    @Test
    void certificatesRenewThemselvesAndFailedAttemptsToJoinAreLimited(LabCluster fleet) {
        var cluster = new ManagedCluster(fleet);
        var lifetime = Duration.ofSeconds(30);
        var shortLived = "-Dnetmoor.internal.certificateSeconds=" + lifetime.toSeconds();
        fleet.hosts().forEach(host -> startWithEtcd(host, shortLived));
        var used = cluster.init();
        cluster.join(fleet.b(), used).orFail();
        var expiry = Instant.now().plus(lifetime);

        var good = cluster.token(fleet.a());
        for (int attempt = 0; attempt < 5; attempt++) {
            assertThat(cluster.join(fleet.c(), used).err()).contains("used up");
        }
        assertThat(cluster.join(fleet.c(), good).err()).contains("too many attempts");

        Eventually.await("the first certificates expire")
                .atMost(lifetime)
                .until(() -> Instant.now().isAfter(expiry));
        signalEtcd(fleet.a(), "KILL");
        fleet.b().netmoor().kill();
        startWithEtcd(fleet.b(), shortLived);
        fleet.awaitAgreement(List.of(fleet.a(), fleet.b()));
        Eventually.await("c may try again")
                .atMost(Duration.ofMinutes(1))
                .pollInterval(Duration.ofSeconds(3))
                .until(() -> cluster.join(fleet.c(), good).exitCode() == 0);
        fleet.awaitAgreement(fleet.hosts());
    }

    @Test
    void aTokenLeadsOnlyToItsOwnCluster(LabCluster fleet) {
        var cluster = new ManagedCluster(fleet);
        fleet.hosts().forEach(host -> startWithEtcd(host, ""));
        var former = cluster.init();
        fleet.a().netmoor().run("cluster", "leave").orFail();
        cluster.init();

        assertThat(cluster.join(fleet.b(), former).err()).contains("belongs to another cluster", "print a new token");
        assertThat(fleet.a().netmoor().log()).doesNotContain("may not join");
    }
}
