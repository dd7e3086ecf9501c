package dev.netmoor.policies.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.inventory.Reservation;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.policies.TestCluster;
import dev.netmoor.policies.TestHost;
import dev.netmoor.policies.commands.LiveCommand;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ClusterPoolTest {
    private static final String POOLED = "netmoor.floating-ip=@public";

    private final TestCluster cluster = new TestCluster();
    private final TestHost a = join("a");
    private final TestHost b = join("b");

    @Test
    void twoNodesThatChooseOneAddressEndWithTwo() {
        a.run("web", POOLED);
        b.run("api", POOLED);
        cluster.write(a);
        cluster.write(b);
        assertThat(holders()).as("before etcd has answered").isEmpty();

        cluster.settle();
        assertThat(holders()).containsExactly("203.0.113.48 web", "203.0.113.49 api");
    }

    @Test
    void anAddressFollowsItsNameToAnotherNodeAndIsReleasedThere() {
        a.run("web", POOLED);
        cluster.settle();
        a.remove("web");
        cluster.settle();
        b.run("api", POOLED);
        cluster.settle();
        assertThat(holders()).containsExactly("203.0.113.49 api");
        assertThat(b.command(LiveCommand.Verb.UNFLOAT, "web", "@public"))
                .singleElement()
                .asString()
                .contains("the node a keeps");

        b.run("web", POOLED);
        cluster.settle();
        assertThat(b.floatingIpHolders()).contains("203.0.113.48 web");
        assertThat(a.desired().leases()).isEmpty();

        b.remove("web");
        assertThat(b.command(LiveCommand.Verb.UNFLOAT, "web", "@public")).isEmpty();
        cluster.settle();
        assertThat(cluster.etcd).doesNotContainKey("addresses/203.0.113.48");
    }

    @Test
    void theSameNameOnAnotherNodeStandsByAndTakesOverFromASilentOne() {
        a.run("web", POOLED);
        cluster.settle();
        b.run("web", POOLED);
        b.run("api", POOLED);
        cluster.settle();
        assertThat(b.floatingIpHolders()).containsExactly("203.0.113.49 api");
        assertThat(b.problems()).singleElement().asString().contains("web on a holds 203.0.113.48");

        cluster.etcd.remove("alive/a");
        cluster.hosts.remove(a);
        cluster.settle();
        assertThat(b.floatingIpHolders()).containsExactly("203.0.113.48 web", "203.0.113.49 api");
    }

    @Test
    void aReservationOutlastsALiveCommandOnAnotherNode() {
        a.run("blue", POOLED);
        cluster.settle();
        b.run("green");
        assertThat(b.command(LiveCommand.Verb.FLOAT, "green", "203.0.113.48")).isEmpty();
        cluster.settle();
        assertThat(holders()).containsExactly("203.0.113.48 green");

        b.remove("green");
        cluster.settle();
        assertThat(holders()).containsExactly("203.0.113.48 blue");
    }

    @Test
    void aContainerThatRestartsWhileEtcdIsDownKeepsItsAddress() {
        a.run("web", POOLED);
        cluster.settle();
        a.cluster = a.cluster.with(false, a.cluster.records());
        a.stop("web");
        assertThat(holders()).isEmpty();

        a.run("web", POOLED);
        a.run("api", POOLED);
        assertThat(holders()).containsExactly("203.0.113.48 web");
        assertThat(a.desired().problems()).extracting(Problem::code).containsExactly(ProblemCode.CLAIM_PENDING);
    }

    /** Each node reads and writes at random moments, so it often acts on a view that is out of date. */
    @Test
    void noAddressIsEverHeldTwice() {
        join("c");
        for (int seed = 0; seed < (Boolean.getBoolean("netmoor.long") ? 40 : 3); seed++) {
            Random random = new Random(seed);
            for (int step = 0; step < 150; step++) {
                TestHost host = cluster.hosts.get(random.nextInt(3));
                String name = "app" + random.nextInt(5);
                switch (random.nextInt(8)) {
                    case 0 -> host.run(name, POOLED);
                    case 1 -> host.remove(name);
                    case 2 -> release(host, name);
                    case 3, 4 -> cluster.write(host);
                    default -> cluster.read(host);
                }
                assertThat(holders())
                        .as("seed %s, step %s", seed, step)
                        .map(holder -> holder.split(" ", 2)[0])
                        .doesNotHaveDuplicates();
            }
            cluster.settle();
            assertThat(cluster.hosts)
                    .flatMap(host -> host.desired().problems())
                    .extracting(Problem::code)
                    .doesNotContain(ProblemCode.CLAIM_PENDING);
        }
    }

    private static void release(TestHost host, String name) {
        host.remove(name);
        if (Reservation.allIn(host.desired().leases()).stream()
                .anyMatch(each -> each.container().equals(name))) {
            assertThat(host.command(LiveCommand.Verb.UNFLOAT, name, "@public")).isEmpty();
        }
    }

    private TestHost join(String node) {
        TestHost host = cluster.add(node, "");
        host.policy("cluster: {etcd: 'http://192.0.2.2:2379', node: " + node
                + "}\nfloating-ips: {public: 203.0.113.48/30}");
        cluster.settle();
        return host;
    }

    private List<String> holders() {
        return cluster.hosts.stream()
                .flatMap(host -> host.floatingIpHolders().stream())
                .toList();
    }
}
