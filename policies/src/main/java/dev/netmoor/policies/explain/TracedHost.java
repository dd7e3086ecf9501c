package dev.netmoor.policies.explain;

import com.google.common.collect.ListMultimap;
import com.google.common.collect.Multimaps;
import dev.netmoor.model.desired.Desired;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.plan.Observed;
import dev.netmoor.model.resource.Resource;
import dev.netmoor.model.resource.Scope;
import dev.netmoor.model.resource.networks.DeviceOption;
import dev.netmoor.model.resource.networks.Sysctl;
import dev.netmoor.policies.networks.Obstacles;
import dev.netmoor.policies.topology.EndpointAddress;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** A host as {@code why} sees it, with either the desired resources or those that are in force. */
final class TracedHost {
    private final Topology topology;
    private final Desired resources;
    private final Map<Scope, Observed> observed;
    private final ListMultimap<Class<?>, DesiredResource> onHost;
    private final DnatLookup dnat;
    private final Obstacles obstacles;
    private final FirewallTracer firewalls;
    private final Map<String, ContainerRoutes> routes = new HashMap<>();

    TracedHost(Topology topology, Desired resources, Map<Scope, Observed> observed, FirewallTracer firewalls) {
        this.topology = topology;
        this.resources = resources;
        this.observed = observed;
        this.onHost = Multimaps.index(
                resources.in(Scope.HOST), desired -> desired.resource().getClass());
        this.dnat = new DnatLookup(topology, resources);
        this.obstacles = Obstacles.of(topology.inventory());
        this.firewalls = firewalls;
    }

    Topology topology() {
        return topology;
    }

    Desired resources() {
        return resources;
    }

    DnatLookup dnat() {
        return dnat;
    }

    Obstacles obstacles() {
        return obstacles;
    }

    FirewallTracer firewalls() {
        return firewalls;
    }

    /** The first such resource on the host. */
    <R extends Resource> Optional<DesiredResource> first(Class<R> type, Predicate<R> matches) {
        return onHost.get(type).stream()
                .filter(desired -> matches.test(type.cast(desired.resource())))
                .findFirst();
    }

    ContainerRoutes routesOf(ResolvedContainer container) {
        return routes.computeIfAbsent(
                container.name(),
                name -> new ContainerRoutes(
                        topology, container, resources.in(container.sandbox()), observed.get(container.sandbox())));
    }

    /** Docker's API does not say whether docker-proxy is on. Without the proxy, Docker turns hairpin mode on for each of its containers. */
    boolean hasDockerProxy() {
        return observed.getOrDefault(Scope.HOST, Observed.NOTHING)
                .foreign(DeviceOption.class)
                .filter(option -> option.option() == DeviceOption.Option.HAIRPIN && option.on())
                .noneMatch(option -> topology.inventory().host().bridgePorts().stream()
                        .anyMatch(port -> port.name().equals(option.device())));
    }

    /** Whether br_netfilter shows the frames of this endpoint's bridge to the host's NAT and filter. */
    boolean filtersBridged(EndpointAddress endpoint) {
        Family family = endpoint.ip().family();
        String bridge = endpoint.network().bridge();
        if (bridge == null) {
            return false;
        }
        DeviceOption.Option option =
                family == Family.IPV4 ? DeviceOption.Option.NF_CALL_IPTABLES : DeviceOption.Option.NF_CALL_IP6TABLES;
        DeviceOption own = new DeviceOption(bridge, option, true);
        List<Resource> foreign =
                observed.getOrDefault(Scope.HOST, Observed.NOTHING).foreign();
        return first(DeviceOption.class, own::equals).isPresent()
                || foreign.contains(own)
                || foreign.contains(Sysctl.filteringAllBridges(family));
    }
}
