package dev.netmoor.actuators.nftables;

import static dev.netmoor.actuators.nftables.Convergence.converge;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.actuators.PrivateNamespaces;
import dev.netmoor.actuators.Shell;
import dev.netmoor.model.net.BlockSet;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.plan.Change;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.firewall.AddressList;
import dev.netmoor.model.resource.firewall.DefaultDeny;
import dev.netmoor.model.resource.firewall.ListDenyRule;
import dev.netmoor.model.resource.firewall.ListRule;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@ExtendWith(PrivateNamespaces.class)
class AddressListIT {
    private static final ListDenyRule RULE =
            new ListDenyRule(ListRule.Check.INBOUND, IpAddress.parse("10.0.0.2"), "office", Traffic.ANY);

    private final Nftables nftables = new Nftables();
    private final NftablesActuator actuator = new NftablesActuator(nftables, Scope.HOST);

    @AfterEach
    void cleanUp() {
        nftables.close();
        Shell.run("nft flush ruleset");
    }

    @Test
    void aChangeIsOneTransactionThatWritesOnlyTheDifference() {
        AddressList before = list("198.51.100.0/24", "203.0.113.7", "2001:db8:7::/48");
        AddressList after = list("198.51.100.0/24", "203.0.113.0/25", "2001:db8:7::/48");
        converge(actuator, Samples.RULES, before, RULE);
        Transactions transactions = new Transactions(table -> new TableReader(nftables.reader(), table));
        int generation = nftables.reader().generation();

        assertThat(transactions
                        .textOf(List.of(new Change(before, after, Provenance.HOST)))
                        .lines())
                .containsExactly(
                        "delete element inet netmoor list_blocks4_office { 203.0.113.7 . 203.0.113.7 }",
                        "add element inet netmoor list_blocks4_office { 203.0.113.0 . 203.0.113.127 }");
        converge(actuator, Samples.RULES, after, RULE);
        assertThat(nftables.reader().generation()).isEqualTo(generation + 1);
    }

    @Test
    void aListComesAndGoesWithItsRulesWhileTheTableStays() {
        DefaultDeny other = new DefaultDeny(Direction.INBOUND, IpAddress.parse("10.0.0.3"));
        converge(actuator, Samples.RULES, other);

        converge(actuator, Samples.RULES, other, list("198.51.100.0/24"), AddressList.INTERNET, RULE);
        converge(actuator, Samples.RULES, other, AddressList.INTERNET);

        assertThat(Shell.run("nft list ruleset"))
                .contains("list_blocks4_internet")
                .doesNotContain("office");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "flush set inet netmoor list_blocks4_office",
                "add element inet netmoor list_blocks4_office { 198.51.100.1 . 198.51.100.1 }",
                "add element inet netmoor list_blocks4_office { 10.0.0.9 . 10.0.0.1 }",
                "flush chain inet netmoor list_saddr4_office",
                "flush chain inet netmoor inbound_requests_deny_lists"
            })
    void anEditIsNoticedAndRepaired(String edit) {
        List<Resource> desired = List.of(Samples.RULES, list("198.51.100.0/24"), RULE);
        converge(actuator, desired);

        Shell.run("nft '" + edit + "'");

        assertThat(Set.copyOf(actuator.observe().ours())).isNotEqualTo(Set.copyOf(desired));
        converge(actuator, desired);
        assertThat(actuator.observe().ours()).containsExactlyInAnyOrderElementsOf(desired);
    }

    private static AddressList list(String... blocks) {
        return new AddressList(
                "office", BlockSet.of(Stream.of(blocks).map(Cidr::parse).toList()));
    }
}
