package dev.netmoor.policies.explain;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.firewall.AllowRule;
import dev.netmoor.model.resource.firewall.Cutoff;
import dev.netmoor.model.resource.firewall.DefaultDeny;
import java.util.Objects;
import java.util.Set;

/** Judges a connection by the guards, allowances and cutoffs that are in force, whatever the settings say. */
record HeldFirewall(Set<Resource> inForce) {
    boolean guards(Direction direction, IpAddress address) {
        return inForce.contains(new DefaultDeny(direction, address));
    }

    /** Returns the reason that the settings give if the kernel agrees with it. */
    TraceResult.Reason judge(
            TraceResult.Reason stated, TraceEnd guarded, Direction direction, TraceEnd peer, Traffic traffic) {
        IpAddress address = requireNonNull(guarded.address());
        if (inForce.contains(Cutoff.of(address))) {
            return new TraceResult.Reason(
                    false, stated.container(), "the kernel", "it is cut off until its firewall is in force");
        }
        if (!guards(direction, address)) {
            return stated.allows()
                    ? stated
                    : TraceResult.Reason.of(true, stated.cause(), "not in force, so all is open");
        }
        IpAddress other = Objects.requireNonNullElse(peer.address(), IpAddress.any(address.family()));
        // docker-proxy's port has rules of its own, which are made and removed together with the guard.
        if (!peer.host() && other.family() != address.family()) {
            return stated;
        }
        boolean allowed = inForce.stream()
                .anyMatch(resource -> resource instanceof AllowRule allowance
                        && allowance.direction() == direction
                        && allowance.address().equals(address)
                        && allowance.traffic().contains(traffic)
                        && (allowance.peer() == null
                                ? peer.host()
                                : allowance.peer().contains(other)));
        if (allowed == stated.allows()) {
            return stated;
        }
        return new TraceResult.Reason(
                allowed,
                stated.container(),
                "the kernel",
                (allowed ? "it still allows " : "it does not allow ") + traffic + " " + direction.preposition() + " "
                        + peer);
    }
}
