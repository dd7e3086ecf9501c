package dev.netmoor.policies;

import dev.netmoor.model.ProblemCode;
import dev.netmoor.model.Text;
import dev.netmoor.model.inventory.BridgePort;
import dev.netmoor.model.inventory.Network;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.plan.Restriction;
import dev.netmoor.model.resource.Cutoff;
import dev.netmoor.model.resource.PortGuard;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.settings.Key;
import java.util.ArrayList;
import java.util.List;

/**
 * A guarded container whose veth cannot be found could shed its firewall by taking another address, or its routes. That veth is among
 * the ports of its bridge that no container is known to have, so those are guarded. With no address pinned to them,
 * they pass nothing.
 */
record UnclaimedPortsPolicy(Roster roster, Wishes wishes) {
    /** Returns what the kernel must hold for that. */
    List<Restriction> wish() {
        List<Restriction> restrictions = new ArrayList<>();
        for (Member member : roster.stating(Key.ALLOW, Key.EGRESS)) {
            for (Network network : networksWithoutPort(member)) {
                List<String> ports = unclaimedOn(network);
                for (Direction direction : Direction.values()) {
                    member.cause(Key.guarding(direction))
                            .filter(cause -> !ports.isEmpty())
                            .map(cause -> close(ports, network, direction, cause))
                            .ifPresent(restrictions::add);
                }
            }
        }
        for (Member member : roster.stating(Key.ROUTES)) {
            for (Network network : networksWithoutPort(member)) {
                List<String> ports = unclaimedOn(network);
                StatedRoute.allOf(member, roster).stream()
                        .filter(route -> route.exit() != StatedRoute.Exit.HOST && !ports.isEmpty())
                        .findFirst()
                        .map(route -> close(ports, network, Direction.OUTBOUND, member.cause(route.item())))
                        .ifPresent(restrictions::add);
            }
        }
        return restrictions;
    }

    private List<Network> networksWithoutPort(Member member) {
        List<BridgePort> ports = roster.ports(member);
        return roster.bridgedSeats(member).stream()
                .map(Roster.Seat::network)
                .filter(network -> member.container().isRunning()
                        && network.bridge() != null
                        && ports.stream().noneMatch(port -> port.bridge().equals(network.bridge())))
                .distinct()
                .toList();
    }

    private List<String> unclaimedOn(Network network) {
        return roster.inventory().host().bridgePorts().stream()
                .filter(port -> port.isUnclaimed() && port.bridge().equals(network.bridge()))
                .map(BridgePort::name)
                .toList();
    }

    private Restriction close(List<String> ports, Network network, Direction direction, Cause cause) {
        List<Resource> guards = ports.stream()
                .<Resource>map(port -> new PortGuard(direction, port))
                .toList();
        guards.forEach(guard -> wishes.want(Scope.HOST, guard, cause));
        wishes.report(cause.error(
                ProblemCode.VETH_NOT_FOUND,
                "netmoor cannot tell which veth is its own on the network " + network.name()
                        + ", so each one there that has no known owner is closed: "
                        + Text.printable(String.join(", ", ports)),
                "keep its first process and its devices in the network namespace that Docker made,"
                        + " and run netmoor in the host's PID namespace"));
        return new Restriction(cause, guards, ports.stream().map(Cutoff::ofPort).toList());
    }
}
