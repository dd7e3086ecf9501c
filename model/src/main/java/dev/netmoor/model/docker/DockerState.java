package dev.netmoor.model.docker;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.google.common.collect.ImmutableList;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.resource.Sandbox;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.ports.PortForward;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/**
 * The containers and networks that dockerd last reported, each sorted by name.
 *
 * @param unreachable whether dockerd serves no API now, so that it may be starting containers unseen; never stored
 */
public record DockerState(
        @JsonProperty("version") String version,
        @JsonProperty("containers") List<Container> containers,
        @JsonProperty("networks") List<Network> networks,
        @JsonProperty("unreachable") boolean unreachable) {
    public static final Comparator<Container> BY_NAME = DockerState::byName;
    private static final Pattern VERSION = Pattern.compile("[0-9]{1,4}\\..*");
    public static final DockerState EMPTY = new DockerState("", List.of(), List.of());

    public DockerState {
        containers = ImmutableList.sortedCopyOf(BY_NAME, containers);
        networks = networks.stream()
                .sorted(Comparator.comparing(Network::name).thenComparing(Network::id))
                .toList();
    }

    public DockerState(String version, List<Container> containers, List<Network> networks) {
        this(version, containers, networks, false);
    }

    private static int byName(Container one, Container other) {
        int order = one.name().compareTo(other.name());
        return order != 0 ? order : one.id().compareTo(other.id());
    }

    /** Returns the number before the first dot of Docker's version, or 0 if there is none. */
    public int majorVersion() {
        return VERSION.matcher(version).matches() ? Integer.parseInt(version.substring(0, version.indexOf('.'))) : 0;
    }

    /** Before version 26, Docker gave a container a default route even on an internal network. */
    public boolean internalNetworksHaveGateway() {
        return majorVersion() < 26;
    }

    public List<Sandbox> sandboxes() {
        List<Sandbox> running = new ArrayList<>(containers.size());
        for (Container container : containers) {
            if (container.sandbox() != null) {
                running.add(container.sandbox());
            }
        }
        return Collections.unmodifiableList(running);
    }

    /** Maps each address of a running container to that container. */
    public Map<IpAddress, Container> byAddress() {
        Map<IpAddress, Container> owners = new HashMap<>();
        for (Container container : containers) {
            container
                    .endpoints()
                    .forEach(endpoint -> endpoint.addresses().forEach(address -> owners.put(address, container)));
        }
        return owners;
    }

    /** Maps the scope of each running container to the container's name. */
    public Map<Scope, String> namesByScope() {
        Map<Scope, String> names = new LinkedHashMap<>();
        containers.stream()
                .filter(Container::isRunning)
                .forEach(container -> names.put(container.sandbox(), container.name()));
        return names;
    }

    public DockerState with(List<Network> others) {
        return with(containers, others);
    }

    public DockerState with(List<Container> otherContainers, List<Network> otherNetworks) {
        return new DockerState(version, otherContainers, otherNetworks, unreachable);
    }

    public DockerState asUnreachable() {
        return new DockerState(version, containers, networks, true);
    }

    public DockerState withEach(UnaryOperator<Container> change) {
        return with(containers.stream().map(change).toList(), networks);
    }

    /** Returns the ports that Docker publishes for a container, except those that only docker-proxy can relay. */
    public List<PortForward> dockerForwards(Container container) {
        return container.dockerPorts().stream()
                .flatMap(port -> container.endpoints().stream()
                        .filter(this::takesPublishedPorts)
                        .flatMap(endpoint ->
                                endpoint.address(port.binding().address().family()).stream())
                        .limit(1)
                        .map(target -> new PortForward(port.binding(), target, PortRange.of(port.containerPort()))))
                .filter(forward -> !(forward.target().family() == Family.IPV6
                        && forward.from().address().isLoopback()))
                .toList();
    }

    public List<Cidr> bridgedSubnets() {
        return networks.stream()
                .filter(Network::isRoutedByHost)
                .flatMap(network -> network.reach().stream())
                .toList();
    }

    private boolean takesPublishedPorts(Endpoint endpoint) {
        return networks.stream()
                .anyMatch(network -> network.id().equals(endpoint.networkId())
                        && network.bridge() != null
                        && !network.internal()
                        && !network.isNetmoorNetwork());
    }
}
