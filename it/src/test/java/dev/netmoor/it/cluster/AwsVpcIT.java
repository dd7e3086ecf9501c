package dev.netmoor.it.cluster;

import static dev.netmoor.it.fixtures.OwnNetworks.assertNoneAnswered;
import static dev.netmoor.it.fixtures.OwnNetworks.on;
import static dev.netmoor.it.lab.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Maps;
import dev.netmoor.it.lab.ClusterExtension;
import dev.netmoor.it.lab.Container;
import dev.netmoor.it.lab.Eventually;
import dev.netmoor.it.lab.Host;
import dev.netmoor.it.lab.LabCluster;
import dev.netmoor.it.lab.ProbeResult;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@Order(1)
@Tag("long")
@ExtendWith(ClusterExtension.class)
class AwsVpcIT {
    private static final String NETWORK = "networks: {cloud: {subnets: 10.42.0.0/16, across: aws-vpc}}\n";
    private static final String OF_A = "10.42.0.0/24";
    private static final String OF_B = "10.42.1.0/24";
    private static final String OF_C = "10.42.2.0/24";

    private LabCluster fleet;
    private LabVpc vpc;
    private Container client;
    private Container server;

    @Test
    void theVpcsRouterCarriesTheTrafficAndItsRoutesAreKeptInOrder(LabCluster hosts) throws IOException {
        fleet = hosts;
        vpc = new LabVpc(hosts);
        vpc.startDaemon(fleet.a(), NETWORK, "");
        awaitRoutes(Map.of(OF_A, fleet.a()));
        vpc.startDaemon(fleet.b(), NETWORK, "");
        awaitRoutes(Map.of(OF_A, fleet.a(), OF_B, fleet.b()));
        fleet.awaitAgreement(List.of(fleet.a(), fleet.b()));
        server = on(fleet.a(), "cloud", "server")
                .label("netmoor.allow", "80 from client, 81 from 192.0.2.0/24")
                .serving(80, 81, 82)
                .start();
        client = on(fleet.b(), "cloud", "client")
                .label("netmoor.links", "server")
                .serving(80)
                .start();
        eventually(() -> assertThat(client.connect("server", 80).seenFrom()).isEqualTo(client.address()));

        aLoadBalancerReachesOnlyWhatAContainerAllows();
        aRefusalNamesItsCauseAndTheRouteIsRepairedAfterIt();
        aForeignRouteIsLeftAloneUntilItIsABlackhole();
        aRemovedNodesRoutesGoButNotWhileAwsIsDown();
        fleet.hosts().forEach(host -> assertThat(host.netmoor().log()).doesNotContain("of-the-role", "unexpected"));
    }

    private void aLoadBalancerReachesOnlyWhatAContainerAllows() {
        var balancer = fleet.lan();
        assertThat(balancer.connect(server.address(), 81).name()).isEqualTo("server");
        assertNoneAnswered(
                () -> balancer.probe(server.address(), 80),
                () -> balancer.probe(server.address(), 82),
                () -> balancer.probe(client.address(), 80));
        fleet.a().netmoor().run("why", balancer.address(), "server:81").orFail();
        assertThat(fleet.a()
                        .netmoor()
                        .run("why", balancer.address(), "server:82")
                        .exitCode())
                .isOne();
        assertThat(fleet.b()
                        .netmoor()
                        .run("why", balancer.address(), "client:80")
                        .exitCode())
                .isOne();
    }

    private void aRefusalNamesItsCauseAndTheRouteIsRepairedAfterIt() throws IOException {
        var a = fleet.a();
        vpc.cause(a, "CreateRoute UnauthorizedOperation");
        vpc.tables().forEach(table -> vpc.changeRoute("DeleteRoute", table, OF_A, a));
        a.netmoor().awaitProblem("ec2:CreateRoute on " + vpc.tables().get(1) + " for lack of permission");
        eventually(() -> assertThat(client.probe(server.address(), 80)).isNotEqualTo(ProbeResult.ANSWERED));
        var plan = a.attempt("env", "--unset=NETMOOR_POLICY", "netmoor", "diff");
        assertThat(plan.out())
                .contains("+ cloud: route " + OF_A + " to " + vpc.interfaceOf(a), "for lack of permission");
        assertThat(plan.exitCode()).isOne();
        vpc.cause(a, "CreateRoute RouteLimitExceeded");
        a.netmoor().awaitProblem("Routes per route table");
        vpc.cause(a, "DescribeRouteTables RequestLimitExceeded");
        slowly(() -> assertThat(a.netmoor().status().toString()).contains("throttles"));

        vpc.cause(a, "");
        awaitRoutes(Map.of(OF_A, a, OF_B, fleet.b()));
        eventually(() -> assertThat(client.connect("server", 80).name()).isEqualTo("server"));
        a.netmoor().awaitConverged();
        assertThat(a.exec("env", "--unset=NETMOOR_POLICY", "netmoor", "diff")).isEqualTo("No changes.");
    }

    private void aForeignRouteIsLeftAloneUntilItIsABlackhole() throws IOException {
        var table = vpc.tables().get(1);
        vpc.changeRoute("ReplaceRoute", table, OF_B, fleet.c());
        assertThat(fleet.b()
                        .netmoor()
                        .awaitProblem("cloud-conflict")
                        .path("cause")
                        .asText())
                .contains(table, vpc.interfaceOf(fleet.c()));
        assertThat(vpc.requestsOf(fleet.b())).doesNotContain("ReplaceRoute", "DeleteRoute");

        vpc.cause(fleet.b(), "blackhole " + vpc.interfaceOf(fleet.c()));
        awaitRoutes(Map.of(OF_A, fleet.a(), OF_B, fleet.b()));
        vpc.cause(fleet.b(), "");
    }

    private void aRemovedNodesRoutesGoButNotWhileAwsIsDown() throws IOException {
        var c = fleet.c();
        var classes = c.newDirectory().resolve("classes");
        vpc.startDaemon(c, "", "-Xlog:class+load:file=" + classes);
        fleet.awaitAgreement(fleet.hosts());
        assertThat(classes)
                .content()
                .contains("EtcdSyncer")
                .doesNotContain(" software.amazon.", ".cloud.aws.", ".cloud.neutron.");
        c.netmoor()
                .applyPolicy(fleet.policyOf(
                        "c",
                        "  aws: {interface: %s, route-tables: %s}\n%s"
                                .formatted(vpc.interfaceOf(c), vpc.tables().get(0), NETWORK)));
        eventually(() -> assertThat(vpc.routesIn(vpc.tables().get(0))).containsEntry(OF_C, vpc.interfaceOf(c)));
        c.netmoor().awaitConverged();
        assertThat(vpc.routesIn(vpc.tables().get(1))).doesNotContainKey(OF_C);

        var stream = client.stream(server.address(), 80);
        vpc.cause(fleet.a(), "down");
        vpc.cause(fleet.b(), "down");
        c.netmoor().kill();
        LabCluster.awaitSilent(fleet.a(), "c");
        fleet.a().netmoor().awaitProblem("EC2 does not answer");
        fleet.a().netmoor().run("remove-node", "c").orFail();
        assertThat(fleet.etcd().control("get", "--prefix", "/netmoor/v1/vpc-routes/"))
                .contains(OF_C);

        vpc.cause(fleet.a(), "");
        vpc.cause(fleet.b(), "");
        awaitRoutes(Map.of(OF_A, fleet.a(), OF_B, fleet.b()));
        eventually(() -> assertThat(fleet.etcd().control("get", "--prefix", "/netmoor/v1/vpc-routes/"))
                .doesNotContain(OF_C));
        assertThat(stream.awaitMore(5).stop().losses()).isEmpty();
    }

    private void awaitRoutes(Map<String, Host> owners) {
        slowly(() -> assertThat(vpc.tables())
                .allSatisfy(table ->
                        assertThat(vpc.routesIn(table)).isEqualTo(Maps.transformValues(owners, vpc::interfaceOf))));
    }

    /** The daemon waits up to 30 s before it tries AWS again. */
    private static void slowly(Runnable assertions) {
        Eventually.await("AWS is tried again")
                .atMost(Duration.ofMinutes(1))
                .pollInterval(Duration.ofSeconds(1))
                .untilAsserted(assertions::run);
    }
}
