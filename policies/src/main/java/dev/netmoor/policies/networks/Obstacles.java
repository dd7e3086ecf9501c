package dev.netmoor.policies.networks;

import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.DockerBridge;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.Ports;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Finds each {@link Obstacle} in the way of a connection, for the policies and for {@code why} alike. In Docker's iptables
 * chains netmoor has a rule of its own, so there are none. Its nftables back end has no place for such a rule.
 */
public final class Obstacles {
    private record Key(@Nullable String bridge, Family family) {}

    private final Topology topology;
    private final Map<Key, DockerBridge> bridges = new HashMap<>();
    private final List<Family> unforwarded;

    public Obstacles(Topology topology) {
        this.topology = topology;
        HostFacts host = topology.inventory().host();
        host.dockerBridges().forEach(bridge -> bridges.put(new Key(bridge.name(), bridge.family()), bridge));
        unforwarded = host.unforwarded().stream()
                .filter(family -> family == Family.IPV4 || !ipv6ForwardingWillBeOn())
                .toList();
    }

    /** {@link NetworksPolicy} turns it on for a network of ours, and Docker for its first, which a dry run has yet to make. */
    private boolean ipv6ForwardingWillBeOn() {
        List<Network> networks = topology.inventory().docker().networks().stream()
                .filter(network -> network.isRoutedByHost() && network.has(Family.IPV6))
                .toList();
        return networks.stream().anyMatch(Network::isNetmoorNetwork)
                || topology.inventory().host().addresses().stream()
                        .noneMatch(address -> networks.stream()
                                .anyMatch(network -> address.device().equals(network.bridge())));
    }

    /** False where no connection can meet one. */
    public boolean arePossible() {
        return !bridges.isEmpty() || !unforwarded.isEmpty();
    }

    /** For a connection that a passage opens to these ports. */
    public List<Obstacle> ofPassage(
            Topology.EndpointAddress from, ResolvedContainer server, Topology.EndpointAddress to, List<Ports> ports) {
        List<Obstacle> found = new ArrayList<>();
        ofRouting(from, to).ifPresent(found::add);
        ofFilter(from, server, to, ports).ifPresent(found::add);
        if (found.stream().noneMatch(obstacle -> obstacle.kind() == Obstacle.Kind.INTERNAL)) {
            ofDirectRoute(from, to).or(() -> ofReply(from, to)).ifPresent(found::add);
        }
        return found;
    }

    /**
     * For a connection whose destination netmoor translates to these ports.
     *
     * @param from null for a client on another machine
     */
    public List<Obstacle> ofForward(
            Topology.@Nullable EndpointAddress from,
            ResolvedContainer server,
            Topology.EndpointAddress to,
            List<Ports> ports) {
        List<Obstacle> found = new ArrayList<>();
        // It is addressed to the host, so it is routed even if it comes from the server's own bridge.
        ofRouting(null, to).ifPresent(found::add);
        ofFilter(from, server, to, ports).ifPresent(found::add);
        // Where the server is on the client's network too, the client is masqueraded and the reply goes to the host.
        if (from != null
                && topology.routableAddresses(server).stream()
                        .noneMatch(seat -> seat.network().equals(from.network()))) {
            ofReply(from, to).ifPresent(found::add);
        }
        return found;
    }

    /** For any connection between these two. Null stands for another machine. */
    public Optional<Obstacle> ofRouting(Topology.@Nullable EndpointAddress one, Topology.EndpointAddress other) {
        Family family = other.address().family();
        Network network = other.network();
        boolean bridged = one != null
                && one.network().equals(network)
                && network.bridge() != null
                && (network.is(DriverConfig.Type.OVERLAY) || !(isFar(one) || isFar(other)));
        return unforwarded.contains(family) && network.isRoutedByHost() && !bridged
                ? Optional.of(Obstacle.forwardingIsOff(family))
                : Optional.empty();
    }

    /** For a packet that has the container's address from the start. */
    private Optional<Obstacle> ofDirectRoute(Topology.EndpointAddress from, Topology.EndpointAddress to) {
        return bridgeOf(to)
                .filter(bridge -> from.network().isRoutedByHost() && bridge.dropsDirectFrom(topology.devicesTo(from)))
                .map(bridge -> Obstacle.noDirectRouting(to.network()));
    }

    /** For the replies to a client that keeps its address. On the way to another host, none does. */
    private Optional<Obstacle> ofReply(Topology.EndpointAddress client, Topology.EndpointAddress server) {
        return isFar(server) ? Optional.empty() : ofDirectRoute(server, client);
    }

    /** Docker asks the chain of the server's bridge first, and that of the client's only if there is none. */
    private Optional<Obstacle> ofFilter(
            Topology.@Nullable EndpointAddress from,
            ResolvedContainer server,
            Topology.EndpointAddress to,
            List<Ports> ports) {
        Optional<DockerBridge> bridge = filteredBridgeOf(to);
        if (bridge.isEmpty()) {
            return Optional.ofNullable(from)
                    .filter(seat ->
                            seat.network().internal() && filteredBridgeOf(seat).isPresent())
                    .map(seat -> Obstacle.isInternal(seat.network(), false));
        }
        boolean within = from != null && from.network().equals(to.network());
        if (within && to.network().icc()) {
            return Optional.empty();
        }
        if (to.network().internal()) {
            return Optional.of(Obstacle.isInternal(to.network(), within));
        }
        boolean passes = bridge.get().admitsMarked() || (!within && admitsUnmarked(server, to, ports));
        return passes ? Optional.empty() : Optional.of(Obstacle.markIsNotAccepted());
    }

    /** Whether Docker's nftables back end by itself lets another network in to these ports. */
    private boolean admitsUnmarked(ResolvedContainer server, Topology.EndpointAddress to, List<Ports> ports) {
        return bridgeOf(to)
                .filter(bridge -> bridge.admitsForeign()
                        || ports.stream()
                                .allMatch(port -> port.range().stream()
                                        .allMatch(number -> dockerPublishes(server, to, port, number))))
                .isPresent();
    }

    private boolean dockerPublishes(ResolvedContainer server, Topology.EndpointAddress seat, Ports port, int number) {
        return topology
                .inventory()
                .docker()
                .dockerForwards(topology.networkOwner(server).container())
                .stream()
                .anyMatch(forward -> forward.target().equals(seat.address())
                        && forward.from().ports().protocol() == port.protocol()
                        && forward.targetPorts().contains(number));
    }

    /** Empty unless Docker's nftables back end has rules for it. */
    public Optional<DockerBridge> bridgeOf(Topology.EndpointAddress seat) {
        return Optional.ofNullable(
                bridges.get(new Key(seat.network().bridge(), seat.address().family())));
    }

    private Optional<DockerBridge> filteredBridgeOf(Topology.EndpointAddress seat) {
        return bridgeOf(seat).filter(DockerBridge::isFiltered);
    }

    private static boolean isFar(Topology.EndpointAddress seat) {
        return seat.endpoint().stage() == Endpoint.Stage.REMOTE;
    }
}
