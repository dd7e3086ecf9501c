package dev.netmoor.policies.explain;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Decides what a container's {@code allow} or {@code egress} does with a connection.
 *
 * @param desired the firewall that the policies ask for, whose resources name their settings
 * @param inForce the firewall that decides
 */
record FirewallTracer(FirewallTable desired, FirewallTable inForce) {
    /** Returns nothing unless the filtered end is a container. */
    Optional<Decision> decide(TraceEnd filtered, Direction direction, TraceEnd peer, Traffic traffic) {
        ResolvedContainer container = filtered.container();
        if (container == null) {
            return Optional.empty();
        }
        if (container.isRemote()) {
            return Optional.of(new Decision(true, unset(container, direction), "its own host decides; ask there"));
        }
        IpAddress address = requireNonNull(filtered.endpoint()).ip();
        if (inForce.cutsOff(address)) {
            return Optional.of(Decision.ofKernel(false, container, "it is cut off until its firewall is in force"));
        }
        Decision intended = decideAsDesired(filtered, direction, peer, traffic);
        if (inForce.defaultDeny(direction, address).isEmpty()) {
            return Optional.of(intended.allows() ? intended : notInForce(intended.provenance()));
        }
        boolean allowed = inForce.ruleFor(filtered, direction, peer, traffic).isPresent();
        return Optional.of(
                allowed == intended.allows()
                        ? intended
                        : Decision.ofKernel(
                                allowed,
                                container,
                                (allowed ? "it still allows " : "it does not allow ")
                                        + describe(direction, peer, traffic)));
    }

    /** Returns the setting that stops a container from using any address but its own at this endpoint, if one does. */
    Optional<Provenance> addressBinding(EndpointAddress endpoint) {
        return Stream.of(Direction.values())
                .filter(direction ->
                        inForce.defaultDeny(direction, endpoint.ip()).isPresent())
                .flatMap(direction -> desired.defaultDeny(direction, endpoint.ip()).stream())
                .findFirst();
    }

    private Decision decideAsDesired(TraceEnd filtered, Direction direction, TraceEnd peer, Traffic traffic) {
        ResolvedContainer container = requireNonNull(filtered.container());
        EndpointAddress endpoint = requireNonNull(filtered.endpoint());
        Optional<Provenance> defaultDeny = desired.defaultDeny(direction, endpoint.ip());
        if (defaultDeny.isPresent()) {
            return desired.ruleFor(filtered, direction, peer, traffic)
                    .map(rule -> new Decision(
                            true,
                            rule.provenance(),
                            requireNonNull(rule.item()).setting().toString()))
                    .orElseGet(() -> new Decision(
                            false, defaultDeny.get(), "no item allows " + describe(direction, peer, traffic)));
        }
        return container
                .provenance(Key.firewallFor(direction))
                .map(setting -> endpoint.network().isRoutedByHost()
                        ? notInForce(setting)
                        : new Decision(true, unset(container, direction), "not enforced on that network"))
                .orElseGet(() -> new Decision(true, unset(container, direction), "not set, so all is open"));
    }

    private static Decision notInForce(Provenance setting) {
        return new Decision(true, setting, "not in force, so all is open");
    }

    private static Provenance unset(ResolvedContainer container, Direction direction) {
        return Provenance.of(container.name(), Key.firewallFor(direction).toString());
    }

    private static String describe(Direction direction, TraceEnd peer, Traffic traffic) {
        return traffic + " " + direction.preposition() + " " + peer;
    }
}
