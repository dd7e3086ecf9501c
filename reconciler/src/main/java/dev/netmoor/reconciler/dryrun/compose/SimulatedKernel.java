package dev.netmoor.reconciler.dryrun.compose;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DockerState;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.host.BridgePort;
import dev.netmoor.model.net.Cidr;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.reconciler.dryrun.HostState;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Simulates the kernel state of containers and networks that Docker has just created: their routes, and no netmoor
 * resources.
 */
final class SimulatedKernel {
    /** An unknown host is assumed to have a route to every address. */
    static final Observed UNKNOWN_HOST = new Observed(
            List.of(),
            Stream.of(Family.values())
                    .map(family -> new Route(
                            Route.Type.UNICAST,
                            Cidr.everything(family),
                            null,
                            "<a device of the host>",
                            Long.MAX_VALUE))
                    .toList());

    private SimulatedKernel() {}

    static Map<Scope, Observed> addedTo(HostState hostState, DockerState dockerState, List<Network> newNetworks) {
        Map<Scope, Observed> observed = new HashMap<>(hostState.observed());
        Map<String, Network> networks = Maps.uniqueIndex(dockerState.networks(), Network::id);
        for (Container container : dockerState.containers()) {
            if (container.sandbox() != null) {
                observed.computeIfAbsent(
                        container.sandbox(), fresh -> new Observed(List.of(), routesOf(container, networks)));
            }
        }
        Observed host = hostState.in(Scope.HOST);
        Stream<Route> bridged = newNetworks.stream()
                .filter(network -> !network.isNetmoorNetwork())
                .flatMap(network -> Stream.ofNullable(network.bridge()).flatMap(bridge -> connected(network, bridge)));
        observed.put(
                Scope.HOST,
                new Observed(
                        host.ours(),
                        Stream.<Resource>concat(host.foreign().stream(), bridged)
                                .toList(),
                        host.unreadable()));
        return observed;
    }

    static List<BridgePort> portsAddedTo(HostState hostState, DockerState dockerState) {
        Map<String, Network> networks = Maps.uniqueIndex(dockerState.networks(), Network::id);
        Stream<BridgePort> fresh = dockerState.containers().stream()
                .filter(container ->
                        container.isRunning() && !hostState.observed().containsKey(container.sandbox()))
                .flatMap(container -> container.endpoints().stream()
                        .map(endpoint -> requireNonNull(networks.get(endpoint.networkId())))
                        .filter(network -> !network.isNetmoorNetwork())
                        .flatMap(network -> Stream.ofNullable(network.bridge())
                                .map(bridge -> new BridgePort(
                                        "<veth of " + container.name() + " on " + network.name() + ">",
                                        bridge,
                                        container.id()))));
        return Stream.concat(hostState.inventory().host().bridgePorts().stream(), fresh)
                .toList();
    }

    /** With several networks, the order in which Docker numbers the devices is unpredictable. */
    private static List<Route> routesOf(Container container, Map<String, Network> networks) {
        return container.endpoints().stream()
                .map(endpoint -> requireNonNull(networks.get(endpoint.networkId())))
                .filter(network -> !network.isNetmoorNetwork())
                .flatMap(network -> connected(
                        network, container.endpoints().size() == 1 ? "eth0" : "<device on " + network.name() + ">"))
                .toList();
    }

    private static Stream<Route> connected(Network network, String device) {
        return network.subnets().stream().map(subnet -> new Route(Route.Type.UNICAST, subnet.block(), null, device, 0));
    }
}
