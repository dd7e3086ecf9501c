package dev.netmoor.it.cluster;

import static dev.netmoor.it.cluster.ManagedCluster.asRoot;
import static dev.netmoor.it.cluster.ManagedCluster.awaitNetwork;
import static dev.netmoor.it.cluster.ManagedCluster.etcdProcessOf;
import static dev.netmoor.it.cluster.ManagedCluster.etcdctl;
import static dev.netmoor.it.cluster.ManagedCluster.fileOf;
import static dev.netmoor.it.cluster.ManagedCluster.startWithEtcd;
import static dev.netmoor.it.fixtures.OwnNetworks.assertNoneAnswered;
import static dev.netmoor.it.fixtures.OwnNetworks.on;
import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.it.lab.ClusterExtension;
import dev.netmoor.it.lab.Container;
import dev.netmoor.it.lab.LabCluster;
import dev.netmoor.it.lab.ProbeResult;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@Order(1)
@ExtendWith(ClusterExtension.class)
class JoiningIT {
    private LabCluster fleet;
    private ManagedCluster cluster;

    @Test
    void twoCommandsMakeAClusterWhoseNetworksAppearOnEveryHost(LabCluster hosts) throws IOException {
        fleet = hosts;
        cluster = new ManagedCluster(hosts);
        fleet.a().netmoor().writePolicy("version: 1\nnetworks: {mesh: {subnets: 10.42.0.0/16, across: vxlan}}\n");
        fleet.c().netmoor().writePolicy("version: 1\ncluster: {ignore-networks: [quiet]}\n");
        fleet.b().netmoor().launch();
        fleet.c().netmoor().launch();
        startWithEtcd(fleet.a(), "");
        fleet.hosts().forEach(host -> host.netmoor().awaitReady());
        assertThat(fleet.b().netmoor().run("cluster", "init").err()).contains("apt install etcd-server");

        var token = cluster.init();
        cluster.join(fleet.b(), token).orFail();
        awaitNetwork(fleet.b(), "mesh");
        var server = on(fleet.a(), "mesh", "server")
                .label("netmoor.allow", "80 from client")
                .serving(80, 81)
                .start();
        var client =
                on(fleet.b(), "mesh", "client").label("netmoor.links", "server").start();
        eventually(() -> assertThat(client.connect("server", 80).seenFrom()).isEqualTo(client.address()));

        whyJudgesBothEnds(client, server);
        onlyAGoodTokenAdmitsAHost(token);
        etcdOutlivesTheDaemon();
        aNetworkMadeWithDockerIsSharedAndKeepsItsContainersApart();
        leavingTakesAwayTheKeysAndTheAccess();
        fleet.hosts().forEach(host -> assertThat(host.netmoor().log()).doesNotContain("netmoor1-", "unexpected"));
    }

    private void whyJudgesBothEnds(Container client, Container server) {
        assertThat(client.probe(server.address(), 81)).isEqualTo(ProbeResult.TIMED_OUT);
        for (var host : List.of(fleet.a(), fleet.b())) {
            host.netmoor().run("why", "client", "server:80").orFail();
            var dropped = host.netmoor().run("why", "client", "server:81");
            assertThat(dropped.exitCode()).as(dropped.out() + dropped.err()).isOne();
            assertThat(dropped.out()).contains("netmoor.allow").doesNotContain("ask there");
        }
    }

    private void onlyAGoodTokenAdmitsAHost(String used) {
        var expired = cluster.token(fleet.a(), "--expires", "1s");
        assertThat(cluster.join(fleet.c(), used).err()).contains("the token is used up");
        assertThat(cluster.join(fleet.c(), used.substring(0, 60)).err()).contains("cut short or mistyped");
        var good = cluster.token(fleet.a());
        assertThat(fleet.c()
                        .netmoor()
                        .run("cluster", "join", good, "--node", "b")
                        .err())
                .contains("another host is the node b");
        assertThat(cluster.join(fleet.c(), expired).err()).contains("the token expired");
        cluster.join(fleet.c(), good).orFail();

        var stranger = fleet.lan()
                .attempt(
                        "cluster-tool",
                        "etcdctl",
                        "--endpoints=https://" + fleet.a().address() + ":9418",
                        "--insecure-skip-tls-verify",
                        "--insecure-transport=false",
                        "--command-timeout=1s",
                        "get",
                        "--prefix",
                        "/");
        assertThat(stranger.exitCode()).isNotZero();
        assertThat(fileOf(fleet.a(), "etcd.log")).content().contains("didn't provide a certificate");
    }

    private void etcdOutlivesTheDaemon() {
        var process = etcdProcessOf(fleet.a());
        assertThat(process).isNotEmpty();
        fleet.a().netmoor().stop();
        startWithEtcd(fleet.a(), "");
        fleet.awaitAgreement(fleet.hosts());
        assertThat(etcdProcessOf(fleet.a())).isEqualTo(process);
    }

    private void aNetworkMadeWithDockerIsSharedAndKeepsItsContainersApart() {
        fleet.b()
                .docker(
                        "network",
                        "create",
                        "-d",
                        "netmoor",
                        "--ipam-driver",
                        "netmoor",
                        "--subnet",
                        "10.43.0.0/16",
                        "-o",
                        "across=vxlan",
                        "-o",
                        "icc=off",
                        "quiet");
        awaitNetwork(fleet.a(), "quiet");
        var db = on(fleet.a(), "quiet", "db").exposing(80).serving(80, 81).start();
        var linked = on(fleet.b(), "quiet", "linked")
                .label("netmoor.links", "db")
                .serving(80)
                .start();
        var other = on(fleet.b(), "quiet", "other").start();

        eventually(() -> assertThat(linked.connect("db", 80).name()).isEqualTo("db"));
        assertNoneAnswered(
                () -> other.probe(db.address(), 80),
                () -> linked.probe(db.address(), 81),
                () -> db.probe(linked.address(), 80));
        fleet.a().netmoor().run("why", "linked", "db:80").orFail();
        assertThat(fleet.a().netmoor().run("why", "other", "db:80").exitCode()).isOne();
        fleet.awaitAgreement(fleet.hosts());
        assertThat(fleet.c().docker("network", "ls")).contains("mesh").doesNotContain("quiet");
    }

    private void leavingTakesAwayTheKeysAndTheAccess() throws IOException {
        var c = fleet.c();
        var kept = c.newDirectory();
        var certificate = Files.copy(fileOf(c, "node.pem"), kept.resolve("node.pem"));
        var key = Files.copy(fileOf(c, "node.key"), kept.resolve("node.key"));
        assertThat(etcdctl(c, fleet.a(), certificate, key, "get", "/netmoor/v1/nodes/c")
                        .orFail())
                .contains("192.0.2.13");
        assertThat(etcdctl(c, fleet.a(), certificate, key, "get", "--prefix", "/netmoor-administration/")
                        .err())
                .contains("permission denied");
        assertThat(fleet.b().netmoor().run("cluster", "leave").err()).contains("client", "--force");

        c.netmoor().run("cluster", "leave").orFail();

        assertThat(etcdctl(c, fleet.a(), certificate, key, "get", "/netmoor/v1/nodes/a")
                        .err())
                .contains("permission denied");
        assertThat(asRoot(fleet.a(), "get", "--prefix", "/netmoor/v1/"))
                .contains("\"node\":\"b\"")
                .doesNotContain("\"node\":\"c\"");
        assertThat(fileOf(c, "")).doesNotExist();
        eventually(() -> assertThat(c.docker("network", "ls")).doesNotContain("mesh"));
        c.netmoor().awaitConverged();
    }
}
