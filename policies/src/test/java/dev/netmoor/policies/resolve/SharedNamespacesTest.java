package dev.netmoor.policies.resolve;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.resource.firewall.AllowRule;
import dev.netmoor.model.resource.links.Readiness;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.policies.TestHost;
import dev.netmoor.policies.commands.LiveCommand;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SharedNamespacesTest {
    private final TestHost host = new TestHost();

    @BeforeEach
    void start() {
        host.run("vpn", "netmoor.egress=1194/udp to any");
        host.run("app", "netmoor.egress=443 to any", "netmoor.publish=8080:80").sharing("vpn");
    }

    @Test
    void theItemsOfAllInTheNamespaceAddUp() {
        assertThat(host.onHost(AllowRule.class)).hasSize(2).allMatch(allowance -> allowance.contains("172.17.0.2"));
        assertThat(host.onHost(PortForward.class)).containsExactly("port 0.0.0.0:8080/tcp -> 172.17.0.2:80");
        assertThat(host.problems()).hasSize(2).allMatch(problem -> problem.startsWith("notice app"));
        assertThat(host.in("app", Readiness.class)).containsExactly(Readiness.READY);
    }

    @ParameterizedTest
    @ValueSource(strings = {"app", "vpn"})
    void aPortIsWithdrawnByEitherName(String name) {
        assertThat(host.command(LiveCommand.Verb.UNPUBLISH, name, "8080:80")).isEmpty();

        assertThat(host.onHost(PortForward.class)).isEmpty();
    }

    @Test
    void aCommandForAPortThatIsTakenIsRefused() {
        host.run("web", "netmoor.publish=9090:80");

        assertThat(host.command(LiveCommand.Verb.PUBLISH, "app", "9090:90"))
                .singleElement()
                .asString()
                .contains("web");
    }

    @Test
    void onceTheOwnerHasEndedNothingLeadsToIt() {
        host.stop("vpn");

        assertThat(host.onHost(PortForward.class)).isEmpty();
        assertThat(host.problems())
                .singleElement()
                .asString()
                .startsWith("error app: its network: it has only its loopback");
    }
}
