package dev.netmoor.policies;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.inventory.Fabric;
import dev.netmoor.model.inventory.Network;
import dev.netmoor.model.net.Mac;
import dev.netmoor.policies.network.Macs;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds the MAC address that the host has on a container's link. */
final class HostMacs {
    private HostMacs() {}

    static Optional<Mac> beside(Roster.Seat seat, Roster roster) {
        Network network = seat.network();
        if (network.is(Fabric.Type.ROUTED)) {
            return Optional.of(Macs.of(seat.endpoint().wire()));
        }
        if (network.is(Fabric.Type.BRIDGE)) {
            return Optional.of(Macs.of(requireNonNull(network.bridge())));
        }
        return roster.inventory().host().devices().stream()
                .filter(device -> device.name().equals(network.bridge()))
                .flatMap(device -> Stream.ofNullable(device.mac()))
                .findFirst();
    }
}
