package dev.netmoor.model.host;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.resource.networks.Address;
import dev.netmoor.model.resource.networks.Device;
import dev.netmoor.model.resource.routes.Route;
import dev.netmoor.model.resource.tables.Chain;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What the kernel says of the host, as far as it bears on what should exist.
 *
 * @param addresses the addresses on its devices, netmoor's own left out
 * @param devices and routes: likewise without netmoor's own, and without the ports of bridges
 * @param listeners the ports that its processes listen on; a dual-stack socket counts once for each family
 * @param chains which of the firewall chains that could drop our traffic exist now
 * @param dockerRules which parts of Docker's rules are in force now
 * @param dockerBridges empty unless Docker uses its nftables back end
 * @param unforwarded the families in which the host forwards no packets
 * @param otherRoutes those outside the main table, which has {@code routes}
 */
public record HostFacts(
        @JsonProperty("addresses") List<Address> addresses,
        @JsonProperty("listeners") List<Binding> listeners,
        @JsonProperty("chains") List<Chain> chains,
        @JsonProperty("dockerRules") List<DockerRule> dockerRules,
        @JsonProperty("bridgePorts") List<BridgePort> bridgePorts,
        @JsonProperty("devices") List<Device> devices,
        @JsonProperty("routes") List<Route> routes,
        @JsonProperty("dockerBridges") List<DockerBridge> dockerBridges,
        @JsonProperty("unforwarded") List<Family> unforwarded,
        @JsonProperty("otherRoutes") List<TableRoute> otherRoutes,
        @JsonProperty("routingRules") List<RoutingRule> routingRules) {
    public static final HostFacts NONE =
            new HostFacts(List.of(), List.of(), List.of(), List.of(), List.of(), List.of(), List.of());

    public HostFacts {
        addresses = List.copyOf(addresses);
        listeners = List.copyOf(listeners);
        chains = List.copyOf(chains);
        dockerRules = List.copyOf(dockerRules);
        bridgePorts = List.copyOf(bridgePorts);
        devices = List.copyOf(devices);
        routes = List.copyOf(routes);
        dockerBridges = List.copyOf(dockerBridges);
        unforwarded = List.copyOf(unforwarded);
        otherRoutes = List.copyOf(otherRoutes);
        routingRules = List.copyOf(routingRules);
    }

    /** Of a host that forwards by its main table alone, and where Docker uses iptables. */
    public HostFacts(
            List<Address> addresses,
            List<Binding> listeners,
            List<Chain> chains,
            List<DockerRule> dockerRules,
            List<BridgePort> bridgePorts,
            List<Device> devices,
            List<Route> routes) {
        this(
                addresses,
                listeners,
                chains,
                dockerRules,
                bridgePorts,
                devices,
                routes,
                List.of(),
                List.of(),
                List.of(),
                List.of());
    }

    /** False in a dry run without a snapshot. */
    public boolean areKnown() {
        return !addresses.isEmpty();
    }

    public boolean has(IpAddress address) {
        return addresses.stream().anyMatch(present -> present.address().equals(address));
    }

    public HostFacts with(List<Binding> newListeners, List<BridgePort> newPorts) {
        return new HostFacts(
                addresses,
                newListeners,
                chains,
                dockerRules,
                newPorts,
                devices,
                routes,
                dockerBridges,
                unforwarded,
                otherRoutes,
                routingRules);
    }

    public boolean lacks(IpAddress address) {
        return areKnown() && !has(address);
    }

    public boolean lacks(Family family, DockerRule.Part part) {
        return areKnown() && !dockerRules.contains(new DockerRule(family, part));
    }

    public Routing routing() {
        return new Routing(routes, otherRoutes, routingRules);
    }

    /** The device that packets to this address leave by. */
    public Optional<String> deviceTowards(IpAddress address) {
        Stream<Route> onLink = addresses.stream().map(own -> Route.onLink(own.subnet(), own.device()));
        return new Routing(Stream.concat(onLink, routes.stream()).toList(), otherRoutes, routingRules)
                .lookUp(address)
                .map(Routing.Choice::device);
    }

    /** The device of the main table's best default route, IPv4 first, which a VPN leaves as it is; else the way out. */
    public Optional<String> uplink() {
        return routes.stream()
                .filter(route -> route.destination().length() == 0 && route.device() != null)
                .min(Comparator.comparing((Route route) -> route.destination().family())
                        .thenComparingLong(Route::metric))
                .map(Route::device)
                .or(() -> routing().wayOut());
    }
}
