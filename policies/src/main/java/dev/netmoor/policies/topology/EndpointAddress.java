package dev.netmoor.policies.topology;

import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A container's address on one network.
 *
 * @param gatewayIp the host's address that the container uses as its gateway, if there is one
 * @param hostDevices the host's devices that lead to the address. They mean nothing if the host does not route the network
 * @param hostAddresses the addresses on those devices that netmoor did not add
 */
public record EndpointAddress(
        Network network,
        Endpoint endpoint,
        IpAddress ip,
        @Nullable IpAddress gatewayIp,
        List<String> hostDevices,
        List<IpAddress> hostAddresses) {
    public Optional<IpAddress> gateway() {
        return Optional.ofNullable(gatewayIp);
    }

    public Family family() {
        return ip.family();
    }

    public boolean isRemote() {
        return endpoint.stage() == Endpoint.Stage.REMOTE;
    }
}
