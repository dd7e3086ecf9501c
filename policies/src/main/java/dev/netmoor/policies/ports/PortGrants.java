package dev.netmoor.policies.ports;

import dev.netmoor.model.inventory.Lease;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Ports;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Who has which of the host's ports.
 *
 * @param ofContainers by the name of the container
 * @param sharedPorts the ports that are granted on all addresses except one, on which a process of the host listens
 * @param leases those of containers and those of services
 */
public record PortGrants(
        Map<String, OfContainer> ofContainers,
        List<PortGrant> ofServices,
        List<SharedPort> sharedPorts,
        List<Lease> leases) {
    public static final PortGrants NONE = new PortGrants(Map.of(), List.of(), List.of(), List.of());

    record OfContainer(ResolvedContainer container, List<PortGrant> grants) {}

    record SharedPort(Binding listener, PortClaim claim) {}

    List<PortGrant> of(ResolvedContainer container) {
        OfContainer granted = ofContainers.get(container.name());
        return granted == null ? List.of() : granted.grants();
    }

    /** The forwards of each container's grant that has one of these ports of the host. */
    public Stream<Forward> forwardsOn(Ports ports) {
        return forwardsOf(grant -> grant.hostPorts().overlaps(ports));
    }

    public Stream<Forward> forwards() {
        return forwardsOf(grant -> true);
    }

    private Stream<Forward> forwardsOf(Predicate<PortGrant> condition) {
        return ofContainers.values().stream()
                .flatMap(granted -> granted.grants().stream()
                        .filter(condition)
                        .flatMap(grant -> grant.forwardsTo(granted.container()).stream()));
    }
}
