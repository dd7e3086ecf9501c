package dev.netmoor.policies.explain;

import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.policies.topology.EndpointAddress;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds the source address that the kernel gives to what the host itself sends, or masquerades. */
record HostSourceAddresses(TracedHost host) {
    /** A routed network has only a link-local IPv6 gateway, so there the kernel takes the most similar of the host's others. */
    Optional<IpAddress> towards(EndpointAddress endpoint) {
        IpAddress destination = endpoint.ip();
        if (!endpoint.network().is(DriverConfig.Type.ROUTED) || destination.family() == Family.IPV4) {
            return endpoint.gateway();
        }
        return all(destination.family())
                .map(Address::address)
                .max(Comparator.comparingInt(own -> commonPrefix(own, destination)));
    }

    /** For an address that is on none of the host's networks, as a virtual IP is. */
    Optional<IpAddress> towards(IpAddress destination) {
        Optional<String> device = host.topology().inventory().host().deviceTowards(destination);
        return host.topology().inventory().host().addresses().stream()
                .filter(own -> device.equals(Optional.of(own.device())))
                .map(Address::address)
                .filter(own -> own.family() == destination.family())
                .findFirst();
    }

    private Stream<Address> all(Family family) {
        return Stream.concat(
                        host.topology().inventory().host().addresses().stream(),
                        host.resources().in(Scope.HOST, Address.class).stream())
                .filter(own -> own.address().family() == family
                        && !own.address().isLinkLocal()
                        && !own.address().isLoopback());
    }

    private static int commonPrefix(IpAddress one, IpAddress other) {
        return Long.numberOfLeadingZeros(one.high() ^ other.high());
    }
}
