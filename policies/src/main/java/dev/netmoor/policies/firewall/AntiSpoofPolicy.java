package dev.netmoor.policies.firewall;

import dev.netmoor.model.host.BridgePort;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.problem.ProblemCode;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.firewall.AddressBinding;
import dev.netmoor.model.resource.firewall.BoundAddress;
import dev.netmoor.model.resource.firewall.PortSecurity;
import dev.netmoor.model.settings.Peer;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The firewall goes by addresses, so those that it relies on are tied to their containers' bridge ports. */
public final class AntiSpoofPolicy {
    private final Topology topology;
    private final PolicyOutput output;
    private final Set<String> pinned = new HashSet<>();

    public AntiSpoofPolicy(Topology topology, PolicyOutput output) {
        this.topology = topology;
        this.output = output;
    }

    void wish(FirewallRules filter) {
        ResolvedContainer member = filter.member();
        List<BridgePort> ports = topology.portsOnItsNetworks(member);
        ports.forEach(
                port -> output.add(Scope.HOST, new PortSecurity(filter.direction(), port.name()), filter.cause()));
        pin(member, filter.cause());
        if (topology.lacksPorts(member)) {
            output.report(filter.cause()
                    .pending(
                            ProblemCode.VETH_NOT_FOUND,
                            "netmoor has not found its veth, so its addresses are not pinned to it",
                            "if that lasts, restart the container"));
        }
        for (FirewallRules.Rule rule : filter.rules()) {
            Stream.concat(rule.containers().stream(), singledOut(rule))
                    .forEach(peer -> pin(peer, member.cause(rule.stated())));
        }
    }

    /** Any container on a shared network may be named by a firewall on another host. */
    void wishShared() {
        if (topology.membership().isPresent()) {
            topology.localContainers()
                    .forEach(member -> topology.routableAddresses(member).stream()
                            .map(Topology.EndpointAddress::network)
                            .filter(network -> network.span() != null)
                            .findFirst()
                            .ifPresent(network ->
                                    pin(topology.networkOwner(member), Provenance.ofNetwork(member.name(), network))));
        }
    }

    /** The containers in a block that holds only a part of their network. */
    private Stream<ResolvedContainer> singledOut(FirewallRules.Rule rule) {
        if (!(rule.stated().setting().peer() instanceof Peer.Addresses peer)) {
            return Stream.empty();
        }
        Cidr block = peer.block();
        boolean partOfNetwork = topology.inventory().docker().bridgedSubnets().stream()
                .anyMatch(subnet -> subnet.contains(block) && !subnet.equals(block));
        return partOfNetwork
                ? topology.localContainers().stream()
                        .filter(member -> topology.routableAddresses(member).stream()
                                .anyMatch(seat -> block.contains(seat.address())))
                : Stream.empty();
    }

    public void pin(ResolvedContainer member, Provenance cause) {
        if (!pinned.add(member.name())) {
            return;
        }
        List<BridgePort> ports = topology.portsOnItsNetworks(member);
        for (Topology.EndpointAddress seat : topology.routableAddresses(member)) {
            // A container may answer for any of its addresses on any of its devices.
            ports.forEach(port -> output.add(Scope.HOST, new AddressBinding(seat.address(), port.name()), cause));
            if (ports.stream()
                    .anyMatch(port -> port.bridge().equals(seat.network().bridge()))) {
                output.add(Scope.HOST, new BoundAddress(seat.address()), cause);
            }
        }
    }
}
