package dev.netmoor.policies.explain;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import dev.netmoor.model.desired.DesiredResource;
import dev.netmoor.model.net.Binding;
import dev.netmoor.model.net.Direction;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.PortRange;
import dev.netmoor.model.net.Ports;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.model.problem.Provenance;
import dev.netmoor.model.resource.firewall.AllowRule;
import dev.netmoor.model.resource.firewall.Cutoff;
import dev.netmoor.model.resource.firewall.DefaultDeny;
import dev.netmoor.model.resource.firewall.DockerProxyFilter;
import dev.netmoor.policies.topology.EndpointAddress;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** Looks a connection up in the host's firewall resources, as the kernel's rules look it up in their sets. */
final class FirewallTable {
    private final Map<DefaultDeny, Provenance> defaultDenies = new HashMap<>();
    private final ListMultimap<DefaultDeny, DesiredResource> allowRules = ArrayListMultimap.create();
    private final ListMultimap<Binding, DesiredResource> proxyFilters = ArrayListMultimap.create();
    private final Set<Cutoff> cutoffs = new HashSet<>();

    FirewallTable(List<DesiredResource> onHost) {
        for (DesiredResource each : onHost) {
            if (each.resource() instanceof DefaultDeny deny) {
                defaultDenies.putIfAbsent(deny, each.provenance());
            } else if (each.resource() instanceof AllowRule rule) {
                allowRules.put(new DefaultDeny(rule.direction(), rule.address()), each);
            } else if (each.resource() instanceof DockerProxyFilter filter) {
                proxyFilters.put(filter.at(), each);
            } else if (each.resource() instanceof Cutoff cutoff) {
                cutoffs.add(cutoff);
            }
        }
    }

    /** Returns the setting that asked for the default deny, or nothing if this direction of the address is open. */
    Optional<Provenance> defaultDeny(Direction direction, IpAddress address) {
        return Optional.ofNullable(defaultDenies.get(new DefaultDeny(direction, address)));
    }

    boolean cutsOff(IpAddress address) {
        return cutoffs.contains(Cutoff.of(address));
    }

    /** Returns the resource that exempts the connection from the default deny of the filtered container. */
    Optional<DesiredResource> ruleFor(TraceEnd filtered, Direction direction, TraceEnd peer, Traffic traffic) {
        EndpointAddress endpoint = requireNonNull(filtered.endpoint());
        IpAddress address = Objects.requireNonNullElse(peer.address(), IpAddress.any(endpoint.family()));
        if (!peer.host() && address.family() != endpoint.family()) {
            return ruleForRelayed(filtered, address, traffic);
        }
        return allowRules.get(new DefaultDeny(direction, endpoint.ip())).stream()
                .filter(each -> each.resource() instanceof AllowRule rule
                        && rule.traffic().contains(traffic)
                        && (rule.peer() == null ? peer.host() : rule.peer().contains(address)))
                .findFirst();
    }

    /** An IPv6 client must pass the filter at docker-proxy's port, and the proxy must then pass as the host. */
    private Optional<DesiredResource> ruleForRelayed(TraceEnd server, IpAddress client, Traffic traffic) {
        List<DesiredResource> filters = requireNonNull(server.container()).docker().dockerPorts().stream()
                .filter(port -> Traffic.of(
                                new Ports(port.binding().ports().protocol(), PortRange.of(port.containerPort())))
                        .contains(traffic))
                .flatMap(port -> proxyFilters.get(port.binding()).stream())
                .toList();
        TraceEnd proxy = TraceEnd.theHost(requireNonNull(server.endpoint()).gatewayIp());
        Optional<DesiredResource> forProxy = ruleFor(server, Direction.INBOUND, proxy, traffic);
        if (filters.isEmpty() || forProxy.isEmpty()) {
            return forProxy;
        }
        return filters.stream()
                .filter(each -> each.resource() instanceof DockerProxyFilter filter
                        && filter.clients() != null
                        && filter.clients().contains(client))
                .findFirst();
    }
}
