package dev.netmoor.policies.firewall;

import dev.netmoor.model.desired.Restriction;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.BridgePort;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.firewall.Cutoff;
import dev.netmoor.model.resource.firewall.PortSecurity;
import dev.netmoor.model.settings.Key;
import dev.netmoor.model.text.Text;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.routes.ResolvedRoute;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.List;

/**
 * A guarded container whose veth cannot be found could shed its firewall by taking another address, or its routes. That veth is among
 * the ports of its bridge that no container is known to have, so those are guarded. With no address pinned to them,
 * they pass nothing.
 */
public record UnclaimedPortsPolicy(Topology topology, PolicyOutput output) {
    /** Returns what the kernel must hold for that. */
    public List<Restriction> wish() {
        List<Restriction> restrictions = new ArrayList<>();
        for (ResolvedContainer member : topology.withSetting(Key.ALLOW, Key.EGRESS)) {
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
        for (ResolvedContainer member : topology.withSetting(Key.ROUTES)) {
            for (Network network : networksWithoutPort(member)) {
                List<String> ports = unclaimedOn(network);
                ResolvedRoute.allOf(member, topology).stream()
                        .filter(route -> route.exit() != ResolvedRoute.Exit.HOST && !ports.isEmpty())
                        .findFirst()
                        .map(route -> close(ports, network, Direction.OUTBOUND, member.cause(route.item())))
                        .ifPresent(restrictions::add);
            }
        }
        return restrictions;
    }

    private List<Network> networksWithoutPort(ResolvedContainer member) {
        List<BridgePort> ports = topology.ports(member);
        return topology.routableAddresses(member).stream()
                .map(Topology.EndpointAddress::network)
                .filter(network -> member.container().isRunning()
                        && network.bridge() != null
                        && ports.stream().noneMatch(port -> port.bridge().equals(network.bridge())))
                .distinct()
                .toList();
    }

    private List<String> unclaimedOn(Network network) {
        return topology.inventory().host().bridgePorts().stream()
                .filter(port -> port.isUnclaimed() && port.bridge().equals(network.bridge()))
                .map(BridgePort::name)
                .toList();
    }

    private Restriction close(List<String> ports, Network network, Direction direction, Provenance cause) {
        List<Resource> guards = ports.stream()
                .<Resource>map(port -> new PortSecurity(direction, port))
                .toList();
        guards.forEach(guard -> output.add(Scope.HOST, guard, cause));
        output.report(cause.error(
                ProblemCode.VETH_NOT_FOUND,
                "netmoor cannot tell which veth is its own on the network " + network.name()
                        + ", so each one there that has no known owner is closed: "
                        + Text.printable(String.join(", ", ports)),
                "keep its first process and its devices in the network namespace that Docker made,"
                        + " and run netmoor in the host's PID namespace"));
        return new Restriction(cause, guards, ports.stream().map(Cutoff::ofPort).toList());
    }
}
