package dev.netmoor.policies.networks;

import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.DockerBridge;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.Ports;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Finds each {@link Obstacle} to a connection, for the policies and for {@code why}. Docker's iptables back end is no
 * obstacle, because netmoor has an accept rule in its chains. Docker's nftables back end has no place for such a rule.
 *
 * @param bridges what Docker's nftables back end does on each bridge
 * @param unforwarded the families in which the host does not forward packets
 */
public record Obstacles(List<DockerBridge> bridges, List<Family> unforwarded) {
    public static Obstacles of(Inventory inventory) {
        HostFacts host = inventory.host();
        return new Obstacles(
                host.dockerBridges(),
                host.unforwarded().stream()
                        .filter(family -> family == Family.IPV4 || !ipv6ForwardingWillBeOn(inventory))
                        .toList());
    }

    /** netmoor turns forwarding on for its own networks. Docker does so for its first one, which a dry run has yet to make. */
    private static boolean ipv6ForwardingWillBeOn(Inventory inventory) {
        List<Network> networks = inventory.docker().networks().stream()
                .filter(network -> network.isRoutedByHost() && network.has(Family.IPV6))
                .toList();
        return networks.stream().anyMatch(Network::isNetmoorNetwork)
                || inventory.host().addresses().stream()
                        .noneMatch(address -> networks.stream()
                                .anyMatch(network -> address.device().equals(network.bridge())));
    }

    public boolean arePossible() {
        return !bridges.isEmpty() || !unforwarded.isEmpty();
    }

    /** The obstacles to a connection that an isolation exception opens to these ports. */
    public List<Obstacle> ofException(
            EndpointAddress from, ResolvedContainer server, EndpointAddress to, List<Ports> ports) {
        List<Obstacle> found = new ArrayList<>();
        ofRouting(from, to).ifPresent(found::add);
        ofFilter(from, server, to, ports).ifPresent(found::add);
        if (found.stream().noneMatch(obstacle -> obstacle.kind() == Obstacle.Kind.INTERNAL)) {
            ofDirectRoute(from, to).or(() -> ofReply(from, to)).ifPresent(found::add);
        }
        return found;
    }

    /**
     * The obstacles to a connection whose destination netmoor translates to these ports.
     *
     * @param from null for a client on another machine
     */
    public List<Obstacle> ofForward(
            @Nullable EndpointAddress from, ResolvedContainer server, EndpointAddress to, List<Ports> ports) {
        List<Obstacle> found = new ArrayList<>();
        // The packet is addressed to the host, so it is routed even if it comes from the server's own bridge.
        ofRouting(null, to).ifPresent(found::add);
        ofFilter(from, server, to, ports).ifPresent(found::add);
        // If the server is on the client's network too, the client is masqueraded and the reply goes to the host.
        if (from != null
                && server.routableAddresses().stream()
                        .noneMatch(address -> address.network().equals(from.network()))) {
            ofReply(from, to).ifPresent(found::add);
        }
        return found;
    }

    /** The obstacle to any connection between two addresses. Null stands for another machine. */
    public Optional<Obstacle> ofRouting(@Nullable EndpointAddress one, EndpointAddress other) {
        Network network = other.network();
        boolean bridged = one != null
                && one.network().equals(network)
                && network.bridge() != null
                && (network.is(DriverConfig.Type.OVERLAY) || !(one.isRemote() || other.isRemote()));
        return unforwarded.contains(other.family()) && network.isRoutedByHost() && !bridged
                ? Optional.of(Obstacle.forwardingIsOff(other.family()))
                : Optional.empty();
    }

    /** The obstacle to a packet that is addressed to the container before any DNAT. */
    private Optional<Obstacle> ofDirectRoute(EndpointAddress from, EndpointAddress to) {
        return bridgeOf(to)
                .filter(bridge -> from.network().isRoutedByHost() && bridge.dropsDirectFrom(from.hostDevices()))
                .map(bridge -> Obstacle.noDirectRouting(to.network()));
    }

    /** The obstacle to the replies to a client that keeps its address. A client of a remote server is always translated. */
    private Optional<Obstacle> ofReply(EndpointAddress client, EndpointAddress server) {
        return server.isRemote() ? Optional.empty() : ofDirectRoute(server, client);
    }

    /** Docker jumps to the chain of the server's bridge, and to that of the client's bridge only if the server has none. */
    private Optional<Obstacle> ofFilter(
            @Nullable EndpointAddress from, ResolvedContainer server, EndpointAddress to, List<Ports> ports) {
        Optional<DockerBridge> bridge = filteredBridgeOf(to);
        if (bridge.isEmpty()) {
            return Optional.ofNullable(from)
                    .filter(client -> client.network().internal()
                            && filteredBridgeOf(client).isPresent())
                    .map(client -> Obstacle.isInternal(client.network(), false));
        }
        boolean within = from != null && from.network().equals(to.network());
        if (within && to.network().icc()) {
            return Optional.empty();
        }
        if (to.network().internal()) {
            return Optional.of(Obstacle.isInternal(to.network(), within));
        }
        boolean passes = bridge.get().admitsMarked()
                || (!within && (bridge.get().admitsForeign() || dockerPublishesAll(server, to, ports)));
        return passes ? Optional.empty() : Optional.of(Obstacle.markIsNotAccepted());
    }

    private static boolean dockerPublishesAll(ResolvedContainer server, EndpointAddress address, List<Ports> ports) {
        return ports.stream()
                .allMatch(port -> port.range().stream()
                        .allMatch(number -> server.networkOwner().dockerForwards().stream()
                                .anyMatch(forward -> forward.target().equals(address.ip())
                                        && forward.from().ports().protocol() == port.protocol()
                                        && forward.targetPorts().contains(number))));
    }

    /** Returns nothing unless Docker's nftables back end has rules for the bridge of this address. */
    public Optional<DockerBridge> bridgeOf(EndpointAddress address) {
        return bridges.stream()
                .filter(bridge -> bridge.family() == address.family()
                        && bridge.name().equals(address.network().bridge()))
                .findFirst();
    }

    private Optional<DockerBridge> filteredBridgeOf(EndpointAddress address) {
        return bridgeOf(address).filter(DockerBridge::isFiltered);
    }
}
