package dev.netmoor.policies.links;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.resource.Resource;
import dev.netmoor.policies.TestCluster;
import dev.netmoor.policies.TestHost;
import dev.netmoor.policies.resolve.TopologyResolver;
import dev.netmoor.policies.topology.Topology;
import java.util.Map;
import org.junit.jupiter.api.Test;

class IdentityVariablesTest {
    private final TestHost host = new TestHost();

    @Test
    void anySettingGivesAContainerItsIdentity() {
        host.run("shop-web-3", "netmoor.publish=80").service("shop", "web", 3);
        host.run("job", "netmoor.hosts=api=10.9.0.4");

        assertThat(host.variables("shop-web-3"))
                .isEqualTo(Map.of("NETMOOR_CONTAINER", "shop-web-3", "NETMOOR_SERVICE", "web", "NETMOOR_NUMBER", "3"));
        assertThat(host.variables("job")).isEqualTo(Map.of("NETMOOR_CONTAINER", "job"));
    }

    @Test
    void aContainerWithoutSettingsGetsNothing() {
        host.run("shop-db-1").service("shop", "db", 1);
        Topology topology = TopologyResolver.resolve(host.inventory());

        assertThat(host.in("shop-db-1", Resource.class)).isEmpty();
        assertThat(IdentityVariables.of(topology.named("shop-db-1").orElseThrow(), topology))
                .isEmpty();
    }

    @Test
    void inAClusterItKnowsItsNode() {
        TestHost node = new TestCluster().join("host-a", "");
        node.run("web", "netmoor.service=site");

        assertThat(node.variables("web"))
                .containsEntry("NETMOOR_NODE", "host-a")
                .containsEntry("NETMOOR_NUMBER", "1");
    }
}
