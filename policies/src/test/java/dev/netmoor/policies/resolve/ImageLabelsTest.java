package dev.netmoor.policies.resolve;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.resource.firewall.AllowRule;
import dev.netmoor.model.resource.firewall.DefaultDeny;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.policies.TestHost;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ImageLabelsTest {
    private final TestHost host = new TestHost();

    @Test
    void aRuleThatMatchesByAnImagesLabelGivesOnlyItsRestrictions() {
        host.policy("containers: [{match: {label: tier=db}, allow: [5432 from host], publish: ['80']}]");
        host.run("db").imageLabels("tier=db");

        assertThat(host.onHost(AllowRule.class)).containsExactly("allow 5432/tcp from the host to 172.17.0.2");
        assertThat(host.onHost(PortForward.class)).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"netmoor.egress=none", "netmoor.egress=nonsense", "netmoor.egres=80 to any"})
    void anImageWidensNoFirewallOfTheUsersAlsoNotInASharedNamespace(String own) {
        host.policy("containers: [{match: {name: ruled}, egress: none}]");
        host.run("ruled").imageLabels("netmoor.egress=any to any");
        host.run("vpn", own);
        host.run("app").sharing("vpn").imageLabels("netmoor.egress=any to any");

        assertThat(host.onHost(DefaultDeny.class)).hasSize(2);
        assertThat(host.onHost(AllowRule.class)).isEmpty();
    }

    @Test
    void anUnreadableLabelOfTheImageCloses() {
        host.run("app").imageLabels("netmoor.allow=nonsense");

        assertThat(host.onHost(DefaultDeny.class)).containsExactly("drop other inbound traffic of 172.17.0.2");
    }

    @Test
    void aRouteToAGatewayBecomesADeadEnd() {
        host.run("vpn");
        host.run("app").imageLabels("netmoor.routes=10.8.0.0/16 via vpn, blackhole 10.9.0.0/16");

        assertThat(host.routes("app")).containsExactly("route unreachable 10.8.0.0/16", "route blackhole 10.9.0.0/16");
    }
}
