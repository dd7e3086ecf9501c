package dev.netmoor.policies.networks;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Mac;
import dev.netmoor.policies.ipam.Macs;
import dev.netmoor.policies.topology.Topology;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds the MAC address that the host has on a container's link. */
public final class HostMacs {
    private HostMacs() {}

    public static Optional<Mac> beside(Topology.EndpointAddress seat, Topology topology) {
        Network network = seat.network();
        if (network.is(DriverConfig.Type.ROUTED)) {
            return Optional.of(Macs.of(seat.endpoint().vethId()));
        }
        if (network.is(DriverConfig.Type.BRIDGE)) {
            return Optional.of(Macs.of(requireNonNull(network.bridge())));
        }
        return topology.inventory().host().devices().stream()
                .filter(device -> device.name().equals(network.bridge()))
                .flatMap(device -> Stream.ofNullable(device.mac()))
                .findFirst();
    }
}
