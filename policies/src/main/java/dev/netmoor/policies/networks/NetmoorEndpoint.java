package dev.netmoor.policies.networks;

import dev.netmoor.model.docker.DriverState;
import dev.netmoor.model.docker.Endpoint;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.resource.networks.VethId;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.policies.api.Policy;
import dev.netmoor.policies.api.Selection;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A container's endpoint on one of netmoor's networks.
 *
 * @param delegatedRoutes the routes of the container's settings that Docker added when it joined the endpoint
 */
record NetmoorEndpoint(Endpoint endpoint, VethId veth, Uplink uplink, List<Route> delegatedRoutes) {
    /** Selects a policy for each container that has such endpoints. An endpoint whose parent device or Neutron port is missing is left out. */
    static void select(
            Topology topology,
            Selection selection,
            BiFunction<ResolvedContainer, List<NetmoorEndpoint>, Policy> policy) {
        Map<String, Uplink> uplinks = new HashMap<>(Uplink.byNetworkId(topology.inventory()));
        uplinks.values().removeIf(Uplink::lacksParent);
        if (uplinks.isEmpty()) {
            return;
        }
        DriverState driverState = topology.inventory().driverState();
        Map<String, List<Route>> delegated = driverState.endpoints().stream()
                .collect(Collectors.toMap(known -> known.endpoint().id(), DriverState.DriverEndpoint::delegatedRoutes));
        selection.addForEach(
                topology.localContainers(
                        container -> container.networks().stream().anyMatch(Network::isNetmoorNetwork)),
                container -> policy.apply(
                        container,
                        container.docker().endpoints().stream()
                                .flatMap(endpoint -> Stream.ofNullable(uplinks.get(endpoint.networkId()))
                                        .flatMap(uplink -> driverState.vethOf(uplink.network(), endpoint).stream()
                                                .map(veth -> new NetmoorEndpoint(
                                                        endpoint,
                                                        veth,
                                                        uplink,
                                                        delegated.getOrDefault(endpoint.id(), List.of())))))
                                .toList()));
    }

    Network network() {
        return uplink.network();
    }
}
