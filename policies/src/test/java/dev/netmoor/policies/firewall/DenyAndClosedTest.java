package dev.netmoor.policies.firewall;

import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.firewall.AllowRule;
import dev.netmoor.model.resource.firewall.DenyRule;
import dev.netmoor.model.resource.firewall.ForeignBridge;
import dev.netmoor.model.resource.firewall.HostDenyExemption;
import dev.netmoor.model.resource.firewall.MulticastAllowRule;
import dev.netmoor.model.resource.firewall.PortSecurity;
import dev.netmoor.model.resource.networks.Device;
import dev.netmoor.policies.TestHost;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DenyAndClosedTest {
    private static final String CLOSED = "host: {firewall: {inbound: closed, outbound: closed}}";

    private final TestHost host = new TestHost();

    @Test
    void overlappingDeniesAreCutApartAndPrivateSparesTheOwnNetwork() {
        host.run("app", "netmoor.deny=80 to 172.20.0.0/16, tcp to @private");

        assertThat(host.onHost(DenyRule.class))
                .contains(
                        "deny 80/tcp from 172.17.0.2 to 172.20.0.0/16",
                        "deny tcp from 172.17.0.2 to 172.16.0.0/16",
                        "deny 81-65535/tcp from 172.17.0.2 to 172.20.0.0/16",
                        "deny tcp from 172.17.0.2 to the host")
                .noneMatch(rule -> rule.endsWith("to 172.16.0.0/12"));
        assertThat(allows("app", "172.17.0.9:80")).isTrue();
        assertThat(allows("app", "172.31.0.9:80")).isFalse();
        assertThat(allows("app", "172.31.0.9:80/udp")).isTrue();
    }

    @Test
    void denyingOutsideClientsLeavesTheContainerFreeToBeAGateway() {
        host.run("vpn", "netmoor.deny=any from 203.0.113.0/24");

        assertThat(host.onHost(DenyRule.class)).hasSize(1);
        assertThat(host.onHost(PortSecurity.class)).isEmpty();
        assertThat(host.desired().restrictions()).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"netmoor.deny=any too @private", "netmoor.denny=any to @private", "netmoor.deny=any to @absent"})
    void aDenyThatCannotBeUnderstoodOpensNothing(String label) {
        host.run("app", label);

        assertThat(allows("app", "192.168.1.1:80")).isFalse();
        assertThat(host.problems()).anyMatch(problem -> problem.startsWith("error"));
    }

    @Test
    void aDeniedSenderIsCutOutOfTheMulticastRules() {
        host.run("noisy");
        host.run("app", "netmoor.deny=5353/udp from noisy");

        assertThat(host.desired().in(Scope.HOST, MulticastAllowRule.class))
                .filteredOn(rule -> rule.traffic().contains(Traffic.of(Ports.parse("5353/udp"))))
                .anyMatch(rule -> rule.peer().contains(IpAddress.parse("172.17.0.9")))
                .noneMatch(rule -> rule.peer().contains(IpAddress.parse("172.17.0.2")));
    }

    @Test
    void anImageCannotOpenAClosedHost() {
        host.policy(CLOSED);
        host.run("app")
                .imageLabels("netmoor.allow=any from any", "netmoor.egress=any to any", "netmoor.firewall=audit")
                .dockerPort("8080", 80);

        assertThat(host.onHost(HostDenyExemption.class)).isEmpty();
        assertThat(allows("203.0.113.9", "host:8080")).isFalse();
        assertThat(allows("app", "203.0.113.9:80")).isFalse();
    }

    @Test
    void aDenyAloneDoesNotExemptFromAClosedHost() {
        host.policy(CLOSED);
        host.run("app", "netmoor.deny=25 to any, any from host");

        assertThat(allows("app", "203.0.113.9:80")).isFalse();
    }

    @Test
    void onlyBridgesThatCannotBeDockersAreLeftAlone() {
        Stream.of("br0", "br-0123456789ab", "br-bridge")
                .forEach(name -> host.devices.add(new Device(name, "bridge", null, 1500, true, null, null, null)));
        host.policy(CLOSED);

        assertThat(host.onHost(ForeignBridge.class)).containsExactly("leave bridge br0 alone");
    }

    @Test
    void aNetworkThatBypassesAClosedHostIsAnError() {
        host.network("lan", "macvlan").policy(CLOSED);
        host.run("app").on("lan");

        assertThat(host.problems())
                .isNotEmpty()
                .allMatch(problem -> problem.startsWith("error") && problem.contains("is not filtered"));
    }

    @Test
    void aComposeNetworkIsFoundByItsShortName() {
        host.network("shop_back", "").network("back", "");
        host.run("db", "netmoor.allow=5432 from network:back")
                .service("shop", "db", 1)
                .on("shop_back");
        host.run("web").on("shop_back");
        host.run("stranger").on("back");

        assertThat(host.onHost(AllowRule.class))
                .anyMatch(rule -> rule.contains("from 172.18.0.3"))
                .noneMatch(rule -> rule.contains("172.19."));
    }

    @Test
    void aRuleThatRestrictsNoContainerNamesTheNearestValue() {
        host.run("shop-database-1").service("shop", "database", 1);
        host.run("old");
        host.stop("old");
        host.policy("""
                containers:
                  - {match: {project: shop, service: datbase}, allow: none}
                  - {match: {name: old}, egress: none}
                  - {match: {name: nobody}, publish: 80}
                """);

        assertThat(host.problems())
                .singleElement()
                .asString()
                .contains("policy.yaml:3", "the nearest service is \"database\"");
    }

    private boolean allows(String from, String to) {
        return host.ask(from, to, host.desiredOnHost()).allowed();
    }
}
