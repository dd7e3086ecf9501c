package dev.netmoor.policies.explain;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Streams;
import dev.netmoor.model.docker.Container;
import dev.netmoor.model.docker.DriverConfig;
import dev.netmoor.model.docker.Network;
import dev.netmoor.model.net.Family;
import dev.netmoor.model.net.IpAddress;
import dev.netmoor.model.net.Mac;
import dev.netmoor.model.net.Traffic;
import dev.netmoor.policies.networks.HostMacs;
import dev.netmoor.policies.topology.Topology;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Follows a connection to an IPv6 link-local address, which is known by the MAC address that it is made from. */
record LinkLocalTracer(TracedHost host, TraceEnd client, IpAddress address, Traffic traffic) {
    /** Before that version, Docker gave each of its IPv6 bridges this address too. */
    private static final IpAddress DOCKERS_FIXED_ADDRESS = IpAddress.parse("fe80::1");

    private static final int FIRST_WITHOUT_FIXED_ADDRESS = 27;

    TraceResult verdict() {
        Topology topology = host.roster();
        for (TraceEnd container : containers().toList()) {
            Topology.EndpointAddress seat = requireNonNull(container.seat());
            Mac mac = seat.endpoint().mac();
            if (mac != null && mac.linkLocal().equals(address)) {
                return between(container, new TraceEnd(container.member(), seat, address, false));
            }
        }
        List<TraceEnd> besideHost = containers()
                .filter(container -> isHosts(requireNonNull(container.seat())))
                .toList();
        Optional<TraceEnd> own = besideHost.stream()
                .filter(container -> Objects.equals(container.member(), client.member()))
                .findFirst();
        if (own.isPresent()) {
            return conclude(TraceEnd.theHost(address), Stream.of(own.get()).flatMap(this::pinning));
        }
        boolean hosts = !besideHost.isEmpty()
                || topology.inventory().host().devices().stream()
                        .anyMatch(device ->
                                device.mac() != null && device.mac().linkLocal().equals(address));
        TraceEnd server = hosts ? TraceEnd.theHost(address) : TraceEnd.outside(address);
        boolean onHostsOwnLinks = client.member() == null
                ? client.host() || besideHost.isEmpty()
                : topology.addresses(client.member(), Family.IPV6).stream()
                        .anyMatch(seat -> !seat.network().isRoutedByHost());
        return conclude(server, onHostsOwnLinks ? Stream.empty() : Stream.of(anotherLink()));
    }

    private TraceResult between(TraceEnd container, TraceEnd server) {
        Topology.EndpointAddress seat = requireNonNull(container.seat());
        Network network = seat.network();
        if (Objects.equals(client.member(), container.member())) {
            return conclude(server, Stream.empty());
        }
        if (client.member() == null) {
            boolean onLink = network.isRoutedByHost() ? client.host() : client.isOutside();
            Stream<TraceResult.Reason> isolation = new DockerIsolation(host, Family.IPV6).lackOfHost(seat).stream();
            return conclude(server, onLink ? Stream.concat(isolation, pinning(container)) : Stream.of(anotherLink()));
        }
        Optional<TraceEnd> own = host.roster().addresses(client.member(), Family.IPV6).stream()
                .filter(mine -> mine.network().equals(network) && !network.is(DriverConfig.Type.ROUTED))
                .findFirst()
                .map(mine -> TraceEnd.at(requireNonNull(client.member()), mine));
        if (own.isEmpty()) {
            return conclude(server, Stream.of(anotherLink()));
        }
        TraceResult.Reason isolation = new DockerIsolation(host, Family.IPV6).onOneLink(seat, traffic);
        return conclude(server, Streams.concat(pinning(own.get()), Stream.of(isolation), pinning(container)));
    }

    private Stream<TraceEnd> containers() {
        return host.roster().localContainers().stream()
                .filter(member -> member.container().networkMode() == Container.NetworkMode.OWN)
                .flatMap(member ->
                        host.roster().addresses(member, Family.IPV6).stream().map(seat -> TraceEnd.at(member, seat)));
    }

    private boolean isHosts(Topology.EndpointAddress seat) {
        Topology topology = host.roster();
        boolean onOldBridge = seat.network().bridge() != null
                && !seat.network().isNetmoorNetwork()
                && topology.inventory().docker().majorVersion() < FIRST_WITHOUT_FIXED_ADDRESS;
        return (onOldBridge && address.equals(DOCKERS_FIXED_ADDRESS))
                || HostMacs.beside(seat, topology).map(Mac::linkLocal).equals(Optional.of(address))
                || topology.gateway(seat).equals(Optional.of(address));
    }

    private Stream<TraceResult.Reason> pinning(TraceEnd container) {
        return host
                .firewalls()
                .pinning(requireNonNull(container.member()), requireNonNull(container.seat()))
                .map(cause -> TraceResult.Reason.of(
                        false,
                        cause,
                        "it holds the container to its own addresses, and link-local ones are not among them"))
                .stream();
    }

    private static TraceResult.Reason anotherLink() {
        return new TraceResult.Reason(
                false,
                null,
                "the kernel",
                "a link-local address is not routed, and nothing on the client's links has it");
    }

    private TraceResult conclude(TraceEnd server, Stream<TraceResult.Reason> reasons) {
        return TraceResult.of(TraceResult.path(client, server, traffic), reasons.toList());
    }
}
