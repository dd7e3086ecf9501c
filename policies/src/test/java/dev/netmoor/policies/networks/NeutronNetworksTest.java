package dev.netmoor.policies.networks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.netmoor.model.docker.Network;
import dev.netmoor.model.docker.NeutronState;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.problem.Problem;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.policies.TestHost;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NeutronNetworksTest {
    private static final String CLOUD = "openstack: {cloud: lab}\n";

    private final TestHost host = new TestHost();

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        type: neutron                                            | go together
        neutron-network: private                                 | go together
        type: neutron, neutron-network: p, subnets: 10.1.0.0/24  | remove subnets
        type: neutron, neutron-network: p, parent: eth0          | parent is for
        type: neutron, neutron-network: p, across: vxlan         | remove across
        type: neutron, neutron-network: p, icc: off              | icc cannot be off
        """)
    void aNetworkThatCannotWorkIsRefused(String options, String message) {
        assertThatThrownBy(() -> host.policy(CLOUD + "networks: {tenant: {" + options + "}}"))
                .hasMessageContaining(message);
    }

    @Test
    void aNetworkNeedsACloud() {
        assertThatThrownBy(() -> host.policy("networks: {tenant: {type: neutron, neutron-network: p}}"))
                .hasMessageContaining("needs a cloud");
    }

    @Test
    void aNetworkHasWhatNeutronReportsAndNoRouteOutWithoutAGateway() {
        host.policy(CLOUD + "networks: {tenant: {type: neutron, neutron-network: private, mtu: 9000}}");
        assertThat(host.desired().problems()).map(Problem::code).containsExactly(ProblemCode.NETWORK_PENDING);

        var subnet = Cidr.parse("10.50.0.0/24");
        host.driverState = host.driverState.with(new NeutronState(
                List.of(new NeutronState.NeutronNetwork(
                        "private", "id", List.of(new Network.Subnet(subnet, null)), 1450)),
                List.of()));

        assertThat(host.desired().docker().networks())
                .filteredOn(Network::isNetmoorNetwork)
                .singleElement()
                .satisfies(network -> {
                    assertThat(network.blocks()).containsExactly(subnet);
                    assertThat(network.driverConfig().mtu()).isEqualTo(1450);
                    assertThat(network.internal()).isTrue();
                });
    }

    @Test
    void securityGroupsWithoutANeutronNetworkAreAnError() {
        host.run("web", "netmoor.security-groups=web");

        assertThat(host.problems()).singleElement().asString().contains("no security group applies");
    }
}
