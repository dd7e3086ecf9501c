package dev.netmoor.policies.resolve;

import dev.netmoor.model.cluster.ClusterRecord;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Health;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.inventory.Inventory;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.settings.Glob;
import dev.netmoor.model.settings.Origin;
import dev.netmoor.model.settings.Setting;
import dev.netmoor.model.settings.Settings;
import dev.netmoor.model.settings.SourcedSetting;
import dev.netmoor.policies.api.Computation;
import dev.netmoor.policies.api.PolicyCache;
import dev.netmoor.policies.cluster.membership.Membership;
import dev.netmoor.policies.cluster.membership.NodeRecords;
import dev.netmoor.policies.cluster.membership.SharedContainers;
import dev.netmoor.policies.cluster.membership.TunnelDevices;
import dev.netmoor.policies.parse.setting.Names;
import dev.netmoor.policies.topology.Connectivity;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.RemoteNode;
import dev.netmoor.policies.topology.ResolvedContainer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Turns what etcd says of another host into containers that can be peers. Whatever that host may not claim is left out.
 *
 * @param networks the networks that this host shares, by name
 */
record RemoteNodeResolver(NodeRecords node, Map<String, TunnelDevices> networks) implements Computation<RemoteNode> {
    /** The other host has already removed the variables that the container does not share. */
    private static final SourcedSetting<Setting> SHARES_ALL =
            new SourcedSetting<>(new Setting.SharedVariables(new Glob("*")), new Origin(Origin.Source.LABEL, "etcd"));

    static List<RemoteNode> resolveAll(Inventory inventory, PolicyCache cache) {
        return Membership.of(inventory)
                .map(membership -> {
                    Map<String, TunnelDevices> networks = TunnelDevices.byNetworkName(membership, inventory.docker());
                    return membership.others().stream()
                            .map(node -> cache.get(node.name(), new RemoteNodeResolver(node, networks)))
                            .toList();
                })
                .orElse(List.of());
    }

    /** A remote container whose name is taken is called NAME.NODE. */
    static List<ResolvedContainer> appendContainers(List<ResolvedContainer> local, List<RemoteNode> nodes) {
        if (nodes.isEmpty()) {
            return local;
        }
        Set<String> names = local.stream().map(ResolvedContainer::name).collect(Collectors.toCollection(HashSet::new));
        List<ResolvedContainer> all = new ArrayList<>(local);
        for (RemoteNode node : nodes) {
            for (ResolvedContainer remote : node.containers()) {
                all.add(names.add(remote.name()) ? remote : renamed(remote, remote.name() + "." + node.name()));
            }
        }
        return Collections.unmodifiableList(all);
    }

    private static ResolvedContainer renamed(ResolvedContainer remote, String name) {
        Container docker = remote.docker();
        return new ResolvedContainer(
                        SharedContainers.describe(
                                docker, name, docker.environment(), docker.endpoints(), docker.health()),
                        remote.settings())
                .with(remote.connectivity());
    }

    @Override
    public RemoteNode compute() {
        return new RemoteNode(
                node,
                node.containers().stream()
                        .flatMap(record -> resolve(record).stream())
                        .toList());
    }

    private Optional<ResolvedContainer> resolve(ClusterRecord.RemoteContainer record) {
        Container told = record.container();
        List<Endpoint> endpoints = new ArrayList<>();
        List<Network> joined = new ArrayList<>();
        List<EndpointAddress> addresses = new ArrayList<>();
        for (Endpoint claimed : told.endpoints()) {
            TunnelDevices tunnel = networks.get(claimed.networkId());
            if (tunnel == null || !claimed.addresses().stream().allMatch(ip -> node.mayUse(ip, tunnel.network()))) {
                continue;
            }
            Network network = tunnel.network();
            Endpoint endpoint = SharedContainers.remoteEndpoint(claimed, network.id(), node.name());
            endpoints.add(endpoint);
            joined.add(network);
            for (Family family : Family.values()) {
                endpoint.address(family)
                        .ifPresent(ip -> addresses.add(new EndpointAddress(
                                network,
                                endpoint,
                                ip,
                                network.gatewayFor(ip).orElse(null),
                                tunnel.devices(),
                                List.of())));
            }
        }
        if (endpoints.isEmpty() || !Names.isName(told.name() + "." + node.name())) {
            return Optional.empty();
        }
        addresses.sort(Comparator.comparing(EndpointAddress::family));
        // A host whose lease in etcd has expired may be down, so its containers get no new connections.
        Health health = node.alive() ? told.health() : Health.UNHEALTHY;
        Stream<SourcedSetting<?>> service = Stream.of(record.service())
                .filter(Names::isName)
                .map(name -> new SourcedSetting<>(new Setting.Membership(name), SHARES_ALL.origin()));
        return Optional.of(new ResolvedContainer(
                        SharedContainers.describe(told, told.name(), told.environment(), endpoints, health),
                        new Settings(
                                Stream.concat(Stream.of(SHARES_ALL), service).toList(), Set.of()))
                .with(new Connectivity(
                        null, List.copyOf(joined), List.copyOf(addresses), List.of(), false, List.of())));
    }
}
