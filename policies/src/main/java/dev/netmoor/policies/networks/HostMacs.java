package dev.netmoor.policies.networks;

import static java.util.Objects.requireNonNull;

import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Mac;
import dev.netmoor.policies.addresses.Macs;
import dev.netmoor.policies.cluster.membership.Membership;
import dev.netmoor.policies.cluster.membership.TunnelDevices;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.Topology;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the MAC address that the host has on a container's link. */
public final class HostMacs {
    private HostMacs() {}

    /** The MAC address that netmoor gives to the bridge of one of its networks. */
    static Mac ofBridge(Network network, @Nullable String node) {
        return node != null && network.is(DriverConfig.Type.OVERLAY)
                ? TunnelDevices.macOf(network, node)
                : Macs.of(requireNonNull(network.driverConfig()).device(network.id()));
    }

    public static Optional<Mac> beside(EndpointAddress address, Topology topology) {
        Network network = address.network();
        if (network.is(DriverConfig.Type.ROUTED)) {
            return Optional.of(Macs.of(address.endpoint().vethId()));
        }
        if (network.isNetmoorNetwork() && network.bridge() != null) {
            return Optional.of(ofBridge(
                    network, topology.membership().map(Membership::name).orElse(null)));
        }
        return topology.inventory().host().devices().stream()
                .filter(device -> device.name().equals(network.bridge()))
                .flatMap(device -> Stream.ofNullable(device.mac()))
                .findFirst();
    }
}
