package dev.netmoor.policies.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.cluster.WireguardPeer;
import dev.netmoor.policies.TestCluster;
import dev.netmoor.policies.TestHost;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SharedNetworksTest {
    private static final String SECRET = "secret: {subnets: 10.48.0.0/16, across: wireguard}";

    private final TestCluster cluster = new TestCluster();

    @Test
    void aNetworkOfOneNodeReachesThoseThatTakeItAndGoesWithItsDeclaration() {
        TestHost declarer = join("a", "share-networks: on", SECRET);
        TestHost taker = join("b", "share-networks: on", "");
        TestHost ignorer = join("c", "share-networks: on, ignore-networks: secret", "");
        TestHost loner = join("d", "share-networks: off", "");

        assertThat(blocksOf(declarer)).containsExactly("10.48.1.0/24");
        assertThat(blocksOf(taker)).containsExactly("10.48.0.0/24");
        assertThat(List.of(ignorer, loner)).allMatch(host -> blocksOf(host).isEmpty());

        define(declarer, "a", "share-networks: on", "");
        cluster.settle();
        assertThat(cluster.etcd.keySet()).noneMatch(key -> key.startsWith("shared/") || key.startsWith("blocks/"));
    }

    @Test
    void nodesThatDisagreeOnIccDoNotShareTheNetwork() {
        join("a", "share-networks: on", SECRET.replace("}", ", icc: off}"));
        TestHost open = join("b", "share-networks: on", SECRET);

        assertThat(open.desired().problems()).map(Problem::code).contains(ProblemCode.CLAIM_REFUSED);
        assertThat(blocksOf(open)).isEmpty();
    }

    @Test
    void aHostInNoClusterReportsItsNetworkAcrossHosts() {
        TestHost host = new TestHost();
        host.policy("networks: {" + SECRET + "}");

        assertThat(host.desired().problems()).map(Problem::code).containsExactly(ProblemCode.CLUSTER_ABSENT);
    }

    @Test
    void bothEndsChooseOneRelayIfEitherCompletesNoHandshake() {
        List<TestHost> hosts = Stream.of("a", "b", "c", "d")
                .map(node -> join(node, "share-networks: off", SECRET))
                .toList();
        cluster.etcd.put("unreachable/c", new ClusterRecord.Unreachable("c", List.of("a", "d")));
        cluster.settle();

        assertThat(peersOf(hosts.get(2)))
                .containsEntry("192.0.2.12", 3)
                .containsEntry("192.0.2.11", 0)
                .containsEntry("192.0.2.14", 0);
        assertThat(peersOf(hosts.get(3)))
                .containsEntry("192.0.2.12", 2)
                .containsEntry("192.0.2.11", 1)
                .containsEntry("192.0.2.13", 0);
        assertThat(hosts.get(3).desired().problems()).map(Problem::code).containsExactly(ProblemCode.NODE_RELAYED);

        cluster.etcd.put("unreachable/c", new ClusterRecord.Unreachable("c", List.of("a", "b", "d")));
        cluster.settle();
        assertThat(hosts.get(3).desired().problems()).map(Problem::code).containsExactly(ProblemCode.NODE_UNREACHABLE);
    }

    private TestHost join(String node, String settings, String networks) {
        TestHost host = cluster.add(node, "");
        define(host, node, settings, networks);
        cluster.settle();
        return host;
    }

    private static void define(TestHost host, String node, String settings, String networks) {
        host.policy("cluster: {etcd: 'http://192.0.2.2:2379', node: %s, %s}\nnetworks: {%s}"
                .formatted(node, settings, networks));
    }

    /** Returns the blocks that the host sends to other nodes. */
    private static List<String> blocksOf(TestHost host) {
        return host.desired().in(Scope.HOST, WireguardPeer.class).stream()
                .flatMap(peer -> peer.blocks().stream())
                .map(Cidr::toString)
                .toList();
    }

    private static Map<String, Integer> peersOf(TestHost host) {
        return host.desired().in(Scope.HOST, WireguardPeer.class).stream()
                .collect(Collectors.toMap(
                        peer -> peer.host().toString(), peer -> peer.blocks().size()));
    }
}
