package dev.netmoor.policies;

import dev.netmoor.model.inventory.Fabric;
import dev.netmoor.model.inventory.Network;
import dev.netmoor.model.net.AddressRange;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.plan.Cause;
import dev.netmoor.model.resource.AddressForward;
import dev.netmoor.model.resource.DeviceOption;
import dev.netmoor.model.resource.Hairpin;
import dev.netmoor.model.resource.InboundMasquerade;
import dev.netmoor.model.resource.LoopbackGuard;
import dev.netmoor.model.resource.PortForward;
import dev.netmoor.model.resource.Scope;

/** What every kind of DNAT to a container needs besides its own element. */
record Forwarding(Roster roster, Wishes wishes) {
    void want(PortForward forward, Roster.Seat target, Cause cause) {
        wishes.want(Scope.HOST, forward, cause);
        wantLoopback(forward.from().address(), target, cause);
    }

    /** Lets the host reach the target by way of 127.0.0.1, if that is among the addresses. */
    void wantLoopback(IpAddress hostAddress, Roster.Seat target, Cause cause) {
        if (hostAddress.family() == Family.IPV4 && (hostAddress.isAny() || hostAddress.isLoopback())) {
            for (String device : roster.devicesTo(target)) {
                wishes.want(Scope.HOST, new LoopbackGuard(device), cause);
                wishes.want(Scope.HOST, new DeviceOption(device, DeviceOption.Option.ROUTE_LOCALNET, true), cause);
            }
        }
    }

    /** Replies must pass the host to be translated back, also those to a neighbor or to the container itself. */
    void wantWayBack(Member member, Roster.Seat target, Cause cause) {
        for (Roster.Seat seat : roster.bridgedSeats(member)) {
            if (seat.address().family() == target.address().family()) {
                roster.devicesTo(seat)
                        .forEach(device -> wishes.want(Scope.HOST, new Hairpin(device, target.address()), cause));
                if (seat.network().is(Fabric.Type.ROUTED) && !seat.network().equals(target.network())) {
                    wantRoutedNeighborsHidden(seat.network(), target.address(), cause);
                }
            }
        }
        // With br_netfilter, what a container sends to itself is bridged after DNAT, and not routed.
        roster.ports(member).stream()
                .filter(port -> port.bridge().equals(target.network().bridge()))
                .forEach(port -> wishes.want(
                        Scope.HOST, new DeviceOption(port.name(), DeviceOption.Option.HAIRPIN, true), cause));
    }

    /** Its replies to them would leave by that network, where it can send from no address but the one it has there. */
    private void wantRoutedNeighborsHidden(Network routed, IpAddress target, Cause cause) {
        routed.reach().stream()
                .filter(block -> block.family() == target.family())
                .forEach(
                        block -> wishes.want(Scope.HOST, new InboundMasquerade(target, AddressRange.of(block)), cause));
    }

    /** Floating IPs count as the host's. */
    boolean hostLacks(IpAddress address) {
        return roster.inventory().host().lacks(address)
                && wishes.onHost(AddressForward.class)
                        .noneMatch(floating -> floating.from().equals(address));
    }
}
