package dev.netmoor.policies.links;

import com.google.common.collect.HashMultimap;
import com.google.common.collect.SetMultimap;
import dev.netmoor.model.collect.ChunkedList;
import dev.netmoor.model.desired.ResolvedLink;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.settings.Key;
import dev.netmoor.policies.api.Diagnostics;
import dev.netmoor.policies.api.PolicyCache;
import dev.netmoor.policies.topology.ResolvedContainer;
import dev.netmoor.policies.topology.Topology;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Where the links and the {@code localhost} items of all containers lead. Several policies depend on that. */
public final class Links {
    private final Map<String, List<Link>> links = new HashMap<>();
    private final Map<String, List<LocalhostPort>> localhostPorts = new HashMap<>();
    private final List<List<ResolvedLink>> summaries = new ArrayList<>();

    private Links() {}

    public static Links resolve(Topology topology, PolicyCache cache, Diagnostics diagnostics) {
        Links resolved = new Links();
        Pairing pairing = new Pairing(topology);
        for (ResolvedContainer client : topology.withSetting(Key.LINKS, Key.DOCKER_LINKS)) {
            diagnostics
                    .attempt(
                            () -> Diagnostics.settingsOf(
                                    "links", List.of(client), List.of(Key.LINKS, Key.DOCKER_LINKS)),
                            () -> cache.get(client.name(), LinkResolver.of(client, topology, pairing)))
                    .ifPresent(result -> {
                        resolved.links.put(client.name(), result.links());
                        resolved.summaries.add(result.summaries());
                        result.problems().forEach(diagnostics::report);
                    });
        }
        for (ResolvedContainer client : topology.withSetting(Key.LOCALHOST)) {
            diagnostics
                    .attempt(
                            () -> Diagnostics.settingsOf("localhost", List.of(client), List.of(Key.LOCALHOST)),
                            () -> cache.get(client.name(), LocalhostResolver.of(client, topology)))
                    .ifPresent(result -> {
                        resolved.localhostPorts.put(client.name(), result.ports());
                        result.problems().forEach(diagnostics::report);
                    });
        }
        return resolved;
    }

    public List<Link> of(ResolvedContainer client) {
        return links.getOrDefault(client.name(), List.of());
    }

    public List<LocalhostPort> localhostPortsOf(ResolvedContainer client) {
        return localhostPorts.getOrDefault(client.name(), List.of());
    }

    /** The links of all containers, as {@code status} shows them. */
    public List<ResolvedLink> summaries() {
        return new ChunkedList<>(summaries);
    }

    /** For each address, the addresses that an isolation exception joins it to, in either direction. */
    public SetMultimap<IpAddress, IpAddress> joinedAddresses() {
        SetMultimap<IpAddress, IpAddress> joined = HashMultimap.create();
        Stream.concat(
                        links.values().stream().flatMap(List::stream).flatMap(Link::openings),
                        localhostPorts.values().stream()
                                .flatMap(List::stream)
                                .flatMap(port -> port.openings().stream()))
                .filter(opening -> opening.isIsolated() && !opening.ports().isEmpty())
                .forEach(opening -> {
                    joined.put(opening.from().ip(), opening.to().ip());
                    joined.put(opening.to().ip(), opening.from().ip());
                });
        return joined;
    }
}
