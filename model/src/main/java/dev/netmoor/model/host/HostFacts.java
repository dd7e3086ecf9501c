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
import org.jspecify.annotations.Nullable;

/**
 * The facts about the host that the policies need, as read from the kernel.
 *
 * @param addresses the addresses on the host's devices, except netmoor's own
 * @param devices the host's devices, except netmoor's own and bridge ports
 * @param routes the routes in the main table, except netmoor's own
 * @param listeners the ports on which host processes listen; a dual-stack socket counts once per family
 * @param chains the existing iptables chains that could drop netmoor's traffic
 * @param dockerRules the parts of Docker's rules that are in force
 * @param dockerBridges empty unless Docker uses its nftables back end
 * @param unforwarded the families in which IP forwarding is off
 * @param otherRoutes the routes outside the main table
 * @param firewalld null unless firewalld has rules in nftables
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
        @JsonProperty("routingRules") List<RoutingRule> routingRules,
        @JsonProperty("firewalld") @Nullable FirewalldFacts firewalld) {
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

    /** Describes a host that has only the main routing table and on which Docker uses iptables. */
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
                List.of(),
                null);
    }

    /** Returns false in a dry run without a snapshot, where nothing is known about the host. */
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
                routingRules,
                firewalld);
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

    /** Returns the device through which the host sends packets to this address. */
    public Optional<String> deviceTowards(IpAddress address) {
        Stream<Route> onLink = addresses.stream().map(own -> Route.onLink(own.subnet(), own.device()));
        return new Routing(Stream.concat(onLink, routes.stream()).toList(), otherRoutes, routingRules)
                .lookUp(address)
                .map(Routing.Choice::device);
    }

    /**
     * Returns the device of the main table's best default route, IPv4 first, because a VPN leaves that route alone.
     * Without such a route, it returns the device that the routing rules choose for the internet.
     */
    public Optional<String> uplink() {
        return routes.stream()
                .filter(route -> route.destination().length() == 0 && route.device() != null)
                .min(Comparator.comparing((Route route) -> route.destination().family())
                        .thenComparingLong(Route::metric))
                .map(Route::device)
                .or(() -> routing().wayOut());
    }
}
