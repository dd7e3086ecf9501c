package dev.netmoor.policies.explain;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.firewall.DockerProxyRules;
import dev.netmoor.policies.firewall.FirewallRules;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What one container's {@code allow} or {@code egress} makes of a connection. */
final class FirewallTracer {
    private record Side(String container, Direction direction) {}

    private final Topology topology;
    private final @Nullable HeldFirewall held;
    private final Map<Side, Optional<FirewallRules>> filters = new HashMap<>();

    FirewallTracer(Topology topology, @Nullable HeldFirewall held) {
        this.topology = topology;
        this.held = held;
    }

    /** Empty unless the guarded party is a container. */
    Optional<TraceResult.Reason> judge(
            TraceEnd guarded, Direction direction, TraceEnd peer, Traffic traffic, Family family) {
        ResolvedContainer member = guarded.member();
        if (member == null) {
            return Optional.empty();
        }
        if (member.isRemote()) {
            return Optional.of(new TraceResult.Reason(
                    true, member.name(), Key.guarding(direction).toString(), "its own host decides; ask there"));
        }
        IpAddress address = Objects.requireNonNullElse(peer.address(), IpAddress.any(family));
        TraceResult.Reason stated = judgeBySettings(member, guarded, direction, peer, address, traffic);
        return Optional.of(held == null ? stated : held.judge(stated, guarded, direction, peer, traffic));
    }

    /** The setting that ties the container to its own addresses at this seat, if one does. */
    Optional<Provenance> pinning(ResolvedContainer member, Topology.EndpointAddress seat) {
        return Stream.of(Direction.values())
                .filter(direction -> seat.network().isRoutedByHost())
                .filter(direction -> held == null || held.guards(direction, seat.address()))
                .flatMap(direction -> filterOf(member, direction).stream())
                .map(FirewallRules::cause)
                .findFirst();
    }

    private TraceResult.Reason judgeBySettings(
            ResolvedContainer member,
            TraceEnd guarded,
            Direction direction,
            TraceEnd peer,
            IpAddress address,
            Traffic traffic) {
        Optional<FirewallRules> filter = filterOf(member, direction);
        if (filter.isEmpty() || !requireNonNull(guarded.seat()).network().isRoutedByHost()) {
            return new TraceResult.Reason(
                    true,
                    member.name(),
                    Key.guarding(direction).toString(),
                    filter.isEmpty() ? "not set, so all is open" : "not enforced on that network");
        }
        // At docker-proxy's port, a container is a client like any other and has no name.
        boolean relayed =
                !peer.host() && address.family() != guarded.seat().address().family();
        List<FirewallRules.Rule> rules = relayed
                ? DockerProxyRules.guestsOf(filter.get(), traffic)
                : filter.get().rules();
        return rules.stream()
                .filter(rule -> rule.covers(address, peer.host(), traffic))
                .findFirst()
                .map(rule -> TraceResult.Reason.of(
                        true,
                        member.cause(rule.stated()),
                        rule.stated().setting().toString()))
                .orElseGet(() -> TraceResult.Reason.of(
                        false,
                        filter.get().cause(),
                        "no item allows " + traffic + " " + direction.preposition() + " " + peer));
    }

    private Optional<FirewallRules> filterOf(ResolvedContainer member, Direction direction) {
        return filters.computeIfAbsent(
                new Side(member.name(), direction),
                side -> FirewallRules.of(member, direction, topology)
                        .map(stated -> new DockerProxyRules(topology, new PolicyOutput()).cover(stated)));
    }
}
