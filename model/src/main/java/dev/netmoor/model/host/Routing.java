package dev.netmoor.model.host;

import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.routes.Route;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The host's routing tables and the rules that choose among them. A lookup gives the kernel's result for a packet that
 * no rule selects by source, mark or device.
 *
 * @param rules the rules in the kernel's order; a family without rules uses only the main table
 */
public record Routing(List<Route> main, List<TableRoute> others, List<RoutingRule> rules) {
    public static final Routing NONE = new Routing(List.of(), List.of(), List.of());

    /** VPNs write a default route as several shorter prefixes, so those do not count as claiming a block. */
    public static final int SHORTEST_CLAIM = 4;

    /**
     * The result of a lookup: a route, or a rule that drops the packet.
     *
     * @param source the route's table, or the priority of the rule that drops
     */
    public record Choice(Cidr destination, @Nullable Route route, long source) {
        public @Nullable String device() {
            return route == null ? null : route.device();
        }

        private boolean isInMain() {
            return route != null && source == RoutingRule.MAIN_TABLE;
        }

        @Override
        public String toString() {
            if (route == null) {
                return destination + ", which the routing rule " + source + " drops";
            }
            return destination
                    + (device() == null ? ", which has a route" : ", which the host reaches by " + device())
                    + (isInMain() ? "" : " in routing table " + source);
        }
    }

    public Optional<Choice> lookUp(IpAddress destination) {
        return lookUp(destination, any -> true);
    }

    /** Returns the device that leads to the internet, IPv4 first. A VPN's /1 routes win over a default route. */
    public Optional<String> wayOut() {
        Routing general = new Routing(
                main,
                others,
                rules.stream()
                        .filter(rule -> rule.inverted() || rule.to().length() < SHORTEST_CLAIM)
                        .toList());
        return Stream.of(Family.values())
                .flatMap(family -> general
                        .lookUp(
                                IpAddress.any(family),
                                route -> route.destination().length() < SHORTEST_CLAIM && route.device() != null)
                        .map(Choice::device)
                        .stream())
                .findFirst();
    }

    /** Returns the blocks that have routes in other tables, or that rules keep out of the main table. */
    public List<Cidr> claimsBeyondMain() {
        return Stream.concat(
                        others.stream()
                                .filter(other -> !other.throwsBack())
                                .map(other -> other.route().destination()),
                        rules.stream()
                                .filter(rule -> !rule.inverted() && !rule.looksUpMain())
                                .flatMap(rule -> Stream.of(rule.from(), rule.to())))
                .filter(block -> block.length() >= SHORTEST_CLAIM)
                .toList();
    }

    /** Returns the route or rule that takes packets for part of a container subnet before the main table is used. */
    public Optional<Choice> diversionOf(Cidr subnet, @Nullable String bridge) {
        Routing near = new Routing(
                List.of(new Route(Route.Type.UNICAST, subnet, null, bridge, 0)),
                others.stream()
                        .filter(other -> other.route().destination().overlaps(subnet))
                        .toList(),
                rules);
        List<Cidr> borders = Stream.concat(
                        near.others.stream().map(other -> other.route().destination()),
                        rules.stream().map(RoutingRule::to))
                .toList();
        return splitAtBorders(subnet, borders)
                .flatMap(part -> near.lookUp(part.network()).stream())
                .filter(result -> !result.isInMain() && !(bridge != null && bridge.equals(result.device())))
                .findFirst();
    }

    /**
     * Returns a route or rule outside the main table that conflicts with a container subnet. It either diverts the
     * subnet, or is a route that only some packets follow. Such a route does not count if a rule or a "throw" route
     * exempts the subnet.
     */
    public Optional<Choice> rivalOf(Cidr subnet, @Nullable String bridge) {
        Optional<Choice> override = diversionOf(subnet, bridge)
                .filter(result -> result.destination().length() >= SHORTEST_CLAIM);
        if (override.isPresent()
                || rules.stream()
                        .anyMatch(rule -> rule.looksUpMain()
                                && rule.to().length() > 0
                                && rule.to().contains(subnet)
                                && rule.appliesTo(subnet.network()))) {
            return override;
        }
        List<TableRoute> near = others.stream()
                .filter(other -> other.route().destination().overlaps(subnet))
                .toList();
        Predicate<TableRoute> isException = other -> other.throwsBack()
                || (bridge != null && bridge.equals(other.route().device()));
        return near.stream()
                .filter(other -> other.route().device() != null
                        && other.route().destination().length() >= SHORTEST_CLAIM
                        && !isException.test(other))
                .filter(other -> near.stream()
                        .filter(isException)
                        .filter(exception -> exception.table() == other.table())
                        .map(exception -> exception.route().destination())
                        .noneMatch(excepted -> excepted.contains(subnet)
                                && other.route().destination().contains(excepted)))
                .map(Routing::resultOf)
                .findFirst();
    }

    /** Splits a block until each part lies wholly inside or wholly outside each of the other blocks. */
    private static Stream<Cidr> splitAtBorders(Cidr block, List<Cidr> borders) {
        List<Cidr> inside = borders.stream()
                .filter(border -> block.contains(border) && !block.equals(border))
                .toList();
        return inside.isEmpty()
                ? Stream.of(block)
                : block.halves().stream().flatMap(half -> splitAtBorders(half, inside));
    }

    private Optional<Choice> lookUp(IpAddress destination, Predicate<Route> counts) {
        if (rules.stream().noneMatch(rule -> rule.to().family() == destination.family())) {
            return bestIn(RoutingRule.MAIN_TABLE, destination, counts).map(Routing::resultOf);
        }
        long next = 0;
        for (RoutingRule rule : rules) {
            if (rule.priority() < next || !rule.appliesTo(destination)) {
                continue;
            }
            if (rule.action() == RoutingRule.Action.DROP) {
                Cidr dropped = rule.inverted() ? Cidr.everything(destination.family()) : rule.to();
                return Optional.of(new Choice(dropped, null, rule.priority()));
            }
            if (rule.action() == RoutingRule.Action.GOTO) {
                next = rule.target();
                continue;
            }
            Optional<Choice> found = bestIn(rule.target(), destination, counts)
                    .filter(best ->
                            !best.throwsBack() && best.route().destination().length() > rule.suppressedLength())
                    .map(best -> new Choice(narrower(best.route().destination(), rule), best.route(), best.table()));
            if (found.isPresent()) {
                return found;
            }
        }
        return Optional.empty();
    }

    private static Cidr narrower(Cidr destination, RoutingRule rule) {
        return !rule.inverted() && destination.contains(rule.to()) ? rule.to() : destination;
    }

    private Optional<TableRoute> bestIn(long table, IpAddress destination, Predicate<Route> counts) {
        Stream<TableRoute> routes = table == RoutingRule.MAIN_TABLE
                ? main.stream().map(route -> new TableRoute(table, route, false))
                : others.stream().filter(other -> other.table() == table);
        return routes.filter(each -> each.route().destination().contains(destination) && counts.test(each.route()))
                .min(Comparator.comparingInt(
                                (TableRoute each) -> -each.route().destination().length())
                        .thenComparingLong(each -> each.route().metric()));
    }

    private static Choice resultOf(TableRoute found) {
        return new Choice(found.route().destination(), found.route(), found.table());
    }
}
