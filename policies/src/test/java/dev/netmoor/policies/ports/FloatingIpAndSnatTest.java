package dev.netmoor.policies.ports;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.host.DockerRule;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.networks.IsolationRule;
import dev.netmoor.model.resource.networks.Masquerade;
import dev.netmoor.model.resource.ports.AddressForward;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.model.resource.ports.SourceNat;
import dev.netmoor.policies.TestHost;
import dev.netmoor.policies.commands.LiveCommand;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FloatingIpAndSnatTest {
    private static final String FLOATING = "netmoor.floating-ip=192.0.2.50";

    private final TestHost host = new TestHost();

    @Test
    void theHolderKeepsAFloatingIpUntilItStopsOrIsToldToLetGo() {
        host.run("older");
        host.run("blue", FLOATING);
        assertThat(host.onHost(Address.class)).containsExactly("address 192.0.2.50/32 dev eth0");

        host.policy("containers: [{match: {name: older}, floating-ip: 192.0.2.50}]");
        assertThat(host.onHost(AddressForward.class)).containsExactly("floating IP 192.0.2.50 -> 172.17.0.3");
        assertThat(host.problems()).singleElement().asString().contains("blue holds 192.0.2.50", "older stands by");

        host.run("green");
        assertThat(host.command(LiveCommand.Verb.FLOAT, "green", "192.0.2.50")).isEmpty();
        assertThat(host.onHost(SourceNat.class)).containsExactly("snat 172.17.0.4 as 192.0.2.50");
        assertThat(host.command(LiveCommand.Verb.FLOAT, "blue", "192.0.2.50")).isEmpty();
        assertThat(host.onHost(SourceNat.class)).containsExactly("snat 172.17.0.3 as 192.0.2.50");

        host.stop("blue");
        assertThat(host.onHost(AddressForward.class)).containsExactly("floating IP 192.0.2.50 -> 172.17.0.2");
    }

    @ParameterizedTest
    @CsvSource({
        "192.0.2.1, is the host's own address",
        "172.17.0.9, lies in the network bridge",
        "127.0.0.2, cannot be a floating IP"
    })
    void anAddressThatIsInUseIsNeverTaken(String address, String cause) {
        host.run("web", "netmoor.floating-ip=" + address);

        assertThat(host.onHost(AddressForward.class)).isEmpty();
        assertThat(host.problems())
                .singleElement()
                .asString()
                .startsWith("error")
                .contains(cause);
    }

    @Test
    void snatBeatsTheFloatingIpAsTheSource() {
        host.run("web", FLOATING, "netmoor.snat=192.0.2.1, 192.0.2.9");

        assertThat(host.onHost(SourceNat.class)).containsExactly("snat 172.17.0.2 as 192.0.2.1");
        assertThat(host.problems()).singleElement().asString().contains("192.0.2.9 loses to 192.0.2.1");
    }

    @Test
    void onlyThePartOfDockersRulesThatIsMissingIsStoodInFor() {
        host.run("web").dockerPort("8080", 80);
        host.lose(DockerRule.Part.NAT);
        assertThat(host.desired().in(Scope.HOST, Resource.class)).isEmpty();

        host.policy("host: {protect-docker-rules: true}");
        assertThat(host.onHost(PortForward.class)).containsExactly("port 0.0.0.0:8080/tcp -> 172.17.0.2:80");
        assertThat(host.onHost(Masquerade.class)).containsExactly("masquerade 172.17.0.0/16 from br-bridge");
        assertThat(host.onHost(IsolationRule.class)).isEmpty();
    }
}
