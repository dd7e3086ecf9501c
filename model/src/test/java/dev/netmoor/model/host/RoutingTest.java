package dev.netmoor.model.host;

import static dev.netmoor.model.host.RoutingRule.MAIN_TABLE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.netmoor.model.host.RoutingRule.Action;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.resource.routes.Route;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RoutingTest {
    private static final Cidr ALL = Cidr.parse("0.0.0.0/0");
    private static final Cidr SUBNET = Cidr.parse("10.109.0.0/24");
    private static final RoutingRule TO_VPN = rule(5270, ALL, Action.LOOKUP, 52);

    @Test
    void aShorterRouteInAnEarlierTableWins() {
        var routing = routing(List.of(vpn("10.0.0.0/8")), TO_VPN);

        assertThat(routing.diversionOf(SUBNET, "br0").map(Object::toString))
                .hasValue("10.0.0.0/8, which the host reaches by vpn0 in routing table 52");
        assertThat(routing.wayOut()).hasValue("eth0");
    }

    @Test
    void aThrowRouteMakesAnExceptionOnlyForWhatItCovers() {
        var whole = routing(List.of(vpn("10.0.0.0/8"), thrown("10.109.0.0/24")), TO_VPN);
        var half = routing(List.of(vpn("10.0.0.0/8"), thrown("10.109.0.0/25")), TO_VPN);

        assertThat(whole.rivalOf(SUBNET, "br0")).isEmpty();
        assertThat(half.diversionOf(SUBNET, "br0")).isPresent();
    }

    @Test
    void aTableForMarkedPacketsConflictsButOverridesNothing() {
        var routing =
                routing(List.of(vpn("10.0.0.0/8")), new RoutingRule(100, ALL, ALL, true, false, Action.LOOKUP, 52, -1));

        assertThat(routing.diversionOf(SUBNET, "br0")).isEmpty();
        assertThat(routing.rivalOf(SUBNET, "br0")).isPresent();
    }

    @Test
    void aDefaultRouteInAnEarlierTableOverridesEverySubnetButConflictsWithNone() {
        var routing = routing(List.of(vpn("0.0.0.0/0")), TO_VPN);

        assertThat(routing.diversionOf(SUBNET, "br0")).isPresent();
        assertThat(routing.rivalOf(SUBNET, "br0")).isEmpty();
        assertThat(routing.claimsBeyondMain()).isEmpty();
        assertThat(routing.wayOut()).hasValue("vpn0");
    }

    @Test
    void aGotoPassesOverRules() {
        var drop = rule(200, SUBNET, Action.DROP, 0);

        assertThat(routing(List.of(), drop).diversionOf(SUBNET, "br0")).isPresent();
        assertThat(routing(List.of(), rule(100, ALL, Action.GOTO, 32766), drop).diversionOf(SUBNET, "br0"))
                .isEmpty();
    }

    @Test
    void theRulesOfOneFamilyLeaveTheOtherAlone() {
        var routing = routing(List.of(), new RoutingRule(100, ALL, SUBNET, false, true, Action.DROP, 0, -1));

        assertThat(routing.diversionOf(Cidr.parse("fd00::/64"), "br0")).isEmpty();
    }

    private static Routing routing(List<TableRoute> others, RoutingRule... rules) {
        return new Routing(
                List.of(Route.onLink(ALL, "eth0")),
                others,
                Stream.concat(Stream.of(rules), Stream.of(rule(32766, ALL, Action.LOOKUP, MAIN_TABLE)))
                        .toList());
    }

    private static RoutingRule rule(long priority, Cidr to, Action action, long target) {
        return new RoutingRule(priority, ALL, to, false, false, action, target, -1);
    }

    private static TableRoute vpn(String destination) {
        return new TableRoute(52, Route.onLink(Cidr.parse(destination), "vpn0"), false);
    }

    private static TableRoute thrown(String destination) {
        return new TableRoute(52, Route.dropRoute(Route.Type.OTHER, Cidr.parse(destination)), true);
    }
}
