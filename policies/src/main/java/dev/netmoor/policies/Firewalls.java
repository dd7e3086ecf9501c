package dev.netmoor.policies;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.settings.Key;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What one container's {@code allow} or {@code egress} makes of a connection. */
final class Firewalls {
    private record Side(String container, Direction direction) {}

    private final Roster roster;
    private final @Nullable HeldFirewall held;
    private final Map<Side, Optional<Filter>> filters = new HashMap<>();

    Firewalls(Roster roster, @Nullable HeldFirewall held) {
        this.roster = roster;
        this.held = held;
    }

    /** Empty unless the guarded party is a container. */
    Optional<Verdict.Reason> judge(Party guarded, Direction direction, Party peer, Traffic traffic, Family family) {
        Member member = guarded.member();
        if (member == null) {
            return Optional.empty();
        }
        if (member.isFar()) {
            return Optional.of(new Verdict.Reason(
                    true, member.name(), Key.guarding(direction).toString(), "its own host decides; ask there"));
        }
        IpAddress address = Objects.requireNonNullElse(peer.address(), IpAddress.any(family));
        Verdict.Reason stated = judgeBySettings(member, guarded, direction, peer, address, traffic);
        return Optional.of(held == null ? stated : held.judge(stated, guarded, direction, peer, traffic));
    }

    /** The setting that ties the container to its own addresses at this seat, if one does. */
    Optional<Cause> pinning(Member member, Roster.Seat seat) {
        return Stream.of(Direction.values())
                .filter(direction -> seat.network().passesHost())
                .filter(direction -> held == null || held.guards(direction, seat.address()))
                .flatMap(direction -> filterOf(member, direction).stream())
                .map(Filter::cause)
                .findFirst();
    }

    private Verdict.Reason judgeBySettings(
            Member member, Party guarded, Direction direction, Party peer, IpAddress address, Traffic traffic) {
        Optional<Filter> filter = filterOf(member, direction);
        if (filter.isEmpty() || !requireNonNull(guarded.seat()).network().passesHost()) {
            return new Verdict.Reason(
                    true,
                    member.name(),
                    Key.guarding(direction).toString(),
                    filter.isEmpty() ? "not set, so all is open" : "not enforced on that network");
        }
        // At docker-proxy's port, a container is a client like any other and has no name.
        boolean relayed =
                !peer.host() && address.family() != guarded.seat().address().family();
        List<Filter.Rule> rules = relayed
                ? ProxyPolicy.guestsOf(filter.get(), traffic)
                : filter.get().rules();
        return rules.stream()
                .filter(rule -> rule.covers(address, peer.host(), traffic))
                .findFirst()
                .map(rule -> Verdict.Reason.of(
                        true,
                        member.cause(rule.stated()),
                        rule.stated().setting().toString()))
                .orElseGet(() -> Verdict.Reason.of(
                        false,
                        filter.get().cause(),
                        "no item allows " + traffic + " " + direction.preposition() + " " + peer));
    }

    private Optional<Filter> filterOf(Member member, Direction direction) {
        return filters.computeIfAbsent(
                new Side(member.name(), direction),
                side -> Filter.of(member, direction, roster)
                        .map(stated -> new ProxyPolicy(roster, new Wishes()).cover(stated)));
    }
}
