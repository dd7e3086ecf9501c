package dev.netmoor.policies.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.netmoor.model.cluster.ClusterState;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.cluster.FdbEntry;
import dev.netmoor.model.resource.cluster.WireguardPeer;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.ports.AddressForward;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.policies.TestCluster;
import dev.netmoor.policies.TestHost;
import dev.netmoor.policies.cluster.membership.EtcdDiff;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClusterTest {
    private static final String MESH = "mesh: {subnets: 10.42.0.0/22, host-size: 24, across: vxlan}";
    private static final String FLAT = "flat: {type: overlay, subnets: 10.45.0.0/16}";

    private final TestCluster cluster = new TestCluster();

    @Property(seed = "1", tries = 12)
    void noBlockAndNoAddressIsEverUsedTwiceHoweverOldTheViewsAre(@ForAll Random random) {
        TestCluster story = new TestCluster();
        Stream.of("a", "b", "c", "d")
                .forEach(node -> story.add(node, MESH + ", " + FLAT)
                        .run("on-" + node, "netmoor.networks=flat ip=10.45.0.9")
                        .on());
        Map<TestHost, List<Object>> inUse = new HashMap<>();
        for (int turn = 0; turn < 80; turn++) {
            TestHost host = story.hosts.get(random.nextInt(story.hosts.size()));
            if (random.nextBoolean()) {
                story.read(host);
                Desired desired = host.desired();
                inUse.put(
                        host,
                        Stream.<Object>concat(
                                        desired.in(Scope.HOST, Address.class).stream(),
                                        desired.docker().byAddress().keySet().stream())
                                .toList());
            } else {
                story.write(host);
            }
            assertThat(inUse.values().stream().flatMap(List::stream)).doesNotHaveDuplicates();
        }
        story.settle();
        assertThat(story.hosts)
                .allSatisfy(host -> assertThat(host.onHost(Route.class))
                        .filteredOn(route -> route.contains("onlink"))
                        .hasSize(3));
        assertThat(story.hosts)
                .filteredOn(host -> !host.desired().docker().byAddress().isEmpty())
                .hasSize(1);
    }

    @Test
    void aContainerWaitsForANetworkThatEtcdIsYetToGrant() {
        TestHost host = cluster.add("a", MESH);
        host.run("web", "netmoor.networks=mesh").on();

        assertThat(host.problems()).hasSize(2).allMatch(problem -> problem.startsWith("pending"));
    }

    @Test
    void aHostForWhichNoBlockIsLeftSaysSo() {
        Stream.of("a", "b", "c", "d", "e").forEach(node -> cluster.join(node, MESH));

        assertThat(cluster.hosts.get(4).problems())
                .anyMatch(problem -> problem.contains("every /24 of 10.42.0.0/22 belongs to another host"));
        assertThat(cluster.hosts.get(3).problems()).isEmpty();
    }

    @Test
    void anUpdateThatSharesNothingWithTheOldValueLeavesNothingOfIt() {
        TestHost a = cluster.join("a", FLAT);
        TestHost b = cluster.join("b", FLAT);
        b.run("web", "netmoor.networks=flat ip=10.45.0.7 mac=02:00:00:00:00:07").on();
        cluster.settle();
        assertThat(a.onHost(FdbEntry.class)).contains("forward 02:00:00:00:00:07 on nv-flat to 192.0.2.12");

        b.address = "192.0.2.99";
        b.run("web", "netmoor.networks=flat ip=10.45.0.8 mac=02:00:00:00:00:08").on();
        cluster.settle();

        assertThat(a.onHost(Resource.class))
                .contains(
                        "forward 02:00:00:00:00:08 on nv-flat to 192.0.2.99",
                        "neighbor 10.45.0.8 at 02:00:00:00:00:08 dev nv-flat")
                .noneMatch(line -> line.matches(".*(00:07|10\\.45\\.0\\.7|192\\.0\\.2\\.12).*"));
    }

    @Test
    void theEntryOfAMacStaysWhileAnyOfItsAddressesDoes() {
        TestHost a = cluster.join("a", FLAT);
        TestHost b = cluster.join("b", FLAT);
        Stream.of(7, 8)
                .forEach(last -> b.run("web" + last, "netmoor.networks=flat mac=02:00:00:00:00:01 ip=10.45.0." + last)
                        .on());
        cluster.settle();
        b.remove("web7");
        cluster.settle();

        assertThat(a.onHost(Resource.class))
                .filteredOn(line -> line.contains("02:00:00:00:00:01"))
                .containsExactlyInAnyOrder(
                        "forward 02:00:00:00:00:01 on nv-flat to 192.0.2.12",
                        "neighbor 10.45.0.8 at 02:00:00:00:00:01 dev nv-flat");
    }

    @Test
    void aPeerStaysWhileAnyNetworkNeedsIt() {
        String one = "one: {subnets: 10.1.0.0/16, across: wireguard}";
        String both = one + ", two: {subnets: 10.2.0.0/16, across: wireguard}";
        TestHost a = cluster.join("a", both);
        TestHost b = cluster.join("b", both);
        assertThat(a.onHost(WireguardPeer.class)).singleElement().asString().endsWith("[10.1.1.0/24, 10.2.1.0/24]");

        TestCluster.define(b, "b", one);
        cluster.settle();
        assertThat(a.onHost(WireguardPeer.class)).singleElement().asString().endsWith("[10.1.1.0/24]");
        assertThat(a.onHost(Route.class)).contains("route blackhole 10.2.0.0/16");
    }

    @Test
    void aHostThatLostItsStoreGetsItsBlockBackAndAnotherOfThatNameDoesNot() {
        cluster.join("first", MESH);
        TestHost a = cluster.join("a", MESH);
        TestHost twin = cluster.join("a", MESH);
        a.cluster = ClusterState.NONE.knownBy("new identity", "");
        cluster.settle();

        assertThat(a.onHost(Address.class)).containsExactly("address 10.42.1.1/24 dev nm-mesh");
        assertThat(twin.onHost(Resource.class)).isEmpty();
        assertThat(twin.problems())
                .anyMatch(problem -> problem.contains("another host is the node a, at [192.0.2.12]"));
    }

    @Test
    void aSilentHostKeepsItsRoutesButNotItsFloatingIpOrItsPlaceInAService() {
        TestHost a = cluster.join("a", MESH);
        TestHost b = cluster.join("b", MESH);
        String[] labels = {"netmoor.networks=mesh", "netmoor.service=web", "netmoor.floating-ip=192.0.2.50"};
        b.run("web-b", labels).on();
        cluster.settle();
        a.run("web-a", labels).on();
        a.run("client", "netmoor.networks=mesh", "netmoor.links=web").on();
        cluster.settle();
        assertThat(a.onHost(AddressForward.class)).isEmpty();
        assertThat(a.hosts("client"))
                .filteredOn(line -> line.matches("\\S+ web .*"))
                .hasSize(2);

        cluster.hosts.remove(b);
        cluster.etcd.remove("alive/b");
        cluster.settle();
        assertThat(a.onHost(AddressForward.class)).containsExactly("floating IP 192.0.2.50 -> 10.42.0.2");
        assertThat(a.hosts("client"))
                .filteredOn(line -> line.matches("\\S+ web .*"))
                .hasSize(1);
        assertThat(a.onHost(Route.class)).contains("route onlink 10.42.1.0/24 via 10.42.1.1 dev nv-mesh");
    }

    @Test
    void aFarContainerCannotClaimANameOrAnAddressThatIsNotItsOwn() {
        TestHost a = cluster.join("a", MESH);
        TestHost b = cluster.join("b", MESH);
        a.run("db", "netmoor.networks=mesh").on();
        a.run("client", "netmoor.networks=mesh", "netmoor.links=db, db.b:far").on();
        b.run("db", "netmoor.networks=mesh").on();
        cluster.settle();
        assertThat(a.hosts("client")).containsExactly("10.42.0.2 db", "10.42.1.2 far db.b");

        cluster.etcd.remove("blocks/mesh/10.42.1.0/24");
        cluster.read(a);
        assertThat(a.hosts("client")).containsExactly("10.42.0.2 db");
    }

    @Test
    void theGraceCountsFromWhenAHostWasFirstMissed() {
        cluster.join("a", MESH);
        cluster.join("b", MESH);
        cluster.etcd.remove("alive/b");
        EtcdDiff.toMarkDown(ClusterState.NONE.with(true, cluster.etcd), "a", Instant.EPOCH)
                .forEach(swap -> cluster.etcd.put(swap.key(), swap.after()));
        ClusterState view = ClusterState.NONE.with(true, cluster.etcd);

        assertThat(EtcdDiff.expiredNodes(view, Duration.ofHours(1), Instant.ofEpochSecond(3600)))
                .isEmpty();
        assertThat(EtcdDiff.expiredNodes(view, Duration.ofHours(1), Instant.ofEpochSecond(3601)))
                .containsExactly("b");
        assertThat(EtcdDiff.toRemove(view, "b"))
                .map(EtcdDiff.Swap::key)
                .containsExactly("blocks/mesh/10.42.1.0/24", "nodes/b", "away/b");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        across: vxlan                                          | needs one IPv4 subnet
        subnets: 10.1.0.0/16, across: vlxan                    | did you mean
        subnets: 10.1.0.0/16, across: bgp                      | needs bgp under cluster
        subnets: 10.1.0.0/24, across: vxlan, host-size: 24     | cannot be cut into a /24
        subnets: 10.1.0.0/16, host-size: 24                    | are for networks across hosts
        subnets: 10.1.0.0/16, across: vxlan, gateway: 10.1.0.9 | remove gateway
        subnets: 10.1.0.0/16, type: overlay, across: ipip      | vxlan or wireguard only
        subnets: 10.1.0.0/16, type: macvlan, across: vxlan     | on the LAN already
        subnets: [10.1.0.0/16, 'fd00::/48'], across: ipip      | IPv4 only
        subnets: 10.1.0.0/16, across: wireguard, direct-routing: on | direct-routing is for
        """)
    void aNetworkThatCannotWorkIsRefused(String options, String message) {
        assertThatThrownBy(() -> cluster.join("a", "mesh: {" + options + "}"))
                .hasMessageContainingAll("policy.yaml:3", message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        cluster: {node: a}                                               | etcd is missing
        cluster: {etcd: 'http://e:1'}                                    | node is missing
        cluster: {etcd: 'https://me:secret@e:1', node: a}                | not the URL of an etcd
        cluster: {etcd: 'http://e:1', node: a, ca: /ca.pem}              | without TLS
        cluster: {etcd: 'https://e:1', node: a, user: me}                | lacks its other half
        cluster: {etcd: 'http://e:1', node: a, grace: soon}              | not a duration
        cluster: {etcd: 'http://e:1', node: a, bgp: {as: 1, neighbors: x}} | not a BGP neighbor
        """)
    void aClusterThatCannotWorkIsRefusedWithoutRepeatingASecret(String policy, String message) {
        assertThatThrownBy(() -> new TestHost().policy(policy))
                .hasMessageContainingAll("policy.yaml:2", message)
                .hasMessageNotContaining("secret");
    }
}
