package dev.netmoor.policies.ports;

import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.AddressRange;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.networks.DeviceOption;
import dev.netmoor.model.resource.ports.AddressForward;
import dev.netmoor.model.resource.ports.Hairpin;
import dev.netmoor.model.resource.ports.LoopbackGuard;
import dev.netmoor.model.resource.ports.PortForward;
import dev.netmoor.model.resource.routes.InboundMasquerade;
import dev.netmoor.policies.api.PolicyOutput;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;

/** What every kind of DNAT to a container needs besides its own element. */
public record DnatSupport(Topology topology, PolicyOutput output) {
    public void want(PortForward forward, Topology.EndpointAddress target, Provenance cause) {
        output.add(Scope.HOST, forward, cause);
        wantLoopback(forward.from().address(), target, cause);
    }

    /** Lets the host reach the target by way of 127.0.0.1, if that is among the addresses. */
    public void wantLoopback(IpAddress hostAddress, Topology.EndpointAddress target, Provenance cause) {
        if (hostAddress.family() == Family.IPV4 && (hostAddress.isAny() || hostAddress.isLoopback())) {
            for (String device : topology.devicesTo(target)) {
                output.add(Scope.HOST, new LoopbackGuard(device), cause);
                output.add(Scope.HOST, new DeviceOption(device, DeviceOption.Option.ROUTE_LOCALNET, true), cause);
            }
        }
    }

    /** Replies must pass the host to be translated back, also those to a neighbor or to the container itself. */
    public void wantWayBack(ResolvedContainer member, Topology.EndpointAddress target, Provenance cause) {
        for (Topology.EndpointAddress seat : topology.routableAddresses(member)) {
            if (seat.address().family() == target.address().family()) {
                topology.devicesTo(seat)
                        .forEach(device -> output.add(Scope.HOST, new Hairpin(device, target.address()), cause));
                if (seat.network().is(DriverConfig.Type.ROUTED)
                        && !seat.network().equals(target.network())) {
                    wantRoutedNeighborsHidden(seat.network(), target.address(), cause);
                }
            }
        }
        // With br_netfilter, what a container sends to itself is bridged after DNAT, and not routed.
        topology.ports(member).stream()
                .filter(port -> port.bridge().equals(target.network().bridge()))
                .forEach(port -> output.add(
                        Scope.HOST, new DeviceOption(port.name(), DeviceOption.Option.HAIRPIN, true), cause));
    }

    /** Its replies to them would leave by that network, where it can send from no address but the one it has there. */
    private void wantRoutedNeighborsHidden(Network routed, IpAddress target, Provenance cause) {
        routed.reach().stream()
                .filter(block -> block.family() == target.family())
                .forEach(block -> output.add(Scope.HOST, new InboundMasquerade(target, AddressRange.of(block)), cause));
    }

    /** Floating IPs count as the host's. */
    boolean hostLacks(IpAddress address) {
        return topology.inventory().host().lacks(address)
                && output.onHost(AddressForward.class)
                        .noneMatch(floating -> floating.from().equals(address));
    }
}
