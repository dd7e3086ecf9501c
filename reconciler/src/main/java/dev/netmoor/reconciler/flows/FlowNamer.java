package dev.netmoor.reconciler.flows;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.collect.Delta;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.flows.FlowEnd;
import dev.netmoor.model.flows.FlowPort;
import dev.netmoor.model.flows.LoggedPacket;
import dev.netmoor.model.flows.SeenFlow;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.policies.flows.ServiceNames;
import dev.netmoor.reconciler.dns.LookedUpNames;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns the addresses of a logged packet into containers, the host and outside peers. Not thread-safe. */
final class FlowNamer {
    private record PublishedPort(Binding binding, Container container, int containerPort) {}

    private final LookedUpNames lookedUpNames;
    private final AddressHistory history = new AddressHistory();
    private DockerState docker = DockerState.EMPTY;

    /** The addresses that Docker does not report: those that netmoor attached, and those of other nodes. */
    private final Map<IpAddress, Container> unknownToDocker = new HashMap<>();

    private final Set<IpAddress> hostAddresses = new HashSet<>();
    private final List<Cidr> containerSubnets = new ArrayList<>();
    private final List<PublishedPort> publishedPorts = new ArrayList<>();

    FlowNamer(LookedUpNames lookedUpNames) {
        this.lookedUpNames = lookedUpNames;
    }

    /** Takes each state that Docker reports, because a short-lived container can come and go within one pass. */
    void onDocker(DockerState reported, Instant at) {
        docker = reported;
        publishedPorts.clear();
        for (Container container : reported.containers()) {
            container
                    .dockerPorts()
                    .forEach(port ->
                            publishedPorts.add(new PublishedPort(port.binding(), container, port.containerPort())));
        }
        updateHistory(at);
    }

    void onEvaluation(Inventory inventory, Desired evaluated, Instant at) {
        Map<IpAddress, Container> before = Map.copyOf(unknownToDocker);
        unknownToDocker.clear();
        for (ClusterRecord record : inventory.cluster().records().values()) {
            if (record instanceof ClusterRecord.RemoteContainer remote) {
                remote.container().endpoints().stream()
                        .flatMap(endpoint -> endpoint.addresses().stream())
                        .forEach(address -> unknownToDocker.put(address, remote.container()));
            }
        }
        for (Container changed : Delta.between(
                        inventory.docker().containers(), evaluated.docker().containers())
                .come()) {
            changed.endpoints()
                    .forEach(
                            endpoint -> endpoint.addresses().forEach(address -> unknownToDocker.put(address, changed)));
        }
        if (!unknownToDocker.isEmpty()) {
            unknownToDocker.keySet().removeAll(inventory.docker().byAddress().keySet());
        }

        hostAddresses.clear();
        inventory.host().addresses().forEach(own -> hostAddresses.add(own.address()));
        evaluated.in(Scope.HOST, Address.class).forEach(own -> hostAddresses.add(own.address()));
        containerSubnets.clear();
        for (Network network : evaluated.docker().networks()) {
            if (network.isRoutedByHost()) {
                containerSubnets.addAll(network.reach());
            }
        }
        if (!unknownToDocker.equals(before)) {
            updateHistory(at);
        }
    }

    private void updateHistory(Instant at) {
        Map<IpAddress, Container> owners = new HashMap<>(unknownToDocker);
        owners.putAll(docker.byAddress());
        history.update(owners, at);
    }

    /** Returns whether each end is the host or a known container, or lies outside every network of containers. */
    boolean knowsBothEnds(LoggedPacket packet, Instant read) {
        return isKnown(packet.source(), read) && isKnown(packet.destination(), read);
    }

    private boolean isKnown(IpAddress address, Instant read) {
        return history.ownerOf(address, read).isPresent() || typeOf(address) != FlowEnd.Type.CONTAINER;
    }

    /** Returns nothing if neither end is a container. */
    Optional<SeenFlow> name(LoggedPacket packet, long count, Instant read) {
        Container sender = history.ownerOf(packet.source(), read).orElse(null);
        FlowEnd client = endOf(sender, packet.source());
        FlowEnd server = endOf(history.ownerOf(packet.destination(), read).orElse(null), packet.destination());
        FlowPort port = packet.port();
        if (sender != null && !server.isContainer()) {
            server = lookedUpNames
                    .nameOf(sender.id(), packet.destination())
                    .map(server::lookedUpAs)
                    .orElse(server);
        } else if (client.isOutside() && server.type() == FlowEnd.Type.HOST) {
            PublishedPort relayed = relayedByDockerProxy(packet).orElse(null);
            if (relayed != null) {
                server = endOf(relayed.container(), firstAddressOf(relayed.container(), packet.destination()));
                port = new FlowPort(port.protocol(), relayed.containerPort());
            }
        }
        return client.isContainer() || server.isContainer()
                ? Optional.of(
                        new SeenFlow(client, server, port, packet.verdict(), packet.direction(), count, read, read))
                : Optional.empty();
    }

    private FlowEnd endOf(@Nullable Container container, IpAddress address) {
        if (container == null) {
            return FlowEnd.at(typeOf(address), address);
        }
        return FlowEnd.of(container, ServiceNames.of(container).orElse(null), address);
    }

    private FlowEnd.Type typeOf(IpAddress address) {
        if (address.isLoopback() || hostAddresses.contains(address)) {
            return FlowEnd.Type.HOST;
        }
        for (Cidr subnet : containerSubnets) {
            if (subnet.contains(address)) {
                boolean broadcast =
                        address.family() == Family.IPV4 && subnet.last().equals(address);
                return broadcast ? FlowEnd.Type.OUTSIDE : FlowEnd.Type.CONTAINER;
            }
        }
        return FlowEnd.Type.OUTSIDE;
    }

    /** A packet for a port that Docker publishes keeps the host's address only if docker-proxy takes it. */
    private Optional<PublishedPort> relayedByDockerProxy(LoggedPacket packet) {
        Integer number = packet.port().number();
        return publishedPorts.stream()
                .filter(published -> number != null
                        && published.binding().ports().range().contains(number)
                        && published.binding().ports().protocol().number()
                                == packet.port().protocol()
                        && published.binding().address().competesWith(packet.destination()))
                .findFirst();
    }

    private static IpAddress firstAddressOf(Container container, IpAddress otherwise) {
        return container.endpoints().stream()
                .flatMap(endpoint -> endpoint.addresses().stream())
                .findFirst()
                .orElse(otherwise);
    }
}
