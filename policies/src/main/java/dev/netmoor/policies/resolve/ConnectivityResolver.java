package dev.netmoor.policies.resolve;

import com.google.common.collect.Maps;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.BridgePort;
import dev.netmoor.model.host.HostFacts;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.policies.api.Computation;
import dev.netmoor.policies.api.PolicyCache;
import dev.netmoor.policies.topology.Connectivity;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/**
 * Finds one container's addresses, gateways and bridge ports.
 *
 * @param foundPorts the bridge ports that the kernel shows for the container
 */
record ConnectivityResolver(ResolvedContainer container, List<BridgePort> foundPorts, HostNetworks host)
        implements Computation<ResolvedContainer> {
    /** What all containers have in common. It computes itself, so that the cache keeps one instance of it. */
    record HostNetworks(DockerState networks, List<Address> addresses, boolean areKnown)
            implements Computation<HostNetworks> {
        @Override
        public HostNetworks compute() {
            return this;
        }

        Optional<Network> networkOf(Endpoint endpoint) {
            return networks.networks().stream()
                    .filter(network -> network.id().equals(endpoint.networkId()))
                    .findFirst();
        }
    }

    static List<ResolvedContainer> resolveAll(
            List<ResolvedContainer> containers, Inventory inventory, PolicyCache cache) {
        HostFacts facts = inventory.host();
        HostNetworks host = cache.get(
                "",
                new HostNetworks(
                        new DockerState("", List.of(), inventory.docker().networks()),
                        facts.addresses(),
                        facts.areKnown()));
        Map<String, List<BridgePort>> ports = Maps.newHashMapWithExpectedSize(containers.size());
        for (BridgePort port : facts.bridgePorts()) {
            ports.computeIfAbsent(port.container(), first -> new ArrayList<>(1)).add(port);
        }
        List<ResolvedContainer> resolved = new ArrayList<>(containers.size());
        for (ResolvedContainer container : containers) {
            String id = container.docker().id();
            resolved.add(cache.get(id, new ConnectivityResolver(container, ports.getOrDefault(id, List.of()), host)));
        }
        return withSharedNamespaces(resolved);
    }

    /** Gives each container that uses another's network namespace the addresses and ports of that namespace. */
    private static List<ResolvedContainer> withSharedNamespaces(List<ResolvedContainer> containers) {
        if (containers.stream().allMatch(container -> container.docker().networkOwner() == null)) {
            return Collections.unmodifiableList(containers);
        }
        Map<String, ResolvedContainer> byIdOrName = new HashMap<>();
        containers.forEach(container -> byIdOrName.put(container.name(), container));
        containers.forEach(container -> byIdOrName.put(container.docker().id(), container));
        return containers.stream()
                .map(container -> Optional.ofNullable(container.docker().networkOwner())
                        .map(byIdOrName::get)
                        .filter(owner -> !container.docker().hasLostItsNetwork(owner.docker()))
                        .map(owner -> container.with(new Connectivity(
                                owner,
                                container.networks(),
                                owner.addresses(),
                                owner.ports(),
                                owner.connectivity().portsAreKnown(),
                                container.dockerForwards())))
                        .orElse(container))
                .toList();
    }

    @Override
    public ResolvedContainer compute() {
        Container docker = container.docker();
        List<Network> networks = new ArrayList<>();
        List<EndpointAddress> addresses = new ArrayList<>();
        Set<BridgePort> ports = new LinkedHashSet<>(foundPorts);
        for (Endpoint endpoint : docker.endpoints()) {
            host.networkOf(endpoint).ifPresent(network -> {
                networks.add(network);
                for (Family family : Family.values()) {
                    endpoint.address(family).ifPresent(ip -> addresses.add(addressOf(network, endpoint, ip)));
                }
                // On netmoor's own networks the name of the veth is known before the veth exists.
                if (network.isNetmoorNetwork() && network.bridge() != null) {
                    ports.add(new BridgePort(endpoint.vethId().hostEnd(), network.bridge(), docker.id()));
                }
            });
        }
        addresses.sort(Comparator.comparing(EndpointAddress::family));
        return container.with(new Connectivity(
                null,
                List.copyOf(networks),
                List.copyOf(addresses),
                List.copyOf(ports),
                host.areKnown(),
                host.networks().dockerForwards(docker)));
    }

    private EndpointAddress addressOf(Network network, Endpoint endpoint, IpAddress ip) {
        String device = Objects.requireNonNullElseGet(
                network.bridge(), () -> endpoint.vethId().hostEnd());
        List<Address> onDevice = host.addresses().stream()
                .filter(address -> address.device().equals(device))
                .toList();
        // Docker does not always report the gateway that it chose.
        IpAddress gateway = network.gatewayFor(ip)
                .or(() -> onDevice.stream()
                        .filter(address -> address.subnet().contains(ip))
                        .map(Address::address)
                        .findFirst())
                .orElse(null);
        return new EndpointAddress(
                network,
                endpoint,
                ip,
                gateway,
                List.of(device),
                onDevice.stream().map(Address::address).toList());
    }
}
